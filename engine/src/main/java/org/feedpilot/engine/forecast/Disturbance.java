package org.feedpilot.engine.forecast;

import static org.ejml.dense.row.CommonOps_DDRM.addEquals;
import static org.ejml.dense.row.CommonOps_DDRM.dot;
import static org.ejml.dense.row.CommonOps_DDRM.mult;
import static org.ejml.dense.row.CommonOps_DDRM.multTransB;
import static org.ejml.dense.row.mult.VectorVectorMult_DDRM.innerProdA;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;

/** One cause of uncertainty under one draw: a covariance Q at each hour, and one sample of it. */
final class Disturbance {
  private final LinearisedTrajectory nominal;
  private final DMatrixRMaj[] covariances;
  private final double[][] offsets;
  private final LinearisedTrajectory perturbed;

  /** By hour, then state. */
  private final UncertaintyEffect[][] states;

  /** {@code simulate} gives the trajectory under some offsets. */
  Disturbance(
      LinearisedTrajectory nominal,
      DMatrixRMaj[] covariances,
      Function<double[][], LinearisedTrajectory> simulate,
      UniformRandomProvider random) {
    this.nominal = nominal;
    this.covariances = covariances;
    this.offsets = Arrays.stream(covariances).map(q -> offset(q, random)).toArray(double[][]::new);
    this.perturbed = simulate.apply(offsets);
    this.states = propagate();
  }

  UncertaintyEffect of(int hour, int state) {
    return states[hour][state];
  }

  /** Of a score whose derivative by the states at each hour is p: its variance sums p'Q p. */
  UncertaintyEffect of(ToDoubleFunction<LinearisedTrajectory> score, DMatrixRMaj[] p) {
    double variance = 0;
    double linear = 0;
    for (int k = 0; k < p.length; k++) {
      variance += innerProdA(p[k], covariances[k], p[k]);
      linear += dot(p[k], new DMatrixRMaj(offsets[k]));
    }
    return new UncertaintyEffect(
        variance, linear, score.applyAsDouble(perturbed) - score.applyAsDouble(nominal));
  }

  /** With F the closed loop, P = F P F' + Q, and the sample moves as d = F d + offset. */
  private UncertaintyEffect[][] propagate() {
    var all = new UncertaintyEffect[offsets.length][offsets[0].length];
    DMatrixRMaj covariance = covariances[0];
    var linear = new DMatrixRMaj(offsets[0]);
    for (int k = 0; k < all.length; k++) {
      if (k > 0) {
        DMatrixRMaj loop = nominal.closedLoop(k - 1);
        covariance = multTransB(mult(loop, covariance, null), loop, null);
        addEquals(covariance, covariances[k]);
        linear = mult(loop, linear, null);
        addEquals(linear, new DMatrixRMaj(offsets[k]));
      }
      for (int i = 0; i < all[k].length; i++) {
        double sampled = perturbed.states()[k][i] - nominal.states()[k][i];
        all[k][i] = new UncertaintyEffect(covariance.get(i, i), linear.get(i), sampled);
      }
    }
    return all;
  }

  /**
   * L z, where L L' is the covariance, which may be singular. Each z is 1 or -1: that has the right
   * variance, and is always large enough to show curvature.
   */
  private static double[] offset(DMatrixRMaj covariance, UniformRandomProvider random) {
    DMatrixRMaj left = covariance.copy();
    double[] offset = new double[left.numRows];
    for (int j = 0; j < offset.length; j++) {
      double z = random.nextBoolean() ? 1 : -1;
      double pivot = left.get(j, j);
      if (pivot > 1e-12 * Math.abs(covariance.get(j, j))) {
        for (int i = j; i < offset.length; i++) {
          offset[i] += z * left.get(i, j) / Math.sqrt(pivot);
          for (int l = j + 1; l <= i; l++) {
            left.add(i, l, -left.get(i, j) * left.get(l, j) / pivot);
          }
        }
      }
    }
    return offset;
  }
}
