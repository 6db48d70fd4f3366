package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatricesTest {
  @ParameterizedTest
  @CsvSource({"6, 40, 24", "1, 1, 1", "0, 3, 2", "3, 0, 2", "3, 2, 0"})
  void theProductsByRowsAreThePlainOnes(int rows, int inner, int columns) {
    var random = new Random(1);
    DMatrixRMaj a = RandomMatrices_DDRM.rectangle(rows, inner, -1, 1, random);
    DMatrixRMaj b = RandomMatrices_DDRM.rectangle(inner, columns, -1, 1, random);

    
    assertAlike(Matrices.gram(a), Matrices.product(Matrices.transposed(a), a));
  }

  private static void assertAlike(DMatrixRMaj fast, DMatrixRMaj plain) {
    assertThat(MatrixFeatures_DDRM.isEquals(fast, plain, 1e-12)).isTrue();
  }
}
