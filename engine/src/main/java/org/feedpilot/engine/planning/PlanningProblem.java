package org.feedpilot.engine.planning;

import java.util.List;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.process.Bioprocess;

/**
 * All that the planner is told.
 *
 * @param starts laws to start the search from
 * @param usual the usual feed, by step
 * @param assays when the estimator gets readings
 * @param caution the weight, from 0 to 1, of the CVaR beside the rest of the objective
 * @param pessimistic whether that rest is the expected lesser of two scenarios' improvements on the
 *     usual feed, in place of the mean reward. Sampled plants disagree most where no batch has
 *     been, and this penalises that
 */
public record PlanningProblem(
    Posterior posterior,
    List<Law> starts,
    double[][] usual,
    AssaySchedule assays,
    TrustRegion trust,
    double caution,
    boolean pessimistic) {

  public PlanningProblem within(TrustRegion other) {
    return new PlanningProblem(posterior, starts, usual, assays, other, caution, pessimistic);
  }

  /** Whether the search may move this action in this step. */
  boolean isFree(int step, int action) {
    return process().acts(step, action) && trust.actionScales()[step][action] > 0;
  }

  Bioprocess process() {
    return posterior.model().process();
  }
}
