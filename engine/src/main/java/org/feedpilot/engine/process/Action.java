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
 * @param dose whether it is an amount that is given at once, and no rate or setting
 * @param smallest a dose is 0 or at least this
 */
public record Action(
    String name,
    String unit,
    double min,
    double max,
    double maxRise,
    double maxFall,
    Optional<Series> recipe,
    double delivery,
    boolean dose,
    double smallest) {
  /** An action that is no dose. */
  public Action(
      String name,
      String unit,
      double min,
      double max,
      double maxRise,
      double maxFall,
      Optional<Series> recipe,
      double delivery) {
    this(name, unit, min, max, maxRise, maxFall, recipe, delivery, false, 0);
  }

  public double range() {
    return max - min;
  }

  /** The unit of a dose's sum, or of a rate's integral over hours. */
  public String totalUnit() {
    if (dose || unit.isEmpty()) {
      return unit;
    }
    return unit.endsWith("/h") ? unit.substring(0, unit.length() - 2) : unit + "·h";
  }

  /** The nearest value that can be given: within the range, and no dose that is too small. */
  public double nearest(double value) {
    double clamped = clamp(value);
    if (!dose || clamped >= smallest) {
      return clamped;
    }
    return clamped < smallest / 2 ? 0 : smallest;
  }

  /** Its value before the batch and outside its stages: the one nearest to zero. */
  public double idle() {
    return clamp(0);
  }

  public double clamp(double value) {
    return Math.max(min, Math.min(max, value));
  }
}
