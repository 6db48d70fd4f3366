package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** Each sensor's noise: sd² = (relative × level)² + absolute². */
public record SensorNoise(double[] relative, double[] absolute) {
  private static final double LEAST_ABSOLUTE = 0.005;

  /** What the process file says. */
  public static SensorNoise stated(Bioprocess process, StateScales scales) {
    int n = process.states().size();
    var sensors = new SensorNoise(new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      State state = process.states().get(i);
      sensors.relative[i] = state.noise();
      // Without some absolute noise, a reading of a spent substrate would outweigh all the others.
      double least = LEAST_ABSOLUTE * scales.size()[i];
      sensors.absolute[i] =
          state.start() == 0 ? least : Math.min(least, 0.05 * Math.abs(state.start()));
    }
    return sensors;
  }

  /** Each sensor's noise, times its factor. */
  public SensorNoise times(double[] factors) {
    return new SensorNoise(Vectors.times(relative, factors), Vectors.times(absolute, factors));
  }

  public double sd(int state, double level) {
    double part = relative[state] * level;
    return Math.sqrt(part * part + absolute[state] * absolute[state]);
  }
}
