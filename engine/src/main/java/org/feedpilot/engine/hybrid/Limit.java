package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** An operating limit, as a charge whose price moves until the limit holds as often as asked. */
final class Limit {
  /** The charge sets in this share of the state's size before the limit. */
  private static final double MARGIN = 0.03;

  /** Prices are shares of the reward, for a state one whole size too far through a whole batch. */
  private static final double CHEAPEST = 0.01;

  private static final double DEAREST = 300;

  private final Bioprocess process;
  private final int state;
  private final int side;
  private final double bound;
  private final double size;
  private double price = 3;

  private Limit(Bioprocess process, int state, int side, double bound, double size) {
    this.process = process;
    this.state = state;
    this.side = side;
    this.bound = bound;
    this.size = size;
  }

  /** The process's own, and each of these ceilings that is lower. */
  static List<Limit> all(Mechanism mechanism, double[] ceilings) {
    Bioprocess process = mechanism.process;
    List<Limit> limits = new ArrayList<>();
    for (int i = 0; i < mechanism.process.states().size(); i++) {
      State state = mechanism.process.states().get(i);
      double size = mechanism.scales.size()[i];
      if (state.min() > state.floor()) {
        limits.add(new Limit(process, i, -1, state.min(), size));
      }
      if (Double.isFinite(state.max())) {
        limits.add(new Limit(process, i, 1, state.max(), size));
      }
      if (ceilings[i] < state.max() && ceilings[i] > state.min()) {
        limits.add(new Limit(process, i, 1, ceilings[i], 2 * ceilings[i]));
      }
    }
    return limits;
  }

  /** The charge on a batch, as a share of the reward. Its slope, times {@code scale}, leaves c. */
  double charge(double[][] states, double scale, double[][] c) {
    double weight = price / states.length;
    double charge = 0;
    for (int t = 1; t < states.length; t++) {
      double depth = Math.max(0, excess(states, t) / size + MARGIN);
      double slope = Math.min(1, depth / (2 * MARGIN));
      charge += weight * slope * (depth - slope * MARGIN);
      c[t][state] -= scale * weight * slope * side / size;
    }
    return charge;
  }

  /** Moves the price towards breaches at this share of the allowance. */
  void reprice(List<Rollout> rollouts, double aim) {
    double allowed = aim * (1 - process.confidence());
    double change = Math.min(0.15, 0.04 * (breaches(rollouts) / allowed - 1));
    price = Math.max(CHEAPEST, Math.min(DEAREST, price * Math.exp(change)));
  }

  /**
   * A sentence, if these batches break a limit of the user's clearly more often than is allowed.
   */
  Optional<String> complaint(List<Rollout> rollouts) {
    double allowed = 1 - process.confidence();
    double broken = breaches(rollouts);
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

  private double breaches(List<Rollout> rollouts) {
    return rollouts.stream().filter(rollout -> broken(rollout.states)).count()
        / (double) rollouts.size();
  }

  private boolean broken(double[][] states) {
    for (int t = 1; t < states.length; t++) {
      if (excess(states, t) > 0) {
        return true;
      }
    }
    return false;
  }

  private double excess(double[][] states, int point) {
    return process.present(point, state)
        ? side * (states[point][state] - bound)
        : Double.NEGATIVE_INFINITY;
  }
}
