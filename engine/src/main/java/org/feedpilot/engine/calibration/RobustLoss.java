package org.feedpilot.engine.calibration;

import java.util.List;
import org.feedpilot.engine.hybrid.SensorNoise;

/** The likelihood of a residual, with heavy tails, and the sensors' noise that maximises it. */
final class RobustLoss {
  /** Beyond this many standard deviations, a residual's influence fades. */
  private static final double OUTLIER = 3;

  private static final double PRIOR_READINGS = 3;

  private RobustLoss() {}

  /** Minus the log likelihood of a residual of z standard deviations, with heavy tails. */
  static double cost(double z) {
    double size = Math.abs(z);
    return size <= OUTLIER ? 0.5 * z * z : OUTLIER * OUTLIER * (0.5 + Math.log(size / OUTLIER));
  }

  /** The weight that gives least squares the same gradient. */
  static double weight(double z) {
    return Math.min(1, OUTLIER * OUTLIER / (z * z));
  }

  /**
   * One fixed-point step towards the likeliest two parts of each variance. Residuals are first
   * multiplied by {@code inflation}, because the fit has used up some of their freedom.
   */
  static SensorNoise revised(
      SensorNoise now, SensorNoise stated, List<BatchFit> fits, double inflation) {
    int n = now.relative().length;
    double[][] squares = new double[2][n];
    double[][] counts = new double[2][n];
    for (BatchFit fit : fits) {
      for (int k = 0; k < fit.samples.size(); k++) {
        int i = fit.samples.get(k).sensor();
        double sd = now.sd(i, fit.predicted[k]);
        double z = (fit.samples.get(k).value() - fit.predicted[k]) / sd;
        double share = now.absolute()[i] * now.absolute()[i] / (sd * sd);
        for (int part = 0; part < 2; part++, share = 1 - share) {
          squares[part][i] += share * inflation * weight(z) * z * z;
          counts[part][i] += share;
        }
      }
    }
    var next = new SensorNoise(new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      next.absolute()[i] =
          Math.max(
              stated.absolute()[i],
              blend(now.absolute()[i], squares[0][i], counts[0][i], stated.absolute()[i]));
      next.relative()[i] =
          blend(now.relative()[i], squares[1][i], counts[1][i], stated.relative()[i]);
    }
    return next;
  }

  private static double blend(double sd, double squares, double count, double stated) {
    return Math.sqrt(
        (sd * sd * squares + PRIOR_READINGS * stated * stated) / (count + PRIOR_READINGS));
  }
}
