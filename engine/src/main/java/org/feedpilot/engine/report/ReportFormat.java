package org.feedpilot.engine.report;

import java.util.Arrays;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Statistics;

/** The formats and constants that a report's sections share. */
final class ReportFormat {
  static final String HOURS = "batch time, h";

  /** Nine in ten normal values lie within so many standard deviations. */
  static final double Z90 = 1.6449;

  private ReportFormat() {}

  /** Three significant digits, or a dash. */
  static String text(double value) {
    return Double.isFinite(value) ? Numbers.text(value, 3).replaceFirst("^-", "−") : "–";
  }

  static String percent(double share) {
    return Double.isFinite(share) ? Math.round(100 * share) + "%" : "–";
  }

  /** The range that holds nine in ten of the values. */
  static String middle90(double[] values) {
    return text(Statistics.quantile(values, 0.05))
        + " to "
        + text(Statistics.quantile(values, 0.95));
  }

  static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }
}
