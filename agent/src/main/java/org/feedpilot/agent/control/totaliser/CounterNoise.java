package org.feedpilot.agent.control.totaliser;

import java.util.Arrays;

/**
 * Estimates a counter's noise and resolution from its latest changes. They are medians, so a
 * zeroing or a bottle change does not move them.
 */
final class CounterNoise {
  private static final int KEPT = 32;
  private static final int LEAST = 5;

  /**
   * For white noise, the median distance of a value from the line through its neighbours, in sd.
   */
  private static final double MEDIAN_RESIDUAL = 0.83;

  /** The latest values of one statistic, and their quantiles once there are enough. */
  private static final class Window {
    private final double[] values = new double[KEPT];
    private double[] sorted = {};
    private long count;

    void add(double value) {
      values[(int) (count++ % KEPT)] = value;
      sorted = Arrays.copyOf(values, (int) Math.min(count, KEPT));
      Arrays.sort(sorted);
    }

    double quantile(double share, double otherwise) {
      return count < LEAST ? otherwise : sorted[(int) (share * (sorted.length - 1))];
    }
  }

  private final Window residuals = new Window();
  private final Window rises = new Window();
  private CounterSample older = CounterSample.NONE;
  private CounterSample latest = CounterSample.NONE;

  void add(CounterSample sample) {
    if (sample.value() == latest.value()) {
      return;
    }
    if (sample.value() > latest.value()) {
      rises.add(sample.value() - latest.value());
    }
    if (!Double.isNaN(older.value())) {
      double line = older.value() + sample.slopeFrom(older) * (latest.hours() - older.hours());
      residuals.add(Math.abs(latest.value() - line));
    }
    older = latest;
    latest = sample;
  }

  /** The standard deviation of a reading, or 0 until it is known. */
  double sd() {
    return residuals.quantile(0.5, 0) / MEDIAN_RESIDUAL;
  }

  /** How far the counter usually rises at once: it may count in steps, or be updated seldom. */
  double step(double untilKnown) {
    return rises.quantile(0.5, untilKnown);
  }

  /** Its smallest rise, by which its last digit may flicker, or 0 until that is known. */
  double resolution() {
    return rises.quantile(0, 0);
  }
}
