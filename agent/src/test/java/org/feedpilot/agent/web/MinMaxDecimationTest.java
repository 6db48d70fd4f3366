package org.feedpilot.agent.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;

class MinMaxDecimationTest {
  private final double[] times = IntStream.range(0, 100_000).mapToDouble(i -> i / 1000.0).toArray();
  private final double[] values = IntStream.range(0, times.length).mapToDouble(Math::sin).toArray();

  @Test
  void aDenseSeriesKeepsItsEndsAndItsSpikes() {
    values[31_415] = 9;
    values[31_416] = -9;
    Series thinned = MinMaxDecimation.of(new Series(times, values), 0, Double.MAX_VALUE);
    assertThat(thinned.size()).isBetween(MinMaxDecimation.SLICES, 2 * MinMaxDecimation.SLICES + 2);
    assertThat(thinned.times()).startsWith(0).endsWith(99.999).contains(31.415, 31.416).isSorted();
  }

  @Test
  void aNarrowRangeKeepsEverySampleAndOneBeyondEachEnd() {
    Series close = MinMaxDecimation.of(new Series(times, values), 10.0005, 10.0025);
    assertThat(close.times()).containsExactly(10, 10.001, 10.002, 10.003);
  }

  @Test
  void anEmptySeriesOrRangeGivesNoSamples() {
    assertThat(MinMaxDecimation.of(Series.EMPTY, 0, 10).isEmpty()).isTrue();
    assertThat(MinMaxDecimation.of(new Series(times, values), 50, 10).isEmpty()).isTrue();
  }
}
