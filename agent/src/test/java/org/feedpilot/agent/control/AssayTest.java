package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.agent.control.Mode.ADVISORY;

import org.feedpilot.connectors.Signal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssayTest {
  @ParameterizedTest
  @CsvSource({
    "sugar, 1e300, cannot be, cannot be",
    "sugar, 2500, cannot be, cannot be",
    "volume, 1040, cannot be, cannot be",
    "sugar, 1250, Is sugar really 1250 g/L?, ''",
    "sugar, 125, Is sugar really, ''",
    "sugar, 0.125, Is sugar really, ''",
    "sugar, 12.5, '', ''"
  })
  void theImpossibleIsRefusedAndTheImplausibleMustBeVerified(
      String name, double value, String atFirst, String verified) {
    var bench = new ControllerFixture(ADVISORY).runTo(2);

    assertSays(bench.order(new Order.Assay(name, value, 1)), atFirst);
    assertSays(bench.order(new Order.Assay(name, value, 1, true)), verified);
  }

  private static void assertSays(String refusal, String words) {
    assertThat(refusal).contains(words);
    assertThat(refusal.isEmpty()).isEqualTo(words.isEmpty());
  }

  @Test
  void aVoidedAssayLeavesNoTraceInTheEstimate() {
    var bench = new ControllerFixture(ADVISORY);
    bench.shows.put("product", Double.NaN);
    double before = bench.runTo(4).estimate(1);
    bench.order(new Order.Assay("product", 3.2, 2));
    assertThat(bench.estimate(1)).isNotEqualTo(before);

    assertThat(bench.order(new Order.VoidAssay("product", 3))).contains("no assay");
    assertThat(bench.order(new Order.VoidAssay("product", 2))).isEmpty();

    assertThat(bench.estimate(1)).isEqualTo(before);
    assertThat(bench.status().assays().all()).isEmpty();
  }

  @Test
  void anImpossibleResultFromALinkIsIgnoredWithAnAlarm() {
    var bench = new ControllerFixture(ADVISORY).runTo(4);

    bench.hear(
        new Signal.Reading("sugar", 1e9, Signal.Quality.GOOD, new Signal.Sampled.AtHours(2)));

    assertThat(bench.runTo(4.5).alarms()).containsExactly("assay:sugar MEDIUM");
    assertThat(bench.status().assays().all()).isEmpty();
  }
}
