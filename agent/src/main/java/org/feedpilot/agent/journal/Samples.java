package org.feedpilot.agent.journal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;

/**
 * Gathers a series in any order. NaN is left out, and of two values at one time the later stays.
 */
final class Samples {
  private double[] times = new double[16];
  private double[] values = new double[16];
  private int size;

  void add(double hours, double value) {
    if (Double.isNaN(hours) || Double.isNaN(value)) {
      return;
    }
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    times[size] = hours;
    values[size++] = value;
  }

  void addIfChanged(double hours, double value) {
    if (size == 0 || value != values[size - 1]) {
      add(hours, value);
    }
  }

  Series series() {
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> times[i]))
            .mapToInt(i -> i)
            .toArray();
    int[] kept =
        IntStream.range(0, size)
            .filter(k -> k == size - 1 || times[order[k + 1]] > times[order[k]])
            .map(k -> order[k])
            .toArray();
    return new Series(
        IntStream.of(kept).mapToDouble(i -> times[i]).toArray(),
        IntStream.of(kept).mapToDouble(i -> values[i]).toArray());
  }
}
