package org.feedpilot.engine.series;

import java.util.Arrays;

/**
 * Values at rising times, in hours. Beyond either end the nearest value holds, and an empty series
 * gives NaN. The arrays are shared: do not change them.
 */
public record Series(double[] times, double[] values) {
  /** Times closer than this, in hours, are the same moment. */
  public static final double INSTANT = 1e-7;

  public static final Series EMPTY = new Series(new double[0], new double[0]);

  public Series {
    if (times.length != values.length) {
      throw new IllegalArgumentException("Each time needs one value");
    }
  }

  /** One value, from hour 0 on. */
  public static Series constant(double value) {
    return new Series(new double[] {0}, new double[] {value});
  }

  public int size() {
    return times.length;
  }

  public boolean isEmpty() {
    return times.length == 0;
  }

  /** The index of the last time at or before {@code hours}, or -1. */
  public int indexAt(double hours) {
    int found = Arrays.binarySearch(times, hours + INSTANT);
    return found >= 0 ? found : -found - 2;
  }

  /** The first time after {@code hours}, or infinity. */
  public double nextTime(double hours) {
    int next = indexAt(hours) + 1;
    return next < size() ? times[next] : Double.POSITIVE_INFINITY;
  }

  /** The latest value. */
  public double held(double hours) {
    return isEmpty() ? Double.NaN : values[Math.max(0, indexAt(hours))];
  }

  /** The value on the straight line between the neighbouring times. */
  public double interpolated(double hours) {
    int i = indexAt(hours);
    return i < 0 || hours - times[i] < INSTANT
        ? held(hours)
        : values[i] + slope(hours) * (hours - times[i]);
  }

  /** The slope of that line just after {@code hours}. */
  public double slope(double hours) {
    int i = indexAt(hours);
    return i < 0 || i == size() - 1 ? 0 : (values[i + 1] - values[i]) / (times[i + 1] - times[i]);
  }

  /** The sum of the values from one hour up to, but not at, another. */
  public double sum(double from, double to) {
    double sum = 0;
    for (int i = indexAt(from - 2 * INSTANT) + 1; i < size() && times[i] < to - INSTANT; i++) {
      sum += values[i];
    }
    return sum;
  }

  /** The entries from one hour up to, but not at, another. */
  public Series between(double from, double to) {
    int first = indexAt(from - 2 * INSTANT) + 1;
    int end = Math.max(first, indexAt(to - 2 * INSTANT) + 1);
    return new Series(
        Arrays.copyOfRange(times, first, end), Arrays.copyOfRange(values, first, end));
  }

  /** The time average of the held values. */
  public double mean(double from, double to) {
    if (nextTime(from) >= to - INSTANT) {
      return held(from);
    }
    double sum = 0;
    double t = from;
    for (int i = indexAt(from); t < to; i++) {
      double next = i + 1 < size() ? Math.min(to, times[i + 1]) : to;
      sum += values[Math.max(0, i)] * (next - t);
      t = next;
    }
    return sum / (to - from);
  }
}
