package org.feedpilot.engine.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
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

  private final Bioprocess process;
  private final int state;
  private final int side;
  private final double bound;
  private final double size;
  private double weight = FIRST_WEIGHT;

  /** The side is 1 for an upper limit, and -1 for a lower one. */
  private ChanceConstraint(Bioprocess process, int state, int side, double bound, double size) {
    this.process = process;
    this.state = state;
    this.side = side;
    this.bound = bound;
    this.size = size;
  }

  /** The process's own limits, and each ceiling of the trust region that is lower. */
  static List<ChanceConstraint> all(PlanningProblem problem) {
    Bioprocess process = problem.process();
    List<ChanceConstraint> constraints = new ArrayList<>();
    for (int i = 0; i < process.states().size(); i++) {
      if (!problem.posterior().model().tracks(i)) {
        continue;
      }
      State state = process.states().get(i);
      double size = problem.posterior().sizes()[i];
      double ceiling = problem.trust().ceilings()[i];
      if (state.min() > state.floor()) {
        constraints.add(new ChanceConstraint(process, i, -1, state.min(), size));
      }
      if (Double.isFinite(state.max())) {
        constraints.add(new ChanceConstraint(process, i, 1, state.max(), size));
      }
      if (ceiling < state.max() && ceiling > state.min()) {
        constraints.add(new ChanceConstraint(process, i, 1, ceiling, 2 * ceiling));
      }
    }
    return constraints;
  }

  /**
   * The penalty on a batch, as a share of the reward. Its derivative, times {@code scale}, is
   * subtracted from c.
   */
  double penalty(double[][] states, double scale, double[][] c) {
    double each = weight / states.length;
    double penalty = 0;
    for (int t = 1; t < states.length; t++) {
      double depth = Math.max(0, excess(states, t) / size + MARGIN);
      double slope = Math.min(1, depth / (2 * MARGIN));
      penalty += each * slope * (depth - slope * MARGIN);
      c[t][state] -= scale * each * slope * side / size;
    }
    return penalty;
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
    boolean asked = bound == (side > 0 ? variable.max() : variable.min());
    return !asked || broken <= allowed + 2 * Math.sqrt(allowed / Math.max(100, rollouts.size()))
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

  private double violations(List<Rollout> rollouts) {
    return rollouts.stream().filter(rollout -> isViolated(rollout.states)).count()
        / (double) rollouts.size();
  }

  private boolean isViolated(double[][] states) {
    return IntStream.range(1, states.length).anyMatch(t -> excess(states, t) > 0);
  }

  private double excess(double[][] states, int point) {
    return process.present(point, state)
        ? side * (states[point][state] - bound)
        : Double.NEGATIVE_INFINITY;
  }
}
