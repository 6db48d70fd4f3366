package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds dated runs that follow each other with no name: after a pause, all that grew starts again.
 */
final class DatedRuns {
  /** It takes at least so long to empty, clean and fill a vessel. */
  private static final double TURNAROUND_SECONDS = 12 * 3600;

  /** A state has grown by this factor, and starts again within this share of what it gained. */
  private static final double GROWTH = 2;

  private static final double START = 0.2;

  private static final int FEWEST_ROWS = 3;

  private DatedRuns() {}

  /** The first row of each run, and then the number of rows. The rows are in order of time. */
  static int[] bounds(double[] seconds, List<double[]> states) {
    IntStream.Builder bounds = IntStream.builder().add(0);
    double[] first = new double[states.size()];
    double[] last = new double[states.size()];
    Arrays.fill(first, Double.NaN);
    int from = 0;
    for (int row = 0; row <= seconds.length - FEWEST_ROWS; row++) {
      if (row - from >= FEWEST_ROWS
          && isPause(seconds, from, row)
          && startsAgain(first, last, states, row)) {
        bounds.add(row);
        from = row;
        Arrays.fill(first, Double.NaN);
      }
      for (int i = 0; i < first.length; i++) {
        double value = states.get(i)[row];
        first[i] = Double.isNaN(first[i]) ? value : first[i];
        last[i] = Double.isNaN(value) ? last[i] : value;
      }
    }
    return bounds.add(seconds.length).build().toArray();
  }

  /** Over twice the run's mean interval. */
  private static boolean isPause(double[] seconds, int from, int row) {
    double interval = (seconds[row - 1] - seconds[from]) / (row - 1 - from);
    return seconds[row] - seconds[row - 1] > Math.max(TURNAROUND_SECONDS, 2 * interval);
  }

  private static boolean startsAgain(
      double[] first, double[] last, List<double[]> states, int row) {
    int[] grown =
        IntStream.range(0, first.length)
            .filter(i -> first[i] >= 0 && last[i] > GROWTH * first[i])
            .toArray();
    // What began above 0 may be the cells, and must be seen to be back. A product may not be
    // assayed yet.
    return IntStream.of(grown).anyMatch(i -> first[i] > 0 && !Double.isNaN(states.get(i)[row]))
        && IntStream.of(grown)
            .noneMatch(i -> states.get(i)[row] > first[i] + START * (last[i] - first[i]));
  }
}
