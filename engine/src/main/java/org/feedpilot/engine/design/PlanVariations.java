package org.feedpilot.engine.design;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Vessel;

/**
 * Smooth variations of a plan, within the actions' limits and the vessel. With x from -1 to 1 for
 * each action,
 *
 * <pre>w(t) = 0.6 x0 + 0.5 x1 cos(πt/T) + 0.3 x2 cos(2πt/T)</pre>
 *
 * changes its level, its tilt and its middle. A feed is multiplied by exp(w). Any other action,
 * such as a temperature, moves by w times a third of its range.
 *
 * @param samples by step, the volume that is drawn
 */
record PlanVariations(Bioprocess process, double[] samples) {
  private static final double[] HARMONICS = {0.6, 0.5, 0.3};

  /** The most even of so many random Latin hypercubes is taken. */
  private static final int HYPERCUBES = 200;

  /** A plan leaves this share of the vessel empty, for the pumps' errors. */
  private static final double HEADROOM = 0.03;

  /** A plan that is too large shrinks by this factor until it fits. */
  private static final double SHRINK = 0.98;

  /** With no recipe, a feed is centred on this share of its range. */
  private static final double FEED_SHARE = 0.25;

  /** A feed that a plan never uses is tried at about this share of its range. */
  private static final double UNUSED_SHARE = 0.1;

  private static final int DIGITS = 4;

  /** The recipe. An action that has none takes a plain constant value. */
  double[][] centre() {
    double[][] plan = process.recipe();
    for (int j = 0; j < process.actions().size(); j++) {
      Action action = process.actions().get(j);
      for (int t = 0; t < plan.length && action.recipe().isEmpty(); t++) {
        plan[t][j] = action.min() + (isFeed(j) ? FEED_SHARE : 0.5) * action.range();
      }
    }
    return feasible(plan);
  }

  /**
   * Two or more variations that differ from each other as much as they can: a maximin Latin
   * hypercube.
   */
  List<double[][]> spread(double[][] plan, int count, UniformRandomProvider random) {
    int size = HARMONICS.length * process.actions().size();
    List<double[][]> cubes =
        Stream.generate(() -> latinHypercube(count, size, random)).limit(HYPERCUBES).toList();
    double[][] best =
        cubes.get(Vectors.argMax(Statistics.values(cubes, PlanVariations::leastDistance)));
    return Stream.of(best).map(x -> varied(withUnusedFeeds(plan, x), x)).toList();
  }

  /** No factor varies a feed that a plan never uses, so that starts from a level in 1 + x0. */
  private double[][] withUnusedFeeds(double[][] plan, double[] x) {
    double[][] filled = Stream.of(plan).map(double[]::clone).toArray(double[][]::new);
    for (int j = 0; j < process.actions().size(); j++) {
      int feed = j;
      if (isFeed(j) && Stream.of(plan).allMatch(row -> row[feed] == 0)) {
        double level =
            UNUSED_SHARE * (1 + x[j * HARMONICS.length]) * process.actions().get(j).range();
        Stream.of(filled).forEach(row -> row[feed] = level);
      }
    }
    return filled;
  }

  double[][] random(double[][] plan, UniformRandomProvider random) {
    return varied(
        plan, random.doubles((long) HARMONICS.length * process.actions().size(), -1, 1).toArray());
  }

  /** The plan that lies this share of the way from one to another. */
  double[][] between(double[][] from, double[][] to, double share) {
    double[][] plan = new double[from.length][];
    Arrays.setAll(plan, t -> Vectors.plus(Vectors.scaled(from[t], 1 - share), share, to[t]));
    return feasible(plan);
  }

  /**
   * The nearest plan that can be typed and given. If it would overfill the vessel, all its feeds
   * shrink alike.
   */
  double[][] feasible(double[][] wanted) {
    for (double share = 1; ; share *= SHRINK) {
      double[][] plan = new double[wanted.length][];
      for (int t = 0; t < plan.length; t++) {
        plan[t] = wanted[t].clone();
        for (int j = 0; j < plan[t].length; j++) {
          plan[t][j] = Numbers.round(plan[t][j] * (process.fills(j) ? share : 1), DIGITS);
        }
      }
      plan = process.admissible(plan);
      if (share < 1e-6 || fits(plan)) {
        return plan;
      }
    }
  }

  boolean isFeed(int action) {
    return process.fills(action)
        || process
            .balance()
            .map(balance -> balance.isFeed(action))
            .orElse(process.actions().get(action).min() == 0);
  }

  private boolean fits(double[][] plan) {
    if (process.vessel().isEmpty()) {
      return true;
    }
    Vessel vessel = process.vessel().get();
    double volume = process.start()[vessel.volume()];
    double most =
        vessel.capacity()
            - Math.min(HEADROOM * vessel.capacity(), (vessel.capacity() - volume) / 2);
    for (int t = 0; t < plan.length && volume <= most; t++) {
      volume += process.added(plan[t], process.grid().duration(t)) - samples[t];
    }
    return volume <= most;
  }

  private double[][] varied(double[][] plan, double[] x) {
    Grid grid = process.grid();
    double[][] varied = new double[plan.length][plan[0].length];
    for (int t = 0; t < plan.length; t++) {
      for (int j = 0; j < plan[t].length; j++) {
        double w = 0;
        for (int k = 0; k < HARMONICS.length; k++) {
          w +=
              HARMONICS[k]
                  * x[j * HARMONICS.length + k]
                  * Math.cos(k * Math.PI * grid.time(t) / grid.end());
        }
        varied[t][j] =
            isFeed(j)
                ? plan[t][j] * Math.exp(w)
                : plan[t][j] + w * process.actions().get(j).range() / 3;
      }
    }
    return feasible(varied);
  }

  /** Each coordinate takes each of so many even levels from -1 to 1 once. */
  private static double[][] latinHypercube(int count, int size, UniformRandomProvider random) {
    double[][] points = new double[count][size];
    for (int d = 0; d < size; d++) {
      int[] order = PermutationSampler.natural(count);
      PermutationSampler.shuffle(random, order);
      for (int k = 0; k < count; k++) {
        points[k][d] = 2.0 * order[k] / (count - 1) - 1;
      }
    }
    return points;
  }

  private static double leastDistance(double[][] points) {
    double least = Double.POSITIVE_INFINITY;
    for (int a = 0; a < points.length; a++) {
      for (int b = 0; b < a; b++) {
        double[] between = Vectors.plus(points[a], -1, points[b]);
        least = Math.min(least, Vectors.dot(between, between));
      }
    }
    return least;
  }
}
