package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.policy.Verdict.Baseline;
import org.feedpilot.engine.process.Bioprocess;

/**
 * How the process is fed without a policy.
 *
 * @param actions by step, within the actions' limits
 */
public record UsualFeed(Baseline baseline, double[][] actions) {
  /** The recipe, else the batches' mean actions; nothing if there is neither. */
  public static Optional<UsualFeed> of(Bioprocess process, List<Batch> batches) {
    if (process.hasRecipe()) {
      return Optional.of(new UsualFeed(Baseline.RECIPE, admitted(process, process.recipe())));
    }
    return batches.isEmpty()
        ? Optional.empty()
        : Optional.of(new UsualFeed(Baseline.MEAN_FEED, admitted(process, mean(process, batches))));
  }

  private static double[][] mean(Bioprocess process, List<Batch> batches) {
    List<double[][]> fed = batches.stream().map(batch -> batch.actionsOn(process.grid())).toList();
    double[][] mean = new double[process.grid().steps()][process.actions().size()];
    for (int t = 0; t < mean.length; t++) {
      int step = t;
      Arrays.setAll(
          mean[t],
          j ->
              fed.stream()
                  .mapToDouble(actions -> actions[step][j])
                  .filter(Double::isFinite)
                  .average()
                  .orElse(Double.NaN));
    }
    return mean;
  }

  private static double[][] admitted(Bioprocess process, double[][] wanted) {
    double[][] actions = new double[wanted.length][];
    for (int t = 0; t < actions.length; t++) {
      actions[t] = process.admissible(t, wanted[t], t == 0 ? null : actions[t - 1]);
    }
    return actions;
  }
}
