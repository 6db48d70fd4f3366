package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.policy.Region;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * Finds the states that a policy was prepared for: those of past batches, and of simulated ones.
 */
final class TrainingRegion {
  /** So many simulated batches count. With more, the tails would widen the range. */
  static final int DRAWS = 40;

  /** The range is widened by these shares of itself, and of the state's size. */
  private static final double OF_RANGE = 0.25;

  private static final double OF_SIZE = 0.03;

  private TrainingRegion() {}

  static Region covered(
      Bioprocess process, Law law, List<Batch> batches, List<SimulatedBatch> simulated) {
    Grid grid = process.grid();
    List<double[][]> paths = new ArrayList<>();
    paths.add(law.reference());
    batches.forEach(batch -> paths.add(batch.statesOn(grid)));
    simulated.stream().limit(DRAWS).forEach(run -> paths.add(run.states()));
    int n = process.states().size();
    var region = new Region(new double[grid.steps() + 1][n], new double[grid.steps() + 1][n]);
    for (int i = 0; i < n; i++) {
      int state = i;
      double size =
          Arrays.stream(law.reference())
              .mapToDouble(row -> Math.abs(row[state]))
              .max()
              .orElseThrow();
      for (int t = 0; t <= grid.steps(); t++) {
        int point = t;
        DoubleSummaryStatistics seen =
            paths.stream()
                .filter(path -> point < path.length)
                .mapToDouble(path -> path[point][state])
                .filter(Double::isFinite)
                .summaryStatistics();
        double margin = OF_RANGE * (seen.getMax() - seen.getMin()) + OF_SIZE * size;
        region.low()[t][i] = Numbers.round(seen.getMin() - margin, 4);
        region.high()[t][i] = Numbers.round(seen.getMax() + margin, 4);
      }
    }
    return region;
  }
}
