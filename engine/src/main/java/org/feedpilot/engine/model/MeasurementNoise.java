package org.feedpilot.engine.model;

/**
 * A measurement's error is sd(level) (e + drift b). Both e and b are standard normal; e is white,
 * and b is a first-order Gauss-Markov process. That covers a drifting analyser, and what the model
 * gets wrong for hours on end.
 *
 * @param hours the correlation time of b
 */
public record MeasurementNoise(double relative, double absolute, double drift, double hours) {
  /** Above 0. */
  public double sd(double level) {
    return Math.hypot(relative * level, absolute);
  }
}
