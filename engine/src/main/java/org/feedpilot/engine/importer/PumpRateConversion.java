package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/** Turns what a lab recorded of a pump into rates that each hold until the next. */
final class PumpRateConversion {
  /** Readings are dense when a step has at least so many, on average. */
  private static final int DENSE = 2;

  /** A total that falls by more than this share of its range was reset. Less is noise. */
  private static final double RESET = 0.05;

  private PumpRateConversion() {}

  /**
   * Sparse readings are interpolated at each time of the grid. Dense ones conserve the amount: each
   * interval gets the mean of its two ends.
   */
  static Series sampled(TimedValues readings, Grid grid, double end) {
    double[] rates = readings.values();
    int last = readings.size() - 1;
    double step = grid.end() / grid.steps();
    if (last > 0 && last >= DENSE * (readings.last() - readings.first()) / step) {
      for (int i = 0; i < last; i++) {
        rates[i] = (rates[i] + rates[i + 1]) / 2;
      }
      return readings.series();
    }
    double[] times =
        Arrays.stream(grid.extendedTo(end).times()).filter(t -> t == 0 || t < end).toArray();
    return new Series(times, Arrays.stream(times).map(readings.series()::interpolated).toArray());
  }

  /** Whether a total runs the wrong way, as the weight of a feed bottle does. */
  static boolean falls(TimedValues totals) {
    double[] v = totals.values();
    return IntStream.range(1, v.length).mapToDouble(i -> Math.signum(v[i] - v[i - 1])).sum() < 0
        && v[v.length - 1] < v[0];
  }

  /**
   * rate[i] = (total[i+1] - total[i]) / (t[i+1] - t[i]). From the last reading on it is 0, unless
   * the feed {@code goesOn}: a batch that ends is not one whose feed was cut.
   */
  static Series cumulative(TimedValues totals, boolean goesOn, Consumer<String> repairs) {
    double[] times = totals.times();
    double[] rates = increments(totals, repairs).values();
    int last = times.length - 1;
    for (int i = 0; i < last; i++) {
      rates[i] = rates[i + 1] / (times[i + 1] - times[i]);
    }
    rates[last] = 0;
    return new TimedValues(times, rates).where(i -> i == 0 || i < last || !goesOn).series();
  }

  /**
   * What each reading of a total adds to the one before. The first adds to 0, if it is above that.
   */
  static TimedValues increments(TimedValues totals, Consumer<String> repairs) {
    double[] total = totals.values();
    var range = Arrays.stream(total).summaryStatistics();
    double[] added = new double[total.length];
    added[0] = Math.max(0, total[0]);
    double high = total[0];
    for (int i = 1; i < total.length; i++) {
      boolean recovers = i + 1 < total.length && total[i + 1] >= high;
      if (high - total[i] > RESET * (range.getMax() - range.getMin()) && !recovers) {
        repairs.accept("fell far, and was taken to have been reset");
        boolean fromZero = total[i] >= 0 && total[i] < high / 2;
        high = fromZero ? 0 : total[i];
      } else if (total[i] < high) {
        repairs.accept("dipped, which was taken as noise");
      }
      added[i] = Math.max(0, total[i] - high);
      high = Math.max(high, total[i]);
    }
    return new TimedValues(totals.times(), added);
  }
}
