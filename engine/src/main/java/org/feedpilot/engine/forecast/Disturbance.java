package org.feedpilot.engine.forecast;

import static org.ejml.dense.row.CommonOps_DDRM.addEquals;
import static org.ejml.dense.row.CommonOps_DDRM.diag;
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
  private final LinearisedTrajectory calm;
  private final DMatrixRMaj[] covariances;
  private final double[][] kicks;
  private final LinearisedTrajectory shaken;

  /** By hour, then state. */
  private final UncertaintyEffect[][] states;

  private Disturbance(
      LinearisedTrajectory calm,
      DMatrixRMaj[] covariances,
      Function<double[][], LinearisedTrajectory> roll,
      UniformRandomProvider random) {
    this.calm = calm;
    this.covariances = covariances;
    this.kicks = Arrays.stream(covariances).map(q -> kick(q, random)).toArray(double[][]::new);
    this.shaken = roll.apply(kicks);
    this.states = propagate();
  }

  /** The doubt about the present state. {@code roll} gives the course under some kicks. */
  static Disturbance atStart(
      LinearisedTrajectory calm,
      DMatrixRMaj doubt,
      Function<double[][], LinearisedTrajectory> roll,
      UniformRandomProvider random) {
    var covariances = new DMatrixRMaj[calm.states().length];
    Arrays.fill(covariances, doubt.createLike());
    covariances[0] = doubt;
    return new Disturbance(calm, covariances, roll, random);
  }

  /** The process noise of every step. */
  static Disturbance onTheWay(
      LinearisedTrajectory calm,
      Function<double[][], LinearisedTrajectory> roll,
      UniformRandomProvider random) {
    var covariances = new DMatrixRMaj[calm.states().length];
    double[] none = new double[calm.harvest().length];
    Arrays.setAll(covariances, k -> diag(k == 0 ? none : calm.moves()[k - 1].noiseVariance()));
    return new Disturbance(calm, covariances, roll, random);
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
      linear += dot(p[k], new DMatrixRMaj(kicks[k]));
    }
    return new UncertaintyEffect(
        variance, linear, score.applyAsDouble(shaken) - score.applyAsDouble(calm));
  }

  /** With F the closed loop, P = F P F' + Q, and the sample moves as d = F d + kick. */
  private UncertaintyEffect[][] propagate() {
    var all = new UncertaintyEffect[kicks.length][kicks[0].length];
    DMatrixRMaj covariance = covariances[0];
    var linear = new DMatrixRMaj(kicks[0]);
    for (int k = 0; k < all.length; k++) {
      if (k > 0) {
        DMatrixRMaj loop = calm.closedLoop(k - 1);
        covariance = multTransB(mult(loop, covariance, null), loop, null);
        addEquals(covariance, covariances[k]);
        linear = mult(loop, linear, null);
        addEquals(linear, new DMatrixRMaj(kicks[k]));
      }
      for (int i = 0; i < all[k].length; i++) {
        double sampled = shaken.states()[k][i] - calm.states()[k][i];
        all[k][i] = new UncertaintyEffect(covariance.get(i, i), linear.get(i), sampled);
      }
    }
    return all;
  }

  /**
   * L z, where L L' is the covariance, which may be singular. Each z is 1 or -1: that has the right
   * variance, and is never so small that curvature goes unseen.
   */
  private static double[] kick(DMatrixRMaj covariance, UniformRandomProvider random) {
    DMatrixRMaj left = covariance.copy();
    double[] kick = new double[left.numRows];
    for (int j = 0; j < kick.length; j++) {
      double z = random.nextBoolean() ? 1 : -1;
      double pivot = left.get(j, j);
      if (pivot > 1e-12 * Math.abs(covariance.get(j, j))) {
        for (int i = j; i < kick.length; i++) {
          kick[i] += z * left.get(i, j) / Math.sqrt(pivot);
          for (int l = j + 1; l <= i; l++) {
            left.add(i, l, -left.get(i, j) * left.get(l, j) / pivot);
          }
        }
      }
    }
    return kick;
  }
}
