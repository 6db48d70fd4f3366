package org.feedpilot.engine.calibration;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.hybrid.SensorNoise;

/**
 * Residuals that persist from one reading to the next are not independent evidence. Counted as
 * such, a real culture's process noise would prove effects that are not there.
 */
final class ResidualAutocorrelation {
  /** A correlation counts only for what it exceeds chance by, in standard errors. */
  private static final double CHANCE = 1;

  private static final double HIGHEST = 0.9;

  private ResidualAutocorrelation() {}

  /** For each sensor, the factor by which that widens the error of a mean of its readings. */
  static double[] inflation(List<BatchFit> fits, SensorNoise sensors) {
    int n = sensors.relative().length;
    double[] products = new double[n];
    double[] squares = new double[n];
    int[] pairs = new int[n];
    for (BatchFit fit : fits) {
      double[] before = new double[n];
      Arrays.fill(before, Double.NaN);
      for (int k = 0; k < fit.samples.size(); k++) {
        int i = fit.samples.get(k).sensor();
        double z =
            (fit.samples.get(k).value() - fit.predicted[k]) / sensors.sd(i, fit.predicted[k]);
        z *= Math.sqrt(RobustLoss.weight(z));
        if (!Double.isNaN(before[i])) {
          products[i] += z * before[i];
          squares[i] += (z * z + before[i] * before[i]) / 2;
          pairs[i]++;
        }
        before[i] = z;
      }
    }
    double[] inflation = new double[n];
    for (int i = 0; i < n; i++) {
      double seen = squares[i] > 0 ? products[i] / squares[i] - CHANCE / Math.sqrt(pairs[i]) : 0;
      double correlation = Math.max(0, Math.min(HIGHEST, seen));
      inflation[i] = Math.sqrt((1 + correlation) / (1 - correlation));
    }

    return inflation;
  }
}
