package org.feedpilot.engine.process;

import java.util.Optional;
import org.feedpilot.engine.series.Series;

/**
 * Something the policy sets, such as a feed rate.
 *
 * @param maxRise how fast it may rise, in its unit per hour, or infinity
 * @param maxFall how fast it may fall
 * @param recipe today's practice, interpolated between its times
 * @param delivery a prior for how far the delivered amount may be from the one asked, as a share
 */
public record Action(
    String name,
    String unit,
    double min,
    double max,
    double maxRise,
    double maxFall,
    Optional<Series> recipe,
    double delivery) {

  /** Its value before the batch and outside its stages: the one nearest to zero. */
  public double idle() {
    return clamp(0);
  }

  public double clamp(double value) {
    return Math.max(min, Math.min(max, value));
  }
}
