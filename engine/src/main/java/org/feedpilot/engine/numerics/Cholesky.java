package org.feedpilot.engine.numerics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A = L L', for a symmetric A that rounding may have left just short of positive definite. */
public final class Cholesky {
  public final DMatrixRMaj lower;

  /** L^-1. Solving by it is one matrix product, several times faster than EJML's substitution. */
  private final DMatrixRMaj inverse;

  public Cholesky(DMatrixRMaj a) {
    this.lower = a.numRows == 0 ? a : factor(a);
    this.inverse = inverse(lower);
  }

  /** By forward substitution, on whole rows. */
  private static DMatrixRMaj inverse(DMatrixRMaj lower) {
    int size = lower.numRows;
    double[][] rows = new double[size][size];
    var inverse = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      double[] sums = new double[i];
      Vectors.addRows(sums, Matrices.row(lower, i), Arrays.copyOf(rows, i));
      rows[i][i] = 1 / lower.get(i, i);
      System.arraycopy(Vectors.scaled(sums, -rows[i][i]), 0, rows[i], 0, i);
      System.arraycopy(rows[i], 0, inverse.data, i * size, i + 1);
    }
    return inverse;
  }

  private static DMatrixRMaj factor(DMatrixRMaj a) {
    for (double jitter = 1e-12; jitter < 10; jitter *= 100) {
      DMatrixRMaj padded = a.copy();
      for (int i = 0; i < a.numRows; i++) {
        padded.add(i, i, jitter * (Math.abs(a.get(i, i)) + 1e-12));
      }
      var decomposition = DecompositionFactory_DDRM.chol(true);
      if (decomposition.decompose(padded)) {
        return decomposition.getT(null);
      }
    }
    throw new ArithmeticException("A covariance is not positive definite");
  }

  /** L^-1 B. */
  public DMatrixRMaj forward(DMatrixRMaj b) {
    return Matrices.product(inverse, b);
  }

  /** L^-T B. */
  public DMatrixRMaj backward(DMatrixRMaj b) {
    return Matrices.product(inverseRoot(), b);
  }

  /** R, such that R R' = A^-1. */
  public DMatrixRMaj inverseRoot() {
    return Matrices.transposed(inverse);
  }
}
