package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.mult.MatrixMatrixMult_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatricesTest {
  @ParameterizedTest
  @CsvSource({"6, 40, 24", "7, 13, 5", "1, 1, 1", "0, 3, 2", "3, 0, 2", "3, 2, 0"})
  void theProductsByRowsAreThePlainOnes(int rows, int inner, int columns) {
    var random = new Random(1);
    DMatrixRMaj a = RandomMatrices_DDRM.rectangle(rows, inner, -1, 1, random);
    DMatrixRMaj b = RandomMatrices_DDRM.rectangle(inner, columns, -1, 1, random);

    double[] x = RandomMatrices_DDRM.rectangle(inner, 1, -1, 1, random).data;
    Arrays.fill(a.data, 0, Math.min(9, a.data.length), 0);

    assertAlike(Matrices.product(a, b), plain(a, b));
    assertAlike(Matrices.gram(a), plain(Matrices.transposed(a), a));
    assertAlike(
        DMatrixRMaj.wrap(rows, 1, Matrices.product(a, x)), plain(a, DMatrixRMaj.wrap(inner, 1, x)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 11})
  void aCholeskyFactorTimesItsInverseIsTheIdentity(int size) {
    var root = new Cholesky(RandomMatrices_DDRM.symmetricPosDef(size, new Random(1)));

    assertAlike(root.forward(root.lower), CommonOps_DDRM.identity(size));
  }

  private static DMatrixRMaj plain(DMatrixRMaj a, DMatrixRMaj b) {
    var product = new DMatrixRMaj(a.numRows, b.numCols);
    MatrixMatrixMult_DDRM.mult_small(a, b, product);
    return product;
  }

  private static void assertAlike(DMatrixRMaj fast, DMatrixRMaj plain) {
    assertThat(MatrixFeatures_DDRM.isEquals(fast, plain, 1e-12)).isTrue();
  }
}
