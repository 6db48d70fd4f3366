package org.feedpilot.engine.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MechanismTest {
  @ParameterizedTest
  @ValueSource(doubles = {-3, 0.02, 1, 7, 60})
  void eachFeaturesSlopeIsItsDerivative(double state) {
    var scales = new StateScales(new double[] {4}, new double[] {9});
    RemainderFeatures above = RemainderFeatures.at(0.3, new double[] {state + 1e-6}, scales);
    RemainderFeatures below = RemainderFeatures.at(0.3, new double[] {state - 1e-6}, scales);
    double[] slopes = RemainderFeatures.at(0.3, new double[] {state}, scales).slopes();
    for (int f :
        state > 0
            ? List.of(
                RemainderFeatures.level(0),
                RemainderFeatures.spent(0),
                RemainderFeatures.gone(0),
                RemainderFeatures.excess(0),
                RemainderFeatures.glut(0))
            : List.of(
                RemainderFeatures.level(0),
                RemainderFeatures.excess(0),
                RemainderFeatures.glut(0))) {
      assertThat(slopes[f]).isCloseTo((above.values()[f] - below.values()[f]) / 2e-6, within(1e-6));
    }
  }

  @Test
  void aRateSlowsItsReactionByFallingAndAYieldThatDividesByRising() {
    Bioprocess process = Toy.process();
    double[][] states = InitialPlans.simulate(process, process.recipe());
    var directions =
        new InhibitionDirections(
            process, StateScales.of(process, List.of(), states), process.recipe(), states);
    List<String> inputs =
        MechanismInputs.of(process).stream().map(MechanismInputs.Input::name).toList();
    assertThat(directions.slowing(inputs.indexOf("mu_max"))).isEqualTo(-1);
    assertThat(directions.slowing(inputs.indexOf("yield"))).isEqualTo(1);
  }
}
