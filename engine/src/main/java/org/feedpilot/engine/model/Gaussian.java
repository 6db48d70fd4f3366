package org.feedpilot.engine.model;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.Vectors;

/** A normal distribution. Its arrays are shared: copy them before changing them. */
public record Gaussian(double[] mean, DMatrixRMaj covariance) {
  /** Independent entries with these standard deviations. */
  public static Gaussian independent(double[] mean, double[] sd) {
    return withVariances(mean, Vectors.times(sd, sd));
  }

  /** Independent entries with these variances. */
  public static Gaussian withVariances(double[] mean, double[] variances) {
    return new Gaussian(mean, CommonOps_DDRM.diag(variances));
  }

  public double sd(int i) {
    return Math.sqrt(Math.max(0, covariance.get(i, i)));
  }

  public Gaussian copy() {
    return new Gaussian(mean.clone(), covariance.copy());
  }
}
