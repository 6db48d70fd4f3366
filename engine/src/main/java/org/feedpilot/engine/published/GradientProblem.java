package org.feedpilot.engine.published;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.RandomVariates;

/**
 * Random linear networks and a law, on which three ways to the same gradient are compared and
 * timed. Each returns dJ/dgain[step][action][state], summed over the draws. Training uses the
 * first.
 */
public final class GradientProblem {
  final List<LinearNetwork> draws = new ArrayList<>();
  final double[][][] gain;

  private GradientProblem(int n, int m, int steps, int count, RandomVariates random) {
    double small = 0.3 / Math.sqrt(n + m);
    gain = new double[steps][][];
    Arrays.setAll(gain, t -> normals(m, n, small, random));
    while (draws.size() < count) {
      var draw =
          LinearNetwork.blank(normals(steps + 1, n, 1, random), normals(steps, m, 1, random));
      Arrays.setAll(draw.start(), k -> random.sample());
      for (int t = 0; t < steps; t++) {
        draw.byState()[t].set(normals(n, n, small, random));
        draw.byAction()[t].set(normals(n, m, small, random));
        CommonOps_DDRM.addEquals(draw.byState()[t], 0.8, CommonOps_DDRM.identity(n));
      }
      draws.add(draw);
    }
  }

  /** Fully connected networks, in which each state mostly persists. */
  public static GradientProblem random(int states, int actions, int steps, int draws, long seed) {
    return new GradientProblem(
        states, actions, steps, draws, new RandomVariates(Seeds.stream(seed)));
  }

  /** The adjoint method: linear in the number of steps. */
  public double[][][] onePass() {
    return sum((draw, sum) -> draw.addGradient(gain, sum));
  }

  /** The paper's nested backpropagation, which extends each pathway by a step: quadratic. */
  public double[][][] nested() {
    return sum((draw, sum) -> draw.addGradientByPathways(gain, true, sum));
  }

  /** Every pathway multiplied out afresh: cubic. */
  public double[][][] bruteForce() {
    return sum((draw, sum) -> draw.addGradientByPathways(gain, false, sum));
  }

  private double[][][] sum(BiConsumer<LinearNetwork, double[][][]> add) {
    double[][][] sum = new double[gain.length][gain[0].length][gain[0][0].length];
    draws.forEach(draw -> add.accept(draw, sum));
    return sum;
  }

  private static double[][] normals(int rows, int columns, double sd, RandomVariates random) {
    double[][] table = new double[rows][columns];
    for (double[] row : table) {
      Arrays.setAll(row, i -> sd * random.sample());
    }
    return table;
  }
}
