package org.feedpilot.engine.report;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;

/** A linear scale from values to pixels, with ticks at round numbers. */
record Axis(double low, double high, double step, double fromPixel, double toPixel) {
  private static final int MOST_INTERVALS = 6;

  /** Covers the finite values. If {@code rounded}, it also begins and ends on a tick. */
  static Axis over(DoubleStream values, boolean rounded, double fromPixel, double toPixel) {
    DoubleSummaryStatistics range = values.filter(Double::isFinite).summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    if (high - low <= 1e-9 * Math.abs(high) + 1e-100) {
      double margin = Math.abs(high) < 1e-90 ? 1 : Math.abs(high) / 10;
      low -= margin;
      high += margin;
    }
    double least = (high - low) / MOST_INTERVALS;
    double power = StrictMath.pow(10, Math.floor(StrictMath.log10(least)));
    double step =
        DoubleStream.of(1, 2, 5)
            .map(m -> m * power)
            .filter(s -> s >= least)
            .min()
            .orElse(10 * power);
    if (rounded) {
      low = step * Math.floor(low / step + 0.02);
      high = step * Math.ceil(high / step - 0.02);
    }
    return new Axis(low, high, step, fromPixel, toPixel);
  }

  /** The pixel, to a tenth. */
  String at(double value) {
    double pixel = fromPixel + (value - low) / (high - low) * (toPixel - fromPixel);
    return Numbers.text(Math.rint(10 * pixel) / 10);
  }

  double[] ticks() {
    double first = Math.ceil(low / step - 1e-9);
    return IntStream.rangeClosed(0, (int) (Math.floor(high / step + 1e-9) - first))
        .mapToDouble(i -> Numbers.round((first + i) * step, 12))
        .toArray();
  }
}
