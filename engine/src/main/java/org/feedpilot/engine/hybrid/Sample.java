package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/** One reading to fit, at its own time. */
record Sample(double hours, int state, double value) {
  private static final int SLOTS = 4;

  /** A batch's samples in order of time. A dense log is thinned to four medians in each step. */
  static List<Sample> of(Bioprocess process, Batch batch) {
    Grid grid = process.grid();
    List<Sample> samples = new ArrayList<>();
    for (int i = 0; i < batch.states().size(); i++) {
      Series series = batch.states().get(i);
      for (int first = 0, end; first < series.size(); first = end) {
        int slot = slot(grid, series.times()[first]);
        end = first + 1;
        while (end < series.size() && slot(grid, series.times()[end]) == slot) {
          end++;
        }
        if (slot >= 0
            && slot <= SLOTS * grid.steps()
            && process.measures((slot + SLOTS - 1) / SLOTS, i)) {
          samples.add(
              new Sample(
                  Math.max(0, median(series.times(), first, end)),
                  i,
                  median(series.values(), first, end)));
        }
      }
    }
    samples.sort(Comparator.comparingDouble(Sample::hours));
    return samples;
  }

  private static int slot(Grid grid, double hours) {
    int step = grid.stepAt(hours);
    return step * SLOTS
        + (int) Math.ceil(SLOTS * (hours - Series.INSTANT - grid.time(step)) / grid.duration(step));
  }

  private static double median(double[] values, int first, int end) {
    double[] sorted = Arrays.stream(values, first, end).sorted().toArray();
    return 0.5 * (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]);
  }
}
