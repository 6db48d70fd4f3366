package org.feedpilot.engine.process;

/**
 * An online signal that is no state, such as off-gas CO2, base added or capacitance.
 *
 * @param noise a prior for its noise, as a share
 * @param cumulative whether it is a running total. Its equation and its noise are then those of its
 *     rate, and only its changes count
 */
public record Measurement(String name, String unit, double noise, boolean cumulative)
    implements Sensor {
  @Override
  public boolean measured() {
    return true;
  }

  /** Whether the readings of one can be taken for the other's. */
  public boolean isLike(Measurement other) {
    return name.equals(other.name) && unit.equals(other.unit) && cumulative == other.cumulative;
  }
}
