package org.feedpilot.engine.published;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.Adjoint;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;

/**
 * One draw of the paper's network, as deviations from its means, with a linear reward.
 *
 * <pre>
 * d[t+1] = A[t] d[t] + B[t] u[t]        u[t] = gain[t] d[t]        reward = Σ c[t]' d[t] + b[t]' u[t]
 * </pre>
 *
 * @param byState A
 * @param byAction B
 */
record LinearNetwork(
    double[] start, DMatrixRMaj[] byState, DMatrixRMaj[] byAction, double[][] c, double[][] b) {

  /** With the start and every slope at 0. */
  static LinearNetwork blank(double[][] c, double[][] b) {
    int n = c[0].length;
    var network =
        new LinearNetwork(
            new double[n], new DMatrixRMaj[b.length], new DMatrixRMaj[b.length], c, b);
    Arrays.setAll(network.byState, t -> new DMatrixRMaj(n, n));
    Arrays.setAll(network.byAction, t -> new DMatrixRMaj(n, b[t].length));
    return network;
  }

  /** The slope of a state by a state, or by an action, which are numbered after the states. */
  void setSlope(int step, int state, int parent, double slope) {
    int n = start.length;
    (parent < n ? byState : byAction)[step].set(state, parent < n ? parent : parent - n, slope);
  }

  /** d, at each time. */
  double[][] deviations(double[][][] gain) {
    double[][] d = new double[b.length + 1][start.length];
    d[0] = start;
    for (int t = 0; t < b.length; t++) {
      int n = start.length;
      for (int j = 0; j < n + gain[t].length; j++) {
        double parent = j < n ? d[t][j] : Vectors.dot(gain[t][j - n], d[t]);
        for (int k = 0; k < n; k++) {
          d[t + 1][k] +=
              parent * (j < n ? byState[t].unsafe_get(k, j) : byAction[t].unsafe_get(k, j - n));
        }
      }
    }
    return d;
  }

  /** Adds dJ/dgain, by one backward pass. */
  void addGradient(double[][][] gain, double[][][] sum) {
    double[][] d = deviations(gain);
    var steps = new DifferentiableStep[b.length];
    Arrays.setAll(
        steps,
        t ->
            DifferentiableStep.of(
                d[t + 1],
                p ->
                    new DifferentiableStep.Slopes(
                        Matrices.product(p, byState[t]), Matrices.product(p, byAction[t]))));
    var unsaturated = new Adjoint.Saturation[b.length][];
    Arrays.fill(unsaturated, new Adjoint.Saturation[b[0].length]);
    Arrays.fill(unsaturated[0], Adjoint.Saturation.NONE);
    double[][] q = Adjoint.solve(steps, gain, unsaturated, c, b);
    for (int t = 0; t < q.length; t++) {
      addOuterProduct(sum[t], q[t], d[t]);
    }
  }

  /**
   * Adds the same by pathways. With F[t] = A[t] + B[t] gain[t] and R[h,t] = F[t] ... F[h], the
   * reward at t gives
   *
   * <pre>
   * dr[t]/dgain[t] = b[t] d[t]'
   * dr[t]/dgain[h] = (w[t]' R[h+1,t-1] B[h])' d[h]'        w[t] = c[t] + gain[t]' b[t]
   * </pre>
   *
   * @param nested whether each pathway extends the last one, or is multiplied out afresh
   */
  void addGradientByPathways(double[][][] gain, boolean nested, double[][][] sum) {
    double[][] d = deviations(gain);
    var closed = new DMatrixRMaj[b.length];
    for (int t = 0; t < b.length; t++) {
      closed[t] = byState[t].copy();
      CommonOps_DDRM.multAdd(byAction[t], new DMatrixRMaj(gain[t]), closed[t]);
    }
    DMatrixRMaj pathway = closed[0].createLike();
    DMatrixRMaj spare = closed[0].createLike();
    DMatrixRMaj effect = byAction[0].createLike();
    for (int t = 0; t <= b.length; t++) {
      double[] w = c[t].clone();
      if (t < b.length) {
        Vectors.add(w, 1, Matrices.product(b[t], new DMatrixRMaj(gain[t])));
        addOuterProduct(sum[t], b[t], d[t]);
      }
      for (int h = t - 1; h >= 0; h--) {
        boolean extend = nested && h < t - 1;
        if (!extend) {
          CommonOps_DDRM.setIdentity(pathway);
        }
        for (int i = extend ? h + 1 : t - 1; i > h; i--) {
          pathway.setTo(CommonOps_DDRM.mult(pathway, closed[i], spare));
        }
        CommonOps_DDRM.mult(pathway, byAction[h], effect);
        addOuterProduct(sum[h], Matrices.product(w, effect), d[h]);
      }
    }
  }

  private static void addOuterProduct(double[][] sum, double[] q, double[] d) {
    for (int a = 0; a < q.length; a++) {
      Vectors.add(sum[a], q[a], d);
    }
  }
}
