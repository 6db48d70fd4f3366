package org.feedpilot.agent.web;

import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;

/** Thins a series for drawing. It keeps the extremes of each slice of time, so no spike is lost. */
public final class MinMaxDecimation {
  /** About as many as a wide chart has pixels across. */
  public static final int SLICES = 600;

  private MinMaxDecimation() {}

  /** The samples between two hours and their neighbour on each side: at most 2 * SLICES + 2. */
  public static Series of(Series series, double from, double to) {
    double[] times = series.times();
    double[] values = series.values();
    int first = Math.max(0, series.indexAt(from));
    int last = Math.min(series.size() - 1, series.indexAt(to) + 1);
    int[] kept =
        last - first < 2 * SLICES
            ? IntStream.rangeClosed(first, last).toArray()
            : extremes(times, values, first, last);
    return new Series(
        IntStream.of(kept).mapToDouble(i -> times[i]).toArray(),
        IntStream.of(kept).mapToDouble(i -> values[i]).toArray());
  }

  private static int[] extremes(double[] times, double[] values, int first, int last) {
    double width = (times[last] - times[first]) / SLICES;
    IntStream.Builder kept = IntStream.builder().add(first);
    int i = first + 1;
    while (i < last) {
      int slice = (int) ((times[i] - times[first]) / width);
      int low = i;
      int high = i;
      for (; i < last && (int) ((times[i] - times[first]) / width) == slice; i++) {
        low = values[i] < values[low] ? i : low;
        high = values[i] > values[high] ? i : high;
      }
      kept.add(Math.min(low, high)).add(Math.max(low, high));
    }
    return kept.add(last).build().distinct().toArray();
  }
}
