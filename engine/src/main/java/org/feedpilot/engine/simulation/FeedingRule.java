package org.feedpilot.engine.simulation;

import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Grid;
import org.jspecify.annotations.Nullable;

/** Chooses each step's actions. A rule that holds an estimator serves one batch only. */
public interface FeedingRule {
  /**
   * The actions wanted at this step, before any limit.
   *
   * @param previous the actions that were applied in the step before; null at the first
   */
  double[] act(int step, double[] readings, double @Nullable [] previous);

  /** Open loop: one row of actions for each step. */
  static FeedingRule fixed(double[][] actions) {
    return (step, readings, previous) -> actions[step];
  }

  /** A policy on its own filter's estimate, as in the agent. */
  static FeedingRule of(Policy policy) {
    return of(policy.law(), policy.model(), AssaySchedule.everyStep(policy.model().process()));
  }

  /** A law on the estimate of a model's filter, which gets only the scheduled readings. */
  static FeedingRule of(Law law, Model model, AssaySchedule assays) {
    Grid grid = model.process().grid();
    var estimator = new Estimator(model);
    return (step, readings, previous) -> {
      if (previous != null) {
        estimator.apply(grid.time(step - 1), previous);
      }
      for (int i = 0; i < readings.length; i++) {
        if (assays.reads(step, i)) {
          estimator.observe(grid.time(step), i, readings[i]);
        }
      }
      Estimate now = estimator.at(grid.time(step));
      return law.act(step, now.state(), now.factors());
    };
  }
}
