package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.Rehearsal;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Region;
import org.feedpilot.engine.process.Grid;

/**
 * Finds the states that a policy was prepared for: those of past batches, and of simulated ones.
 */
final class Regions {
  private static final int DRAWS = 40;
  private static final long STREAM = 0x5E610;

  /** The range is widened by these shares of itself, and of the state's size. */
  private static final double OF_RANGE = 0.25;

  private static final double OF_SIZE = 0.03;

  private Regions() {}

  static Region covered(Learned learned, List<Batch> batches, long seed) {
    Grid grid = learned.model().process().grid();
    List<double[][]> paths = new ArrayList<>();
    paths.add(learned.law().reference());
    batches.forEach(batch -> paths.add(batch.statesOn(grid)));
    paths.addAll(
        IntStream.range(0, DRAWS)
            .parallel()
            .mapToObj(k -> attempt(learned, Seeds.stream(seed, STREAM, k)))
            .flatMap(Optional::stream)
            .toList());
    int n = learned.model().process().states().size();
    var region = new Region(new double[grid.steps() + 1][n], new double[grid.steps() + 1][n]);
    for (int i = 0; i < n; i++) {
      int state = i;
      double size =
          Arrays.stream(learned.law().reference())
              .mapToDouble(row -> Math.abs(row[state]))
              .max()
              .orElseThrow();
      for (int t = 0; t <= grid.steps(); t++) {
        int point = t;
        DoubleSummaryStatistics seen =
            paths.stream()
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

  /** A draw from the tails may blow up, which says nothing of where batches go. */
  private static Optional<double[][]> attempt(Learned learned, UniformRandomProvider random) {
    try {
      return Optional.of(Rehearsal.of(learned.law(), learned.model(), random).states());
    } catch (InputException e) {
      return Optional.empty();
    }
  }
}
