package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Each sensor's noise: sd² = (relative × level)² + absolute². In calibration, the measurements
 * follow the states.
 */
public record SensorNoise(double[] relative, double[] absolute) {
  private static final double LEAST_ABSOLUTE = 0.005;

  /** What the process file says. */
  public static SensorNoise stated(Bioprocess process, StateScales scales) {
    int n = process.states().size();
    int all = process.sensorNames().size();
    var sensors = new SensorNoise(new double[all], new double[all]);
    for (int i = 0; i < n; i++) {
      State state = process.states().get(i);
      sensors.relative[i] = state.noise();
      // Without some absolute noise, a reading of a spent substrate would outweigh all the others.
      double least = LEAST_ABSOLUTE * scales.size()[i];
      sensors.absolute[i] =
          state.start() == 0 ? least : Math.min(least, 0.05 * Math.abs(state.start()));
    }
    Arrays.fill(sensors.absolute, n, all, 1);
    scales
        .measurements()
        .forEach(
            (k, scale) -> {
              // What sits on an offset, as off-gas O2 does, is no noisier for it.
              sensors.relative[n + k] =
                  process.measurements().get(k).noise() * scale.range() / scale.size();
              sensors.absolute[n + k] = LEAST_ABSOLUTE * scale.range();
            });
    return sensors;
  }

  /** That of the first so many sensors. */
  public SensorNoise first(int count) {
    return new SensorNoise(Arrays.copyOf(relative, count), Arrays.copyOf(absolute, count));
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
