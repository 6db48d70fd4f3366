package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;

class BoxQuadraticTest {
  @Test
  void theSolutionMeetsTheKuhnTuckerConditions() {
    var random = new Random(1);
    for (int trial = 0; trial < 50; trial++) {
      var a = Matrices.gram(RandomMatrices_DDRM.rectangle(12, 8, -1, 1, random));
      CommonOps_DDRM.addEquals(a, CommonOps_DDRM.identity(8));
      double[] b = random.doubles(8, -6, 6).toArray();
      double[] low = IntStream.range(0, 8).mapToDouble(k -> k % 2 == 0 ? 0 : -1).toArray();
      double[] high = IntStream.range(0, 8).mapToDouble(k -> k == 3 ? 0 : 1).toArray();

      double[] x = BoxQuadratic.solve(a, b, low, high);

      double[] slope = Vectors.plus(b, -1, Matrices.product(a, x));
      for (int k = 0; k < 8; k++) {
        double projected = Math.max(low[k], Math.min(high[k], x[k] + slope[k]));
        assertThat(x[k]).isCloseTo(projected, within(1e-9));
      }
    }
  }
}
