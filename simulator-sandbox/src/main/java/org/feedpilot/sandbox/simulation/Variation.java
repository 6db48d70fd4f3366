package org.feedpilot.sandbox.simulation;

import java.util.Map;

/**
 * How a simulated batch differs from the nominal one.
 *
 * @param start scales each state's {@code spread} in the process file: 1 is as the file says
 * @param parameters scales each parameter's {@code spread} likewise
 * @param process the standard deviation of each state's random change in one step, as a share
 * @param sensor the standard deviation of a reading, as a share of the true value
 * @param assays by a sensor's name, how it is read if not at every moment with {@code sensor} noise
 */
public record Variation(
    double start,
    double parameters,
    double process,
    double sensor,
    Map<String, AssayModel> assays) {
  public static final Variation NONE = new Variation(0, 0, 0, 0);

  /** With every state read alike. */
  public Variation(double start, double parameters, double process, double sensor) {
    this(start, parameters, process, sensor, Map.of());
  }

  AssayModel assay(String sensor) {
    return assays.getOrDefault(sensor, new AssayModel(1, this.sensor, 0));
  }

  /**
   * How often and how well one state is read.
   *
   * @param every the steps between readings. The start and the harvest are always read
   * @param relative the standard deviation of a reading, as a share of the true value
   * @param absolute that of a second error, in the state's unit, which remains at a true value of 0
   */
  public record AssayModel(int every, double relative, double absolute) {}
}
