package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Sampled;
import org.junit.jupiter.api.Test;

class SampleClockTest {
  private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");

  private final SampleClock clock = new SampleClock(Clock.fixed(NOW, ZoneOffset.UTC));

  @Test
  void aSampleIsDatedByThePlantsClockAtAnySpeed() {
    for (int second = 0; second <= 10_000; second++) {
      mark(second, second / 100.0);
    }

    assertThat(hoursOf(3000, 10_000)).isCloseTo(70, within(1e-9));
  }

  @Test
  void beforeTheAgentCameAnHourIsAnHour() {
    mark(0, 50);

    assertThat(hoursOf(7200, 0)).isEqualTo(48);
  }

  private void mark(int second, double hours) {
    clock.date(
        List.of(new Signal.BatchStatus("b", Signal.BatchState.RUNNING, hours)), 1000L * second);
  }

  private double hoursOf(int ageSeconds, int second) {
    var drawn = new Sampled.At(NOW.minusSeconds(ageSeconds));
    Signal assay = new Signal.Reading("oil", 1, Signal.Quality.GOOD, drawn);
    var dated = (Signal.Reading) clock.date(List.of(assay), 1000L * second).get(0);
    return ((Sampled.AtHours) dated.sampled()).hours();
  }
}
