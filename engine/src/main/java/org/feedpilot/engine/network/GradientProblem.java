package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;

/**
 * Random linear networks with a linear reward and a law, on which three ways to the same gradient
 * are compared and timed. Each returns dJ/dgain[step][action][state], summed over the draws.
 * Training uses only the first.
 */
public final class GradientProblem {
  final Ensemble ensemble;
  final Law law;
  private final int n;
  private final int m;
  private final int steps;

  private GradientProblem(int states, int actions, int steps, int draws, RandomVariates dice) {
    n = states;
    m = actions;
    this.steps = steps;
    int[][] parents = new int[n][];
    Arrays.fill(parents, IntStream.range(0, n + m).toArray());
    ensemble = new Ensemble(parents, m, steps, draws, null);
    law = new Law(new double[steps][m], new double[steps][m][n], new double[steps + 1][n]);
    double small = 0.3 / Math.sqrt(n + m);
    for (int t = 0; t <= steps; t++) {
      fill(ensemble.offset[t], 1, dice);
      fill(ensemble.worth[t], 1, dice);
    }
    for (int t = 0; t < steps; t++) {
      fill(law.gain()[t], small, dice);
      for (int k = 0; k < n; k++) {
        fill(ensemble.slope[t][k], small, dice);
        Vectors.add(ensemble.slope[t][k][k], 0.8);
      }
    }
  }

  /** Fully connected networks, in which each state mostly persists. */
  public static GradientProblem random(int states, int actions, int steps, int draws, long seed) {
    return new GradientProblem(states, actions, steps, draws, new RandomVariates(Seeds.stream(seed)));
  }

  /** One backward pass: linear in the number of steps. */
  public double[][][] onePass() {
    ensemble.forward(law);
    return ensemble.backward(law).byGain();
  }

  /** The paper's nested backpropagation, which extends each pathway by a step: quadratic. */
  public double[][][] nested() {
    return byPathways(true);
  }

  /** Every pathway multiplied out afresh: cubic. */
  public double[][][] bruteForce() {
    return byPathways(false);
  }

  /**
   * With A[t] = Bs[t] + Ba[t] gain[t] and the pathway R[h,t] = A[t] ... A[h], the reward at t gives
   *
   * <pre>
   * dr[t]/dgain[t] = b[t] d[t]'
   * dr[t]/dgain[h] = (w[t]' R[h+1,t-1] Ba[h])' d[h]'        w[t] = c[t] + gain[t]' b[t]
   * </pre>
   */
  private double[][][] byPathways(boolean reuse) {
    double[][][] gradient = new double[steps][m][n];
    var pathway = new DMatrixRMaj(n, n);
    var spare = new DMatrixRMaj(n, n);
    var reach = new DMatrixRMaj(n, m);
    var q = new DMatrixRMaj(1, m);
    for (int lane = 0; lane < ensemble.lanes(); lane++) {
      Matrices draw = matrices(lane);
      for (int t = 0; t <= steps; t++) {
        DMatrixRMaj w = column(ensemble.worth[t], 0, n, lane);
        if (t < steps) {
          DMatrixRMaj b = column(ensemble.worth[t], n, m, lane);
          CommonOps_DDRM.multAddTransA(new DMatrixRMaj(law.gain()[t]), b, w);
          addOuter(gradient[t], b, draw.deviation[t]);
        }
        for (int h = t - 1; h >= 0; h--) {
          boolean extend = reuse && h < t - 1;
          if (!extend) {
            CommonOps_DDRM.setIdentity(pathway);
          }
          for (int i = extend ? h + 1 : t - 1; i > h; i--) {
            CommonOps_DDRM.mult(pathway, draw.closed[i], spare);
            pathway.setTo(spare);
          }
          CommonOps_DDRM.mult(pathway, draw.byAction[h], reach);
          CommonOps_DDRM.multTransA(w, reach, q);
          addOuter(gradient[h], q, draw.deviation[h]);
        }
      }
    }
    return gradient;
  }

  private record Matrices(DMatrixRMaj[] closed, DMatrixRMaj[] byAction, DMatrixRMaj[] deviation) {}

  private Matrices matrices(int lane) {
    var draw =
        new Matrices(new DMatrixRMaj[steps], new DMatrixRMaj[steps], new DMatrixRMaj[steps + 1]);
    draw.deviation[0] = column(ensemble.offset[0], 0, n, lane);
    for (int t = 0; t < steps; t++) {
      draw.closed[t] = slopes(t, 0, n, lane);
      draw.byAction[t] = slopes(t, n, m, lane);
      CommonOps_DDRM.multAdd(draw.byAction[t], new DMatrixRMaj(law.gain()[t]), draw.closed[t]);
      draw.deviation[t + 1] = column(ensemble.offset[t + 1], 0, n, lane);
      CommonOps_DDRM.multAdd(draw.closed[t], draw.deviation[t], draw.deviation[t + 1]);
    }
    return draw;
  }

  private DMatrixRMaj slopes(int t, int first, int count, int lane) {
    var matrix = new DMatrixRMaj(n, count);
    for (int k = 0; k < n; k++) {
      for (int j = 0; j < count; j++) {
        matrix.set(k, j, ensemble.slope[t][k][first + j][lane]);
      }
    }
    return matrix;
  }

  private static DMatrixRMaj column(double[][] rows, int first, int count, int lane) {
    var column = new DMatrixRMaj(count, 1);
    Arrays.setAll(column.data, i -> rows[first + i][lane]);
    return column;
  }

  private void addOuter(double[][] sum, DMatrixRMaj q, DMatrixRMaj deviation) {
    for (int a = 0; a < m; a++) {
      Vectors.add(sum[a], q.data[a], deviation.data);
    }
  }

  private static void fill(double[][] rows, double sd, RandomVariates dice) {
    for (double[] row : rows) {
      Arrays.setAll(row, i -> sd * dice.sample());
    }
  }
}
