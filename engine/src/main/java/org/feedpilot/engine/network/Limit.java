package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.State;

/**
 * One operating limit, which must hold through a whole batch with the process's confidence. It is a
 * charge on coming near the limit, whose price rises while too many scenarios break it.
 */
final class Limit implements Charge {
  /** The charge begins this many spreads inside the limit. */
  private static final double MARGIN = 0.25;

  /**
   * Where a culture takes up a feed as it comes, the state is a small difference of two large
   * flows, which a linear network knows poorly. The plan allows for this share of the feed being
   * left over.
   */
  private static final double UNTAKEN = 0.25;

  private static final double LOWEST_PRICE = 0.01;
  private static final double HIGHEST_PRICE = 100;
  private static final double ADAPTATION = 0.1;

  private final GriddedBatches evidence;
  private final int state;
  private final double bound;
  private final int side; // +1 for an upper limit
  private double price = 1;

  private Limit(GriddedBatches evidence, int state, double bound, int side) {
    this.evidence = evidence;
    this.state = state;
    this.bound = bound;
    this.side = side;
  }

  static List<Limit> all(GriddedBatches evidence) {
    List<Limit> limits = new ArrayList<>();
    for (int k = 0; k < evidence.n; k++) {
      State state = evidence.process.states().get(k);
      if (Double.isFinite(state.max())) {
        limits.add(new Limit(evidence, k, state.max(), 1));
      }
      if (state.min() > state.floor()) {
        limits.add(new Limit(evidence, k, state.min(), -1));
      }
    }
    return limits;
  }

  boolean isOn(int state) {
    return this.state == state;
  }

  /** Also moves the price. */
  @Override
  public void levy(Ensemble ensemble, double stake) {
    VariableStatistics profile = evidence.statistics(state);
    double[][] feared = new double[evidence.steps + 1][];
    Arrays.setAll(feared, t -> feared(ensemble, t));
    for (int t = 1; t <= evidence.steps; t++) {
      double margin = MARGIN * profile.spread(t);
      double steepness =
          profile.known[t] ? side * price * stake / (evidence.steps * profile.spread(t)) : 0;
      double[] values = feared[t];
      double[] worth = ensemble.worth[t][state];
      for (int lane = 0; lane < values.length; lane++) {
        double depth = 1 + side * (values[lane] - bound) / margin;
        worth[lane] -= steepness * Math.max(0, Math.min(depth, 2));
      }
    }
    // Aim at half the allowance: the price wanders, and the network is never quite right.
    double excess = broken(feared) / (0.5 * (1 - evidence.process.confidence())) - 1;
    double factor = 1 + ADAPTATION * (excess < 1 ? excess : 1);
    price = Math.max(LOWEST_PRICE, Math.min(HIGHEST_PRICE, price * factor));
  }

  /** The share of the paths last run that pass the limit at any time. */
  double broken(Ensemble ensemble) {
    return broken(Arrays.stream(ensemble.path).map(row -> row[state]).toArray(double[][]::new));
  }

  /**
   * The state at time t, if part of what the actions just added towards the limit is still there.
   */
  private double[] feared(Ensemble ensemble, int t) {
    double[] feared = ensemble.added(t, state);
    double[] values = ensemble.path[t][state];
    Arrays.setAll(feared, b -> values[b] + side * UNTAKEN * Math.max(0, side * feared[b]));
    return feared;
  }

  private double broken(double[][] values) {
    boolean[] known = evidence.statistics(state).known;
    int broken = 0;
    for (int lane = 0; lane < values[0].length; lane++) {
      int t = 0;
      while (t <= evidence.steps && !(known[t] && side * (values[t][lane] - bound) > 0)) {
        t++;
      }
      broken += t <= evidence.steps ? 1 : 0;
    }
    return (double) broken / values[0].length;
  }

  /** A warning, if the limit is broken in too large a share of the scenarios or cannot be seen. */
  Optional<String> verdict(double broken) {
    State variable = evidence.process.states().get(state);
    String limit =
        ("The limit "
                + variable.name()
                + (side > 0 ? " <= " : " >= ")
                + Numbers.text(bound)
                + " "
                + variable.unit())
            .strip();
    if (!evidence.tracks(state)) {
      return Optional.of(limit + " cannot be planned for: no batch has a value of that state.");
    }
    double confidence = evidence.process.confidence();
    return 1 - broken >= confidence
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "%s cannot be met: it is expected to hold in %.0f%% of batches, not the %s%% asked"
                    + " for. Widen it, or add batches that stay within it.",
                limit,
                Math.floor(100 * (1 - broken)),
                Numbers.text(100 * confidence, 6)));
  }
}
