package org.feedpilot.engine.model;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** A normal distribution. Its arrays are shared: copy them before changing them. */
public record Gaussian(double[] mean, DMatrixRMaj covariance) {
  /** Independent entries with these standard deviations. */
  public static Gaussian independent(double[] mean, double[] sd) {
    DMatrixRMaj diagonal = CommonOps_DDRM.diag(sd);
    CommonOps_DDRM.elementMult(diagonal, diagonal);
    return new Gaussian(mean, diagonal);
  }

  public double sd(int i) {
    return Math.sqrt(Math.max(0, covariance.get(i, i)));
  }

  public Gaussian copy() {
    return new Gaussian(mean.clone(), covariance.copy());
  }
}
