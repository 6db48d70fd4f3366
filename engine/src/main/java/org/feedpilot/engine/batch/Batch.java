package org.feedpilot.engine.batch;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/**
 * One past batch, in the process's units and order. It may end before the grid does, or after.
 *
 * @param states each state's readings at their own times; empty if it was never measured
 * @param actions what was applied: each value holds until the next, but a dose's are the amounts
 *     given at those times
 * @param doses the indices of the actions that are doses
 * @param samples the volumes that were drawn, at their times
 * @param conditions its own values of the process's {@link Bioprocess#conditions}
 * @param measurements by name, the readings of those that it has
 */
public record Batch(
    String id,
    List<Series> states,
    List<Series> actions,
    List<Integer> doses,
    Series samples,
    Map<String, Series> conditions,
    Map<String, Series> measurements) {
  public Batch {
    states = List.copyOf(states);
    actions = List.copyOf(actions);
    doses = List.copyOf(doses);
    conditions = Collections.unmodifiableMap(new TreeMap<>(conditions));
    var logged = new TreeMap<>(measurements);
    logged.values().removeIf(Series::isEmpty);
    measurements = Collections.unmodifiableMap(logged);
  }

  /** A batch with no measurements. */
  public Batch(
      String id,
      List<Series> states,
      List<Series> actions,
      List<Integer> doses,
      Series samples,
      Map<String, Series> conditions) {
    this(id, states, actions, doses, samples, conditions, Map.of());
  }

  /** A batch with no doses, samples or conditions of its own. */
  public Batch(String id, List<Series> states, List<Series> actions) {
    this(id, states, actions, List.of(), Series.EMPTY, Map.of());
  }

  /** A batch of this process, with the vessel's sample drawn at each assay. */
  public static Batch of(String id, Bioprocess process, List<Series> states, List<Series> actions) {
    List<Integer> doses =
        IntStream.range(0, actions.size())
            .filter(j -> process.actions().get(j).dose())
            .boxed()
            .toList();
    return new Batch(id, states, actions, doses, SampleTimes.of(process, states), Map.of());
  }

  /**
   * The same, from a row of readings for each grid point and of actions for each step. The states
   * in a row may be followed by the measurements. NaN is a gap.
   */
  public static Batch of(String id, Bioprocess process, double[][] readings, double[][] actions) {
    List<Series> read = columns(process.grid(), readings);
    int n = process.states().size();
    Map<String, Series> logs = new TreeMap<>();
    IntStream.range(n, read.size())
        .forEach(i -> logs.put(process.sensorNames().get(i), read.get(i)));
    return of(id, process, read.subList(0, n), columns(process.grid(), actions))
        .withMeasurements(logs);
  }

  /** The same, for a process with no doses or samples. */
  public static Batch of(String id, Grid grid, double[][] states, double[][] actions) {
    return new Batch(id, columns(grid, states), columns(grid, actions));
  }

  public Batch withId(String other) {
    return new Batch(other, states, actions, doses, samples, conditions, measurements);
  }

  public Batch withStates(List<Series> others) {
    return new Batch(id, others, actions, doses, samples, conditions, measurements);
  }

  public Batch withActions(List<Series> others) {
    return new Batch(id, states, others, doses, samples, conditions, measurements);
  }

  /** With these volumes drawn at these times, in place of any that were assumed then. */
  public Batch withSamples(Series drawn) {
    var all = new TreeMap<Double, Double>();
    SampleTimes.put(all, samples);
    SampleTimes.put(all, drawn);
    return new Batch(id, states, actions, doses, SampleTimes.series(all), conditions, measurements);
  }

  /** One that is known to have lasted until this hour, though nothing was read or drawn then. */
  public Batch withEnd(double hours) {
    return hours > end() + Series.INSTANT
        ? withSamples(new Series(new double[] {hours}, new double[1]))
        : this;
  }

  public Batch withConditions(Map<String, Series> own) {
    return new Batch(id, states, actions, doses, samples, own, measurements);
  }

  /**
   * For a batch that is still running: after its end, each of its own conditions changes as the
   * process plans.
   */
  public Batch withPlannedChanges(Bioprocess process) {
    Map<String, Series> continued = new TreeMap<>();
    conditions.forEach(
        (name, own) -> {
          var values = new TreeMap<Double, Double>();
          SampleTimes.put(values, process.conditions().getOrDefault(name, Series.EMPTY));
          values.headMap(end() + Series.INSTANT).clear();
          SampleTimes.put(values, own);
          continued.put(name, SampleTimes.series(values));
        });
    return withConditions(continued);
  }

  public Batch withMeasurements(Map<String, Series> logs) {
    return new Batch(id, states, actions, doses, samples, conditions, logs);
  }

  /** The readings of a measurement; empty if this batch lacks it. */
  public Series measurement(String name) {
    return measurements.getOrDefault(name, Series.EMPTY);
  }

  /** The states at each grid point: interpolated between samples, and NaN beyond them. */
  public double[][] statesOn(Grid grid) {
    return IntStream.rangeClosed(0, grid.steps())
        .mapToObj(t -> states.stream().mapToDouble(s -> within(s, grid.time(t))).toArray())
        .toArray(double[][]::new);
  }

  /**
   * Each action's mean over each step. A dose counts for the decision time that it is nearest to.
   * After the batch's end its last rates hold.
   */
  public double[][] actionsOn(Grid grid) {
    double[][] rows =
        IntStream.range(0, grid.steps())
            .mapToObj(t -> actionsOver(grid.time(t), grid.time(t + 1)))
            .toArray(double[][]::new);
    for (int j : doses) {
      double[] amounts = byNearestPoint(grid, actions.get(j));
      // One that came shortly before the harvest was still given in the last step.
      amounts[grid.steps() - 1] +=
          actions.get(j).sum(grid.end() - grid.duration(grid.steps() - 1) / 2, grid.end());
      for (int t = 0; t < rows.length; t++) {
        rows[t][j] = amounts[t];
      }
    }
    return rows;
  }

  /** The same, with NaN from the batch's end on: an early harvest says nothing of later feeds. */
  public double[][] recordedActionsOn(Grid grid) {
    double[][] rows = actionsOn(grid);
    double end = Double.isNaN(lastSampleTime()) ? grid.end() : end();
    for (int t = 0; t < rows.length; t++) {
      if (t > 0 && grid.time(t) > end - Series.INSTANT) {
        Arrays.fill(rows[t], Double.NaN);
      } else if (end > grid.time(t) && end < grid.time(t + 1) - Series.INSTANT) {
        double[] row = rows[t];
        double[] rates = actionsOver(grid.time(t), end);
        Arrays.setAll(row, j -> doses.contains(j) ? row[j] : rates[j]);
      }
    }
    return rows;
  }

  /** The volume that was drawn for each decision time. */
  public double[] samplesOn(Grid grid) {
    return Arrays.copyOf(byNearestPoint(grid, samples), grid.steps());
  }

  /** Each action's mean from one hour up to another, and each dose's sum. */
  public double[] actionsOver(double from, double to) {
    return IntStream.range(0, actions.size())
        .mapToDouble(
            j -> doses.contains(j) ? actions.get(j).sum(from, to) : actions.get(j).mean(from, to))
        .toArray();
  }

  /** The amount of an action that was given from one hour up to another. */
  public double given(int action, double from, double to) {
    Series series = actions.get(action);
    return doses.contains(action) ? series.sum(from, to) : (to - from) * series.mean(from, to);
  }

  /** Its samples and doses from hour 0 on, by hour. */
  public NavigableMap<Double, Jump> jumps() {
    var hours = new TreeMap<Double, Double>();
    SampleTimes.put(hours, samples);
    doses.forEach(j -> SampleTimes.put(hours, actions.get(j)));
    NavigableMap<Double, Jump> jumps = new TreeMap<>();
    for (double at : hours.tailMap(-Series.INSTANT).keySet()) {
      double until = at + 2 * Series.INSTANT;
      double[] amounts = new double[actions.size()];
      doses.forEach(j -> amounts[j] = actions.get(j).sum(at, until));
      if (samples.sum(at, until) != 0 || Arrays.stream(amounts).anyMatch(amount -> amount != 0)) {
        jumps.put(Math.max(0, at), new Jump(samples.sum(at, until), amounts));
      }
    }
    return jumps;
  }

  /** The last hour of which anything is recorded. */
  public double end() {
    return Stream.of(states, actions, List.of(samples))
        .flatMap(List::stream)
        .filter(it -> !it.isEmpty())
        .mapToDouble(it -> it.times()[it.size() - 1])
        .max()
        .orElse(0);
  }

  /** The hour of the last sample of any state; NaN if there is none. */
  public double lastSampleTime() {
    return states.stream().flatMapToDouble(s -> Arrays.stream(s.times())).max().orElse(Double.NaN);
  }

  /** What came before hour 0 is part of the start. */
  private static double[] byNearestPoint(Grid grid, Series amounts) {
    double[] sums = new double[grid.steps() + 1];
    for (int k = 0; k < amounts.size(); k++) {
      double hours = amounts.times()[k];
      sums[grid.nearestPoint(hours)] += hours > -Series.INSTANT ? amounts.values()[k] : 0;
    }
    return sums;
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
