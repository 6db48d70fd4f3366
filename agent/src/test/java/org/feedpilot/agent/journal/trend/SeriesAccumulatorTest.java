package org.feedpilot.agent.journal.trend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class SeriesAccumulatorTest {
  @Test
  void aWeekOfReadingsIsThinnedEvenlyAndKeepsItsSpikes() {
    var samples = new SeriesAccumulator(SeriesAccumulator.Thinning.EXTREMES);
    for (int second = 0; second < 600_000; second++) {
      samples.add(second, second == 1234 ? 99 : Math.sin(second));
    }

    var series = samples.series();

    assertThat(series.size()).isBetween(1 << 14, 1 << 15);
    assertThat(series.held(1234)).isEqualTo(99);
    assertThat(series.indexAt(300_000)).isCloseTo(series.size() / 2, within(2));
  }
}
