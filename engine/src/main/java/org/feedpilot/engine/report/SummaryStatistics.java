package org.feedpilot.engine.report;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.document.Numbers;

/** Summaries of numbers, as a report gives them. Values that are not finite are left out. */
final class SummaryStatistics {
  static final String HOURS = "batch time, h";

  /** Nine in ten normal values lie within so many standard deviations. */
  static final double Z90 = 1.6449;

  private SummaryStatistics() {}

  /** Three significant digits, or a dash. */
  static String text(double value) {
    return Double.isFinite(value) ? Numbers.text(value, 3).replaceFirst("^-", "−") : "–";
  }

  static String percent(double share) {
    return Double.isFinite(share) ? Math.round(100 * share) + "%" : "–";
  }

  /** The range that holds nine in ten of the values. */
  static String middle90(double[] values) {
    return text(quantile(values, 0.05)) + " to " + text(quantile(values, 0.95));
  }

  static double mean(double[] values) {
    return finite(values).average().orElse(Double.NaN);
  }

  static double rootMeanSquare(double[] values) {
    return Math.sqrt(finite(values).map(value -> value * value).average().orElse(Double.NaN));
  }

  static double sd(double[] values) {
    double mean = mean(values);
    return rootMeanSquare(finite(values).map(value -> value - mean).toArray());
  }

  static double quantile(double[] values, double share) {
    double[] sorted = finite(values).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(int) Math.round(share * (sorted.length - 1))];
  }

  static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }

  private static DoubleStream finite(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite);
  }
}
