package org.feedpilot.agent.journal.trend;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;

/**
 * Collects a series in any order. NaN is left out, and of two values at one time the later stays.
 *
 * <p>Memory is bounded by decimation: two samples are kept of each group, and the group size
 * doubles whenever the buffer is full.
 */
public final class SeriesAccumulator {
  /** Which two samples of a group are kept. */
  public enum Thinning {
    /** The first and the last, which leaves the noise as it is. */
    EVEN(1 << 17),
    /** The lowest and the highest, so that a plot shows every spike. */
    EXTREMES(1 << 15),
    /** The same, but few enough to store permanently. */
    COARSE_EXTREMES(1 << 12);

    private final int capacity;

    Thinning(int capacity) {
      this.capacity = capacity;
    }
  }

  private final Thinning thinning;
  private double[] times = new double[16];
  private double[] values = new double[16];
  private int size;
  private int groupSize = 2;
  private int inGroup;
  private double last = Double.NaN;

  SeriesAccumulator() {
    this(Thinning.EVEN);
  }

  SeriesAccumulator(Thinning thinning) {
    this.thinning = thinning;
  }

  void add(double hours, double value) {
    if (Double.isNaN(hours) || Double.isNaN(value)) {
      return;
    }
    if (inGroup == 0 && size == thinning.capacity) {
      size = 0;
      for (int i = 0; i < thinning.capacity; i++) {
        put(i % 4, times[i], values[i]);
      }
      groupSize *= 2;
    }
    put(inGroup, hours, value);
    inGroup = (inGroup + 1) % groupSize;
    last = value;
  }

  void addIfChanged(double hours, double value) {
    if (value != last) {
      add(hours, value);
    }
  }

  private void put(int placeInGroup, double hours, double value) {
    if (placeInGroup >= 2) {
      if (thinning != Thinning.EVEN && between(value, values[size - 2], values[size - 1])) {
        return;
      } else if (thinning != Thinning.EVEN && between(values[size - 2], values[size - 1], value)) {
        times[size - 2] = times[size - 1];
        values[size - 2] = values[size - 1];
      }
      size--;
    } else if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    times[size] = hours;
    values[size++] = value;
  }

  private static boolean between(double value, double a, double b) {
    return value >= Math.min(a, b) && value <= Math.max(a, b);
  }

  Series series() {
    IntStream indices = IntStream.range(0, size);
    if (IntStream.range(1, size).anyMatch(i -> times[i] < times[i - 1])) {
      indices = indices.boxed().sorted(Comparator.comparingDouble(i -> times[i])).mapToInt(i -> i);
    }
    int[] order = indices.toArray();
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
