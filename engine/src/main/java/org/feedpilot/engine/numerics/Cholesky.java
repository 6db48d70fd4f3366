package org.feedpilot.engine.numerics;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A = L L', for a symmetric A that rounding may have left just short of positive definite. */
public final class Cholesky {
  public final DMatrixRMaj lower;

  /** L^-1. Solving by it is one matrix product, several times faster than EJML's substitution. */
  private final DMatrixRMaj inverse;

  public Cholesky(DMatrixRMaj a) {
    this.lower = a.numRows == 0 ? a : factor(a);
    this.inverse = lower.copy();
    TriangularSolver_DDRM.invertLower(inverse.data, a.numRows);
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
