package org.feedpilot.engine.kinetics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.feedpilot.engine.Toy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MidpointAdjointTest {
  /** With many cells the sugar runs out, and the equations are stiff. */
  @ParameterizedTest
  @CsvSource({"1, 5, 0.05", "6, 12, 0.05", "40, 0.05, 0.15"})
  void itIsNearTheExactOne(double cells, double sugar, double share) {
    Kinetics kinetics = Toy.process().kinetics().orElseThrow();
    double[] state = {cells, sugar, 0, 1.2};
    double[] inputs = kinetics.inputs(new double[] {0.03});
    double[] weights = {1, 0.2, 0, 3};
    double[] exact = kinetics.trace(state, inputs, 2, 4, Kinetics.FINE).pullBack(weights)[0];
    double[] rough =
        kinetics
            .withMidpointAdjoint()
            .trace(state, inputs, 2, 4, Kinetics.ROUGH)
            .pullBack(weights)[0];
    double largest = Arrays.stream(exact).map(Math::abs).max().orElseThrow();
    for (int k = 0; k < exact.length; k++) {
      assertThat(rough[k]).isCloseTo(exact[k], within(share * Math.abs(exact[k]) + 1e-3 * largest));
    }
  }
}
