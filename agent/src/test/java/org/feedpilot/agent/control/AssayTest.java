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
    var reactor = new ControllerFixture(ADVISORY).runTo(2);

    assertSays(reactor.order(new Order.Assay(name, value, 1)), atFirst);
    assertSays(reactor.order(new Order.Assay(name, value, 1, true)), verified);
  }

  private static void assertSays(String refusal, String words) {
    assertThat(refusal).contains(words);
    assertThat(refusal.isEmpty()).isEqualTo(words.isEmpty());
  }

  @Test
  void aVoidedAssayLeavesNoTraceInTheEstimate() {
    var reactor = new ControllerFixture(ADVISORY);
    reactor.shows.put("product", Double.NaN);
    double before = reactor.runTo(4).estimate(1);
    reactor.order(new Order.Assay("product", 3.2, 2));
    assertThat(reactor.estimate(1)).isNotEqualTo(before);

    assertThat(reactor.order(new Order.VoidAssay("product", 3))).contains("no assay");
    assertThat(reactor.order(new Order.VoidAssay("product", 2))).isEmpty();

    assertThat(reactor.estimate(1)).isEqualTo(before);
    assertThat(reactor.status().assays().all()).isEmpty();
  }

  @Test
  void anImpossibleResultFromALinkIsIgnoredWithAnAlarm() {
    var reactor = new ControllerFixture(ADVISORY).runTo(4);

    reactor.receive(
        new Signal.Reading("sugar", 1e9, Signal.Quality.GOOD, new Signal.Sampled.AtHours(2)));

    assertThat(reactor.runTo(4.5).alarms()).containsExactly("assay:sugar MEDIUM");
    assertThat(reactor.status().assays().all()).isEmpty();
  }
}
