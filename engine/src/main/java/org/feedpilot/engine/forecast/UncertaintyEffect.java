package org.feedpilot.engine.forecast;

import java.util.List;

/**
 * What one cause of uncertainty does to a quantity under one draw.
 *
 * @param variance in closed form, from the tangents
 * @param linear how far the tangents say that one sample of the cause moves the quantity
 * @param sampled how far the model itself moves it
 */
record UncertaintyEffect(double variance, double linear, double sampled) {
  /** What the cause adds to the quantity's mean and variance. */
  record Effect(double shift, double variance) {}

  /** Sampling error alone almost never puts the closed form further above the samples. */
  private static final double WIDEST = 4;

  /**
   * The closed form is exact for a linear model. But where a nutrient has just run out, a tangent
   * can be a thousand times too steep. So it is trusted by the share of the samples that it
   * explains, and the samples stand in for the rest.
   */
  static Effect pool(List<UncertaintyEffect> draws) {
    double closed = 0;
    double squares = 0;
    double misfit = 0;
    double linear = 0;
    double sampled = 0;
    for (UncertaintyEffect draw : draws) {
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
      double trust = 1 - misfit / squares;
      shift -= trust * linear / count;
      variance += trust * (Math.min(closed, WIDEST * squares) - squares) / count;
    }
    return new Effect(shift, Math.max(0, variance - shift * shift));
  }
}
