package org.feedpilot.engine.comparison;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.policy.TrainingVerdict.Baseline;
import org.feedpilot.engine.process.Bioprocess;

/**
 * How the process is fed and sampled without a policy.
 *
 * @param actions by step, within the actions' limits
 */
public record UsualFeed(Baseline baseline, double[][] actions, AssaySchedule assays) {
  /** Each action's recipe, else its mean in the batches; nothing if an action has neither. */
  public static Optional<UsualFeed> of(Bioprocess process, List<Batch> batches) {
    if (batches.isEmpty() && !process.hasRecipe()) {
      return Optional.empty();
    }
    List<double[][]> fed = batches.stream().map(batch -> batch.actionsOn(process.grid())).toList();
    double[][] actions = process.recipe();
    Baseline baseline = Baseline.MEAN_FEED;
    for (int j = 0; j < process.actions().size(); j++) {
      if (process.actions().get(j).recipe().isPresent()) {
        baseline = Baseline.RECIPE;
      } else {
        for (int t = 0; t < actions.length; t++) {
          int step = t;
          int action = j;
          actions[t][j] = Statistics.mean(fed, batch -> batch[step][action]);
        }
      }
    }
    return Optional.of(
        new UsualFeed(baseline, process.admissible(actions), AssaySchedule.of(process, batches)));
  }
}
