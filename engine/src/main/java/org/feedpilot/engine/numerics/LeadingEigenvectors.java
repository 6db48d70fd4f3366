package org.feedpilot.engine.numerics;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * The eigenvectors with the greatest eigenvalues of a positive semidefinite matrix, by subspace
 * iteration and then Rayleigh-Ritz. Where few are wanted, it costs a fraction of finding all.
 */
public final class LeadingEigenvectors {
  private static final int ITERATIONS = 4;

  private LeadingEigenvectors() {}

  /** At most so many, as orthonormal columns with the greatest first. */
  public static DMatrixRMaj of(DMatrixRMaj a, int most) {
    // The subspace is twice as wide as needed, so that the wanted part converges fast.
    int width = Math.min(a.numRows, 2 * most);
    var basis = RandomMatrices_DDRM.rectangle(a.numRows, width, -1, 1, new Random(0));
    for (int k = 0; k < ITERATIONS; k++) {
      basis = orthonormal(Matrices.product(a, basis));
    }
    DMatrixRMaj projected =
        Matrices.product(Matrices.transposed(basis), Matrices.product(a, basis));
    return Matrices.product(basis, leading(projected, Math.min(most, width)));
  }

  private static DMatrixRMaj orthonormal(DMatrixRMaj columns) {
    var qr = DecompositionFactory_DDRM.qr();
    // It reports a loss of rank, but its reflections still give an orthonormal basis.
    var unused = qr.decompose(columns);
    return qr.getQ(null, true);
  }

  private static DMatrixRMaj leading(DMatrixRMaj a, int count) {
    var eigen = DecompositionFactory_DDRM.eig(a.numRows, true, true);
    if (!eigen.decompose(a)) {
      throw new ArithmeticException("A matrix's eigenvectors could not be found");
    }
    List<Integer> largest =
        IntStream.range(0, a.numRows)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -eigen.getEigenvalue(k).real))
            .toList();
    var vectors = new DMatrixRMaj(a.numRows, count);
    for (int k = 0; k < count; k++) {
      CommonOps_DDRM.insert(eigen.getEigenVector(largest.get(k)), vectors, 0, k);
    }
    return vectors;
  }
}
