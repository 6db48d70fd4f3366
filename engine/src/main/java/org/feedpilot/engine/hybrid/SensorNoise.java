package org.feedpilot.engine.hybrid;

import java.util.List;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** Each sensor's noise: sd² = (relative × level)² + absolute². */
record SensorNoise(double[] relative, double[] absolute) {
  /** Beyond this many standard deviations, a residual's pull fades. */
  private static final double OUTLIER = 3;

  private static final double PRIOR_READINGS = 3;
  private static final double LEAST_ABSOLUTE = 0.005;

  /** What the process file says. */
  static SensorNoise stated(Bioprocess process, StateScales ranges) {
    int n = process.states().size();
    var sensors = new SensorNoise(new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      State state = process.states().get(i);
      sensors.relative[i] = state.noise();
      // Without some absolute noise, a reading of a spent substrate would outweigh all the others.
      double least = LEAST_ABSOLUTE * ranges.size()[i];
      sensors.absolute[i] =
          state.start() == 0 ? least : Math.min(least, 0.05 * Math.abs(state.start()));
    }
    return sensors;
  }

  /** Each sensor's noise, times its factor. */
  SensorNoise times(double[] factors) {
    return new SensorNoise(Matrices.times(relative, factors), Matrices.times(absolute, factors));
  }

  double sd(int state, double level) {
    double part = relative[state] * level;
    return Math.sqrt(part * part + absolute[state] * absolute[state]);
  }

  /** Minus the log likelihood of a residual of z standard deviations, with heavy tails. */
  static double cost(double z) {
    double size = Math.abs(z);
    return size <= OUTLIER ? 0.5 * z * z : OUTLIER * OUTLIER * (0.5 + Math.log(size / OUTLIER));
  }

  /** The weight that gives least squares the same pull. */
  static double weight(double z) {
    return Math.min(1, OUTLIER * OUTLIER / (z * z));
  }

  /**
   * One fixed-point step towards the likeliest two parts of each variance. Residuals are first
   * widened by {@code inflation}, because the fit has used up some of their freedom.
   */
  SensorNoise revised(SensorNoise stated, List<BatchFit> fits, double inflation) {
    int n = relative.length;
    double[][] squares = new double[2][n];
    double[][] counts = new double[2][n];
    for (BatchFit fit : fits) {
      for (int k = 0; k < fit.samples.size(); k++) {
        int i = fit.samples.get(k).state();
        double sd = sd(i, fit.predicted[k]);
        double z = (fit.samples.get(k).value() - fit.predicted[k]) / sd;
        double share = absolute[i] * absolute[i] / (sd * sd);
        for (int part = 0; part < 2; part++, share = 1 - share) {
          squares[part][i] += share * inflation * weight(z) * z * z;
          counts[part][i] += share;
        }
      }
    }
    var next = new SensorNoise(new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      next.absolute[i] =
          Math.max(
              stated.absolute[i],
              blend(absolute[i], squares[0][i], counts[0][i], stated.absolute[i]));
      next.relative[i] = blend(relative[i], squares[1][i], counts[1][i], stated.relative[i]);
    }
    return next;
  }

  private static double blend(double sd, double squares, double count, double stated) {
    return Math.sqrt(
        (sd * sd * squares + PRIOR_READINGS * stated * stated) / (count + PRIOR_READINGS));
  }
}
