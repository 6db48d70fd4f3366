package org.feedpilot.agent.journal.trend;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.BatchLog;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.control.StepFunctions;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * What the journal has of one batch, by batch hour.
 *
 * @param readings each sensor's good readings: the states', and then the measurements'
 * @param assays each state's lab results
 * @param readBacks each action's, where they change
 * @param points each decision, and then the batch's end
 * @param log its samples, doses and all that was given by hand, as last corrected
 */
public record Trend(
    BatchRecord batch,
    Bioprocess process,
    List<Series> readings,
    List<Series> assays,
    List<Series> readBacks,
    List<Point> points,
    BatchLog log) {

  /** In steps: the span over which dense readings are reduced to one sample for training. */
  private static final double SLOT = 0.25;

  /** A decision, or the batch's end. What it did not have is NaN. */
  public record Point(
      double hours,
      String mode,
      String reason,
      double[] readings,
      double[] estimate,
      double[] sd,
      double[] nominal,
      double[] recommended,
      double[] sent,
      double[] fed,
      double[] fedAtMost) {
    /** With what a log has up to its hour added to its totals, or taken off them. */
    Point plus(BatchLog log, int sign) {
      Point point = this;
      for (int a = 0; a < fed.length; a++) {
        point = point.withFed(a, fed[a] + sign * log.givenBy(a, hours));
      }
      return point;
    }

    Point withFed(int action, double total) {
      double[] totals = fed.clone();
      totals[action] = total;
      return new Point(
          hours,
          mode,
          reason,
          readings,
          estimate,
          sd,
          nominal,
          recommended,
          sent,
          totals,
          fedAtMost);
    }
  }

  /** One entry of a vector through the points that have it, as in {@code of(Point::sent, 0)}. */
  public Series of(Function<Point, double[]> vector, int index) {
    var samples = new SeriesAccumulator();
    points.forEach(point -> samples.add(point.hours(), vector.apply(point)[index]));
    return samples.series();
  }

  /**
   * What was really applied: a dose's amounts at their times, or else a rate. A pump's is its mean
   * from each decision to the next.
   */
  public Series applied(int action) {
    return process.actions().get(action).dose()
        ? log.amounts(action)
        : StepFunctions.sum(pumped(action), log.rates(action));
  }

  private Series pumped(int action) {
    Series fed = of(point -> point.plus(log, -1).fed(), action);
    var rates = new SeriesAccumulator();
    double from = 0;
    double before = 0;
    for (int i = 0; i < fed.size(); i++) {
      if (fed.times()[i] > from + Series.INSTANT) {
        rates.add(from, (fed.values()[i] - before) / (fed.times()[i] - from));
        from = fed.times()[i];
        before = fed.values()[i];
      }
    }
    return rates.series();
  }

  /** The batch for training: its assays, its readings thinned to medians, and its real feeds. */
  public Batch forTraining() {
    return with(IntStream.range(0, assays.size()).mapToObj(this::measured).toList())
        .withMeasurements(NamedVectors.byMeasurement(process, k -> thinned(assays.size() + k)));
  }

  /** The batch with its estimates in place of readings. */
  public Batch asEstimated() {
    return with(IntStream.range(0, assays.size()).mapToObj(s -> of(Point::estimate, s)).toList());
  }

  private Batch with(List<Series> states) {
    List<Integer> doses =
        IntStream.range(0, readBacks.size())
            .filter(a -> process.actions().get(a).dose())
            .boxed()
            .toList();
    return new Batch(
        batch.batch(),
        states,
        IntStream.range(0, readBacks.size()).mapToObj(this::applied).toList(),
        doses,
        log.samples(),
        Map.of());
  }

  private Series measured(int state) {
    var samples = new SeriesAccumulator();
    for (Series part : List.of(medians(state), assays.get(state))) {
      IntStream.range(0, part.size()).forEach(i -> samples.add(part.times()[i], part.values()[i]));
    }
    return samples.series();
  }

  /** A sensor's readings, reduced to one in each slot. The reduction is idempotent. */
  Series thinned(int sensor) {
    return sensor < assays.size()
        ? medians(sensor)
        : process.grid().lastInEachSlot(readings.get(sensor));
  }

  private Series medians(int state) {
    Series all = readings.get(state);
    var samples = new SeriesAccumulator();
    int from = 0;
    for (int to = 1; to <= all.size(); to++) {
      if (to == all.size() || slot(all.times()[to]) != slot(all.times()[from])) {
        samples.add(median(all.times(), from, to), median(all.values(), from, to));
        from = to;
      }
    }
    return samples.series();
  }

  /** Slots are centred on the grid's points, so a lone reading at one keeps its time. */
  private long slot(double hours) {
    Grid grid = process.grid();
    int step = grid.stepAt(hours);
    return Math.round((step + (hours - grid.time(step)) / grid.duration(step)) / SLOT);
  }

  private static double median(double[] values, int from, int to) {
    double[] sorted = Arrays.stream(values, from, to).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /**
   * The process's reward, had the batch been harvested at its last point. States are as estimated,
   * or as read if there was no policy; an assay of the harvest overrides both.
   */
  public double profit() {
    if (points.isEmpty()) {
      return Double.NaN;
    }
    Grid grid = process.grid();
    double last = Math.min(grid.end(), points.get(points.size() - 1).hours());
    double[][] states = new double[grid.steps() + 1][assays.size()];
    for (int s = 0; s < assays.size(); s++) {
      Series estimates = of(Point::estimate, s);
      Series known = estimates.isEmpty() ? of(Point::readings, s) : estimates;
      Series lab = assays.get(s);
      for (int t = 0; t <= grid.steps(); t++) {
        states[t][s] = (known.isEmpty() ? lab : known).interpolated(grid.time(t));
      }
      if (lab.nextTime(last - SLOT * grid.duration(grid.stepAt(last))) < Double.POSITIVE_INFINITY) {
        states[grid.steps()][s] = lab.held(Double.MAX_VALUE);
      }
    }
    double[][] actions = new double[grid.steps()][readBacks.size()];
    for (int a = 0; a < readBacks.size(); a++) {
      Series applied = applied(a);
      for (int t = 0; t < grid.steps() && grid.time(t) < last; t++) {
        double to = Math.min(last, grid.time(t + 1));
        actions[t][a] =
            process.actions().get(a).dose()
                ? applied.sum(grid.time(t), to)
                : applied.mean(grid.time(t), to) * (to - grid.time(t)) / grid.duration(t);
      }
    }
    // The reward charges for the hours up to the grid's end, which an early harvest has saved.
    return process.reward().value(states, actions)
        + process.reward().hourlyCost() * (grid.end() - last);
  }
}
