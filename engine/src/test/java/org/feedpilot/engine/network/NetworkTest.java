package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleSupplier;
import org.feedpilot.engine.FiniteDifferences;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.RandomVariates;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 60})
  void itsJacobiansMatchFiniteDifferencesWithAndWithoutAShortfall(double sugar) {
    Network network = Tank.starving(Tank.PROCESS, new RandomVariates(Seeds.stream(5)));
    double[] state = {sugar, 200};
    double[] feed = {1};
    Transition step = network.advance(state, feed, 2.25, 3);
    assertThat(step.state()[0] == 0).isEqualTo(sugar < 1);
    for (int k = 0; k < 2; k++) {
      int row = k;
      DoubleSupplier next = () -> network.advance(state, feed, 2.25, 3).state()[row];
      FiniteDifferences.assertGradient(step.byState().get2DData()[k], state, next);
      FiniteDifferences.assertGradient(step.byAction().get2DData()[k], feed, next);
    }
  }
}
