package org.feedpilot.engine.simulation;

import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/** Chooses each step's actions. A rule that holds an estimator serves one batch only. */
public interface FeedingRule {
  /**
   * The actions wanted at this step, before any limit.
   *
   * @param previous the actions that were applied in the step before; null at the first
   */
  double[] act(int step, double[] readings, double @Nullable [] previous);

  /** It is told the volume that was drawn at each step's start, before it acts. */
  default void sampled(int step, double volume) {}

  /** Whether the batch is to be harvested at this grid point, before the last. */
  default boolean harvests(int point) {
    return false;
  }

  /** Open loop: one row of actions for each step up to the harvest. */
  static FeedingRule fixed(double[][] actions) {
    return new FeedingRule() {
      @Override
      public double[] act(int step, double[] readings, double @Nullable [] previous) {
        return actions[step];
      }

      @Override
      public boolean harvests(int point) {
        return point == actions.length;
      }
    };
  }

  /** A policy on its own filter's estimate, as in the agent. */
  static FeedingRule of(Policy policy) {
    return of(policy, policy.model().process());
  }

  /** The same, on a plant that may have other measurements than the policy was trained with. */
  static FeedingRule of(Policy policy, Bioprocess plant) {
    return new FeedbackRule(
        policy.law(),
        new Estimator(policy.model()),
        plant.grid(),
        plant.sensorNames(),
        AssaySchedule.everyStep(plant));
  }

  /** A law on the estimate of a model's filter, which gets only the scheduled readings. */
  static FeedingRule of(Law law, Model model, AssaySchedule assays) {
    return new FeedbackRule(
        law, new Estimator(model), model.process().grid(), model.process().sensorNames(), assays);
  }
}
