package org.feedpilot.sandbox.simulation;

/**
 * How a simulated batch differs from the nominal one.
 *
 * @param start scales each state's {@code spread} in the process file: 1 is as the file says
 * @param parameters scales each parameter's {@code spread} likewise
 * @param process the standard deviation of each state's random change in one step, as a share
 * @param sensor the standard deviation of a reading, as a share of the true value
 */
public record Variation(double start, double parameters, double process, double sensor) {
  public static final Variation NONE = new Variation(0, 0, 0, 0);
}
