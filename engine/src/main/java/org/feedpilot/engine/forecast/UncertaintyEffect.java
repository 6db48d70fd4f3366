package org.feedpilot.engine.forecast;

import java.util.List;
import java.util.function.Function;

/**
 * What one cause of uncertainty does to a quantity under one draw.
 *
 * @param variance in closed form, from the linearisation
 * @param linear the linearised effect of one sample of the cause
 * @param sampled that sample's effect in the nonlinear model
 */
record UncertaintyEffect(double variance, double linear, double sampled) {
  /** What the cause adds to the quantity's mean and variance. */
  record Moments(double shift, double variance) {}

  /** Sampling error alone almost never puts the closed form further above the samples. */
  private static final double MAX_VARIANCE_RATIO = 4;

  /**
   * The closed form is exact for a linear model. But where a nutrient has just run out, a tangent
   * can be a thousand times too steep. So it is a control variate, weighted by the share of the
   * samples' squares that it explains.
   */
  static <T> Moments pool(List<T> draws, Function<T, UncertaintyEffect> cause) {
    double closed = 0;
    double squares = 0;
    double misfit = 0;
    double linear = 0;
    double sampled = 0;
    for (UncertaintyEffect draw : draws.stream().map(cause).toList()) {
      closed += draw.variance;
      squares += draw.sampled * draw.sampled;
      misfit += (draw.sampled - draw.linear) * (draw.sampled - draw.linear);
      linear += draw.linear;
      sampled += draw.sampled;
    }
    int count = draws.size();
    double shift = sampled / count;
    double variance = squares / count;
    if (misfit < squares) {
      double weight = 1 - misfit / squares;
      shift -= weight * linear / count;
      variance += weight * (Math.min(closed, MAX_VARIANCE_RATIO * squares) - squares) / count;
    }
    return new Moments(shift, Math.max(0, variance - shift * shift));
  }
}
