package org.feedpilot.sandbox.published;

import java.util.Locale;
import org.feedpilot.engine.numerics.Statistics;
import org.hipparchus.distribution.continuous.TDistribution;

/** A mean over replications and its standard error, which is NaN for one replication. */
record MeanAndError(double mean, double error) {
  static MeanAndError of(double[] values) {
    return new MeanAndError(Statistics.mean(values), Statistics.standardError(values));
  }

  /** Half the width of the 95% confidence interval. */
  double margin(int count) {
    return count < 2 ? 0 : error * new TDistribution(count - 1).inverseCumulativeProbability(0.975);
  }

  /** The two-sided p-value of a t-test that the mean is zero. NaN if nothing varies. */
  double pValue(int count) {
    return error > 0
        ? 2 * new TDistribution(count - 1).cumulativeProbability(-Math.abs(mean / error))
        : Double.NaN;
  }

  /** As the paper prints them: 103.44 (2.50). */
  @Override
  public String toString() {
    String spread = Double.isNaN(error) ? "" : String.format(Locale.ROOT, " (%.2f)", error);
    return String.format(Locale.ROOT, "%.2f", mean) + spread;
  }
}
