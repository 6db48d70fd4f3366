package org.feedpilot.engine.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.State;

/**
 * A limit on a state that must hold through a whole batch with the process's confidence. It is
 * enforced by a Huber penalty whose weight adapts until the limit holds that often.
 */
final class ChanceConstraint {
  /** The penalty begins this share of the state's size before the limit. */
  private static final double MARGIN = 0.03;

  /** Weights are shares of the reward, for a state one whole size too far through a whole batch. */
  private static final double LEAST_WEIGHT = 0.01;

  private static final double FIRST_WEIGHT = 3;
  private static final double MOST_WEIGHT = 300;

  private final Model model;
  private final Bioprocess process;
  private final int state;
  private final int side;
  private final double bound;
  private final double size;

  /** Whether it is an upper limit that a dose may break, and so must hold just after each too. */
  private final boolean dosed;

  private double weight = FIRST_WEIGHT;

  /** The side is 1 for an upper limit, and -1 for a lower one. */
  private ChanceConstraint(Model model, int state, int side, double bound, double size) {
    this.model = model;
    this.process = model.process();
    this.dosed = side > 0 && process.isDosed(state);
    this.state = state;
    this.side = side;
    this.bound = bound;
    this.size = size;
  }

  /** The process's own limits, and each ceiling of the trust region that is lower. */
  static List<ChanceConstraint> all(PlanningProblem problem) {
    Model model = problem.posterior().model();
    Bioprocess process = model.process();
    List<ChanceConstraint> constraints = new ArrayList<>();
    for (int i = 0; i < process.states().size(); i++) {
      if (!model.tracks(i)) {
        continue;
      }
      State state = process.states().get(i);
      double size = problem.posterior().sizes()[i];
      double ceiling = problem.trust().ceilings()[i];
      if (state.min() > state.floor()) {
        constraints.add(new ChanceConstraint(model, i, -1, state.min(), size));
      }
      if (Double.isFinite(state.max())) {
        constraints.add(new ChanceConstraint(model, i, 1, state.max(), size));
      }
      if (ceiling < state.max() && ceiling > state.min()) {
        constraints.add(new ChanceConstraint(model, i, 1, ceiling, 2 * ceiling));
      }
    }
    return constraints;
  }

  /**
   * The penalty on a batch, as a share of the reward. Its derivative, times {@code scale}, is
   * subtracted from c and b.
   */
  double penalty(Rollout batch, double scale, double[][] c, double[][] b) {
    double each = weight / batch.states.length;
    double penalty = 0;
    for (int t = 1; t < batch.states.length; t++) {
      double depth = depth(excess(batch.states, t));
      penalty += each * huber(depth);
      c[t][state] -= scale * each * slope(depth) * side / size;
    }
    for (int t = 0; dosed && t < batch.actions.length; t++) {
      DifferentiableStep jump = afterDoses(batch, t);
      double depth = depth(jump.state()[state] - bound);
      penalty += each * huber(depth);
      double[] weights = new double[jump.state().length];
      weights[state] = -scale * each * slope(depth) / size;
      DifferentiableStep.Slopes slopes = jump.pullBack(weights);
      Vectors.add(b[t], 1, slopes.byAction());
      for (int i = 0; i < weights.length; i++) {
        c[t][i] += slopes.byState()[i];
      }
    }
    return penalty;
  }

  private double depth(double excess) {
    return Math.max(0, excess / size + MARGIN);
  }

  private static double huber(double depth) {
    return slope(depth) * (depth - slope(depth) * MARGIN);
  }

  private static double slope(double depth) {
    return Math.min(1, depth / (2 * MARGIN));
  }

  private DifferentiableStep afterDoses(Rollout batch, int t) {
    return new Jump(model.sample(t), batch.actions[t])
        .apply(process, batch.states[t], process.grid().time(t));
  }

  /** Moves the weight towards violations at this share of what the confidence allows. */
  void adapt(List<Rollout> rollouts, double target) {
    double allowed = target * (1 - process.confidence());
    double change = Math.min(0.15, 0.04 * (violations(rollouts) / allowed - 1));
    weight = Math.max(LEAST_WEIGHT, Math.min(MOST_WEIGHT, weight * Math.exp(change)));
  }

  /** A sentence, if these batches break a user's limit clearly more often than is allowed. */
  Optional<String> warning(List<Rollout> rollouts) {
    double allowed = 1 - process.confidence();
    double broken = violations(rollouts);
    State variable = process.states().get(state);
    return !isAsked() || broken <= allowed + 2 * Math.sqrt(allowed / Math.max(100, rollouts.size()))
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "The limit %s %s %s %s cannot be met: it holds in %.0f%% of simulated batches, and"
                    + " %.0f%% was asked. Ease it, or widen the actions' limits.",
                variable.name(),
                side > 0 ? "<=" : ">=",
                Numbers.text(bound),
                variable.unit(),
                100 * (1 - broken),
                100 * process.confidence()));
  }

  /** Whether it is the user's own, and not the trust region's. */
  boolean isAsked() {
    return bound
        == (side > 0 ? process.states().get(state).max() : process.states().get(state).min());
  }

  double violations(List<Rollout> rollouts) {
    return rollouts.stream().filter(this::isViolated).count() / (double) rollouts.size();
  }

  private boolean isViolated(Rollout batch) {
    return IntStream.range(0, batch.actions.length)
        .anyMatch(
            t ->
                excess(batch.states, t + 1) > 0
                    || (dosed && afterDoses(batch, t).state()[state] > bound));
  }

  private double excess(double[][] states, int point) {
    return process.present(point, state)
        ? side * (states[point][state] - bound)
        : Double.NEGATIVE_INFINITY;
  }
}
