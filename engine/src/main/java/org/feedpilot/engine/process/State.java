package org.feedpilot.engine.process;

import java.util.Optional;
import java.util.regex.Pattern;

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
    Optional<Bounds> gainBounds)
    implements Sensor {

  /** The units of pH, temperature, stirring, pressure and dissolved gas. */
  private static final Pattern NO_AMOUNT =
      Pattern.compile("(?i)ph|(°|deg ?)[CF]|℃|K|rpm|m?bar|k?Pa|psi|mmHg|% ?(air|sat).*");

  /** A percentage that starts this high is a saturation or a viability, and no solute. */
  private static final double MOST_PERCENT = 30;

  /** An interval. */
  public record Bounds(double low, double high) {}

  /** Whether its unit and sign allow it to be an amount of a substance. */
  public boolean isSubstance() {
    return floor == 0
        && !NO_AMOUNT.matcher(unit.strip()).matches()
        && !(unit.strip().equals("%") && start >= MOST_PERCENT);
  }

  /** Whether it has an operating limit. */
  public boolean isLimited() {
    return min > floor || Double.isFinite(max);
  }
}
