package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds runs that stand below each other with no name: each begins where the time comes back. */
final class StackedRuns {
  /** A later run starts within this share of the span; within the larger if the values clash. */
  private static final double START = 0.05;

  private static final double LATE_START = 0.25;

  private final double[] times;
  private final List<double[]> columns;

  /** The rows in order of time. */
  private final int[] sorted;

  StackedRuns(double[] times, List<double[]> columns) {
    this.times = times;
    this.columns = columns;
    int[] ranks = TimedValues.ranks(times);
    sorted = new int[times.length];
    IntStream.range(0, times.length).forEach(row -> sorted[ranks[row]] = row);
  }

  /**
   * The first row of each run, and then the number of rows. Rows that are merely out of order are
   * one run.
   */
  int[] bounds() {
    boolean repeats = repeatsATime();
    double earliest = times[sorted[0]];
    double span = times[sorted[times.length - 1]] - earliest;
    double start = earliest + (repeats || zigzags() ? LATE_START : START) * span;
    int[] bounds =
        IntStream.rangeClosed(0, times.length)
            .filter(
                row ->
                    row == 0
                        || row == times.length
                        || (times[row] < times[row - 1] && times[row] <= start))
            .toArray();
    boolean stacked =
        times[0] <= start
            && bounds.length <= MemoryBudget.MOST_BATCHES + 2
            && IntStream.range(1, bounds.length)
                .allMatch(run -> isRun(bounds[run - 1], bounds[run], bounds[1], repeats))
            && (repeats || Arrays.stream(times).distinct().count() > bounds[1]);
    return stacked ? bounds : new int[] {0, times.length};
  }

  /** It fills most columns that the first run does, unlike assays that were added below. */
  private boolean isRun(int from, int to, int firstEnd, boolean mayBeUnordered) {
    List<double[]> filled = columns.stream().filter(it -> isFilled(it, 0, firstEnd)).toList();
    return to - from > 1
        && (mayBeUnordered
            || IntStream.range(from + 1, to).allMatch(row -> times[row] >= times[row - 1]))
        && 2 * filled.stream().filter(it -> isFilled(it, from, to)).count() > filled.size();
  }

  private static boolean isFilled(double[] column, int from, int to) {
    return Arrays.stream(column, from, to).anyMatch(value -> !Double.isNaN(value));
  }

  /** Whether a time comes again, after others, with another value. */
  private boolean repeatsATime() {
    return IntStream.range(1, sorted.length)
        .anyMatch(
            k ->
                times[sorted[k]] == times[sorted[k - 1]]
                    && sorted[k] > sorted[k - 1] + 1
                    && columns.stream()
                        .anyMatch(it -> Math.abs(it[sorted[k]] - it[sorted[k - 1]]) > 0));
  }

  /**
   * Whether sorting would make a column turn far more often, as the samples of several batches do.
   */
  private boolean zigzags() {
    return columns.stream()
        .anyMatch(
            it ->
                turns(IntStream.of(sorted).mapToDouble(row -> it[row]))
                    >= 3 + 2 * turns(Arrays.stream(it)));
  }

  private static long turns(DoubleStream column) {
    double[] values = column.filter(it -> !Double.isNaN(it)).toArray();
    double[] steps =
        IntStream.range(1, values.length)
            .mapToDouble(i -> values[i] - values[i - 1])
            .filter(it -> it != 0)
            .toArray();
    return IntStream.range(1, steps.length).filter(i -> steps[i] * steps[i - 1] < 0).count();
  }
}
