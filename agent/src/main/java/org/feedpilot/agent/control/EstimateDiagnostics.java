package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * What an estimate shows to be amiss, by the names of the states.
 *
 * @param outliers whose sensors disagree with it
 * @param beyondLimits beyond their operating limits
 * @param outsideRegion within those, but outside the region that the policy was trained for
 * @param farOutside measured, and clearly further outside that region than it is wide
 */
record EstimateDiagnostics(
    List<String> outliers,
    List<String> beyondLimits,
    List<String> outsideRegion,
    List<String> farOutside) {
  static final EstimateDiagnostics NONE =
      new EstimateDiagnostics(List.of(), List.of(), List.of(), List.of());

  /** In standard deviations: how far a reading may be from the estimate. */
  private static final double OUTLIER_SDS = 5;

  static EstimateDiagnostics of(
      Bioprocess process, Policy policy, Estimate estimate, double[] readings) {
    var found =
        new EstimateDiagnostics(
            new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    double[] mean = estimate.state();
    double[] sd = estimate.sd();
    int step = process.grid().stepAt(estimate.hours());
    for (int s = 0; s < mean.length; s++) {
      State state = process.states().get(s);
      if (!policy.model().tracks(s) || !process.present(step + 1, s)) {
        continue;
      }
      double spread = Math.hypot(sd[s], policy.model().sensorSd(s, mean[s]));
      if (Math.abs(readings[s] - mean[s]) > OUTLIER_SDS * spread) {
        found.outliers.add(state.name());
      }
      // Between grid points, the region is what either end covers and all that lies between.
      double low = Math.min(policy.region().low()[step][s], policy.region().low()[step + 1][s]);
      double high = Math.max(policy.region().high()[step][s], policy.region().high()[step + 1][s]);
      double beyond = Math.max(low - mean[s], mean[s] - high);
      if (state.measured() && beyond > high - low + OUTLIER_SDS * spread) {
        found.farOutside.add(state.name());
      }
      if (mean[s] < state.min() || mean[s] > state.max()) {
        found.beyondLimits.add(state.name());
      } else if (mean[s] < low || mean[s] > high) {
        found.outsideRegion.add(state.name());
      }
    }
    return found;
  }
}
