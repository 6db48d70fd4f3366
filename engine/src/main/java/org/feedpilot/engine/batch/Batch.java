package org.feedpilot.engine.batch;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * One past batch, in the process's units and order.
 *
 * @param states each state's samples at their own times; empty if it was never measured
 * @param actions what was applied: each value holds until the next
 */
public record Batch(String id, List<Series> states, List<Series> actions) {
  public Batch {
    states = List.copyOf(states);
    actions = List.copyOf(actions);
  }

  /**
   * A batch from a row of states for each grid point and of actions for each step. NaN is a gap.
   */
  public static Batch of(String id, Grid grid, double[][] states, double[][] actions) {
    return new Batch(id, columns(grid, states), columns(grid, actions));
  }

  /** The states at each grid point: interpolated between samples, and NaN beyond them. */
  public double[][] statesOn(Grid grid) {
    return IntStream.rangeClosed(0, grid.steps())
        .mapToObj(t -> states.stream().mapToDouble(s -> within(s, grid.time(t))).toArray())
        .toArray(double[][]::new);
  }

  /** Each action's mean over each step. */
  public double[][] actionsOn(Grid grid) {
    return IntStream.range(0, grid.steps())
        .mapToObj(t -> actionsOver(grid.time(t), grid.time(t + 1)))
        .toArray(double[][]::new);
  }

  /** Each action's mean between two hours. */
  public double[] actionsOver(double from, double to) {
    return actions.stream().mapToDouble(action -> action.mean(from, to)).toArray();
  }

  /** The hour of the last sample of any state; NaN if there is none. */
  public double lastSampleTime() {
    return states.stream().flatMapToDouble(s -> Arrays.stream(s.times())).max().orElse(Double.NaN);
  }

  private static double within(Series samples, double hours) {
    boolean covered =
        samples.indexAt(hours) >= 0
            && hours <= samples.times()[samples.size() - 1] + Series.INSTANT;
    return covered ? samples.interpolated(hours) : Double.NaN;
  }

  private static List<Series> columns(Grid grid, double[][] rows) {
    return IntStream.range(0, rows[0].length).mapToObj(i -> column(grid, rows, i)).toList();
  }

  private static Series column(Grid grid, double[][] rows, int i) {
    int[] known = IntStream.range(0, rows.length).filter(t -> !Double.isNaN(rows[t][i])).toArray();
    return new Series(
        IntStream.of(known).mapToDouble(grid::time).toArray(),
        IntStream.of(known).mapToDouble(t -> rows[t][i]).toArray());
  }
}
