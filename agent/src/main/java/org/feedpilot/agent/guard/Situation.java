package org.feedpilot.agent.guard;

import org.jspecify.annotations.Nullable;

/**
 * What the guard must know of the reactor.
 *
 * @param running false in a hold and after the batch
 * @param volume the most that the vessel may hold by now, or NaN if nobody can say
 * @param fed each action's integral over the batch so far
 * @param readings each state's present reading, or NaN
 */
public record Situation(
    double hours, boolean running, double volume, double[] fed, double[] readings) {

  /**
   * How a value is to be approached.
   *
   * @param previous what rate limits count from
   * @param ramp where a transfer began
   * @param ceiling the most that each feed may be after a hold
   */
  public record Approach(
      double @Nullable [] previous, @Nullable Ramp ramp, double @Nullable [] ceiling) {}

  /** The values in force at a transfer, and its batch hour. */
  public record Ramp(double[] from, double since) {}
}
