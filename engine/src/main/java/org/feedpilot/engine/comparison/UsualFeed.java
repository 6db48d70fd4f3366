package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.policy.TrainingVerdict.Baseline;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.FeedingRule;

/**
 * How the process is fed and sampled without a policy.
 *
 * @param actions by step, within the actions' limits
 * @param harvest the grid's end or, if training chooses the harvest, where the batches usually
 *     ended
 */
public record UsualFeed(Baseline baseline, double[][] actions, AssaySchedule assays, int harvest) {
  /** Each action's recipe, else its mean in the batches; nothing if an action has neither. */
  public static Optional<UsualFeed> of(Bioprocess process, List<Batch> batches) {
    if (batches.isEmpty() && !process.hasRecipe()) {
      return Optional.empty();
    }
    double[][] fed =
        batches.isEmpty() ? process.recipe() : MeanBatch.actions(process.grid(), batches);
    double[][] actions = process.recipe();
    Baseline baseline = Baseline.MEAN_FEED;
    for (int j = 0; j < process.actions().size(); j++) {
      if (process.actions().get(j).recipe().isPresent()) {
        baseline = Baseline.RECIPE;
      } else {
        for (int t = 0; t < actions.length; t++) {
          actions[t][j] = fed[t][j];
        }
      }
    }
    int harvest =
        MeanBatch.harvest(process.grid(), process.reward().hourlyCost() > 0 ? batches : List.of());
    return Optional.of(
        new UsualFeed(
            baseline, process.admissible(actions), AssaySchedule.of(process, batches), harvest));
  }

  public FeedingRule rule() {
    return FeedingRule.fixed(Arrays.copyOf(actions, harvest));
  }
}
