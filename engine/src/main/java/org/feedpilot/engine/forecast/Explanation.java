package org.feedpilot.engine.forecast;

import java.util.List;

/**
 * Why a harvest forecast differs from that of a batch on plan: baseline + effects + remainder =
 * forecast.
 *
 * @param baseline the forecast for a batch that is exactly on plan at this hour
 * @param contributions the states, then the actions under way, in the process's order
 * @param remainder what the readings showed of this batch's own rates, and curvature that the
 *     closed form misses; zero where the model is linear and no action meets a limit
 */
public record Explanation(
    double baseline, List<Contribution> contributions, double remainder, double forecast) {

  /**
   * One state or action at the hour of the forecast.
   *
   * @param planned its value in the batch on plan
   * @param effect its Shapley value, in the unit of the harvest state
   */
  public record Contribution(
      String name, String unit, double value, double planned, double effect) {}
}
