package org.feedpilot.engine.batch;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/** What was usually done at each step, by the batches that were still running then. */
public final class MeanBatch {
  private MeanBatch() {}

  /**
   * By step, each action's mean. Where no batch has a value, that of the step before holds; at
   * first, NaN.
   */
  public static double[][] actions(Grid grid, List<Batch> batches) {
    return mean(batches.stream().map(batch -> batch.recordedActionsOn(grid)).toList());
  }

  /** By step, the volume that is drawn at its start. With no batches, the vessel's sample. */
  public static double[] samples(Bioprocess process, List<Batch> batches) {
    Grid grid = process.grid();
    double[] samples = new double[grid.steps()];
    List<double[]> drawn = batches.stream().map(batch -> batch.samplesOn(grid)).toList();
    for (int t = 0; t < samples.length; t++) {
      int step = t;
      double before = t > 0 ? samples[t - 1] : process.vessel().map(Vessel::sample).orElse(0.0);
      samples[t] =
          IntStream.range(0, drawn.size())
              .filter(b -> grid.time(step) <= batches.get(b).end() + Series.INSTANT)
              .mapToDouble(b -> drawn.get(b)[step])
              .average()
              .orElse(before);
    }
    return samples;
  }

  /** The grid point at which the median batch ended. With no batches, the last. */
  public static int harvest(Grid grid, List<Batch> batches) {
    return batches.isEmpty()
        ? grid.steps()
        : Math.max(
            1, grid.nearestPoint(Vectors.upperMedian(Statistics.values(batches, Batch::end))));
  }

  private static double[][] mean(List<double[][]> tables) {
    double[][] mean = new double[tables.get(0).length][tables.get(0)[0].length];
    for (int t = 0; t < mean.length; t++) {
      int step = t;
      Arrays.setAll(
          mean[t],
          j ->
              tables.stream()
                  .mapToDouble(rows -> rows[step][j])
                  .filter(Double::isFinite)
                  .average()
                  .orElse(step > 0 ? mean[step - 1][j] : Double.NaN));
    }
    return mean;
  }
}
