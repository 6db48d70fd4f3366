package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeadingEigenvectorsTest {
  @ParameterizedTest
  @CsvSource({"60, 60, 5", "60, 7, 5", "60, 3, 5", "60, 0, 5", "4, 4, 5", "1, 1, 5"})
  void theyAreOrthonormalAndHaveTheGreatestEigenvaluesInOrder(int size, int rank, int most) {
    double[] values =
        IntStream.range(0, size).mapToDouble(k -> k < rank ? Math.pow(0.5, k) : 0).toArray();
    DMatrixRMaj a = RandomMatrices_DDRM.symmetricWithEigenvalues(size, new Random(1), values);

    DMatrixRMaj vectors = LeadingEigenvectors.of(a, most);

    assertThat(vectors.numCols).isEqualTo(Math.min(size, most));
    assertThat(MatrixFeatures_DDRM.isIdentity(Matrices.gram(vectors), 1e-9)).isTrue();
    DMatrixRMaj projected =
        Matrices.product(Matrices.transposed(vectors), Matrices.product(a, vectors));
    for (int k = 0; k < vectors.numCols; k++) {
      assertThat(projected.get(k, k)).isCloseTo(values[k], within(1e-8));
    }
  }
}
