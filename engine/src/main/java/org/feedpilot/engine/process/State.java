package org.feedpilot.engine.process;

import java.util.Optional;

/**
 * A variable of the culture.
 *
 * @param floor the least value it can take: 0, or minus infinity
 * @param min its lower operating limit, or minus infinity
 * @param max its upper operating limit, or infinity
 * @param spread a prior for how much its start varies between batches, as a share
 * @param noise a prior for its sensor's noise, as a share of the reading
 * @param gainBounds the published method's bounds on its standardised gain
 */
public record State(
    String name,
    String unit,
    double start,
    boolean measured,
    double floor,
    double min,
    double max,
    double spread,
    double noise,
    Optional<Bounds> gainBounds) {

  /** An interval. */
  public record Bounds(double low, double high) {}

  /** Whether it has an operating limit. */
  public boolean isLimited() {
    return min > floor || Double.isFinite(max);
  }
}
