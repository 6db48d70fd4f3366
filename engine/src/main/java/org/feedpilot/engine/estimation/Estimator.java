package org.feedpilot.engine.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the state of one batch. Readings may come late, in any order and at any rate, and each
 * counts at its own sample time. An estimate depends only on what was given, never on when others
 * were asked for. Use it from one thread at a time.
 *
 * <p>A probe's errors are not independent from second to second, so each step is cut into four
 * slots and only a probe's last reading in a slot counts. That also bounds the memory.
 */
public final class Estimator {

  /** No sensor reads this much: it is an error code, and its square would overflow. */
  private static final double MAX_READING = 1e30;

  /** At one hour the measurements come first, since an assay leaves the fast states unsettled. */
  private enum Source {
    MEASUREMENT,
    PROBE,
    ASSAY
  }

  /** The index is that of a state, or of one of the model's measurements. */
  private record Observation(double hours, Source source, int index, double value) {
    static final Comparator<Observation> ORDER =
        Comparator.comparingDouble(Observation::hours)
            .thenComparing(it -> it.source != Source.MEASUREMENT)
            .thenComparingInt(Observation::index)
            .thenComparing(Observation::source);

    boolean isOf(Source other, int place) {
      return source == other && index == place;
    }
  }

  /** A filter that has taken the readings before the hour {@code next}, and no others. */
  private record Checkpoint(KalmanFilter filter, double next) {}

  private final Model model;
  private final Grid grid;
  private final List<String> measurements;
  private final NavigableMap<Integer, List<Observation>> slots = new TreeMap<>();
  private final NavigableMap<Double, double[]> applied = new TreeMap<>();
  private final NavigableMap<Double, Jump> jumps = new TreeMap<>();

  /** The filter at the last two grid points reached, before their readings. */
  private final List<Checkpoint> atPoints = new ArrayList<>();

  /** The filter after the last whole slot since then, so that no slot is filtered again. */
  private @Nullable Checkpoint afterSlot;

  public Estimator(Model model) {
    this.model = model;
    this.grid = model.process().grid();
    this.measurements = model.measurements().stream().map(it -> it.measurement().name()).toList();
    applied.put(0.0, model.process().idle());
  }

  /** An estimator that has been given all of a past batch; ask it about any hour. */
  public static Estimator of(Model model, Batch batch) {
    var estimator = new Estimator(model.under(batch.conditions()));
    var changes = new TreeSet<Double>(Collections.singleton(0.0));
    batch.actions().forEach(action -> Arrays.stream(action.times()).forEach(changes::add));
    changes.forEach(hours -> estimator.apply(hours, batch.actionsOver(hours, hours)));
    estimator.jumps.putAll(batch.jumps());
    for (int i = 0; i < batch.states().size(); i++) {
      Series samples = batch.states().get(i);
      for (int k = 0; k < samples.size(); k++) {
        estimator.observe(samples.times()[k], i, samples.values()[k]);
      }
    }
    for (String name : estimator.measurements) {
      Series log = batch.measurement(name);
      for (int k = 0; k < log.size(); k++) {
        estimator.measure(log.times()[k], name, log.values()[k]);
      }
    }
    return estimator;
  }

  /**
   * These actions were applied from this hour on, and the {@link #dose doses} among them were given
   * at it. A NaN leaves that action as it was.
   */
  public void apply(double hours, double[] actions) {
    if (!(hours < grid.end())) {
      return;
    }
    double from = Math.max(0, hours);
    double[] values = actions.clone();
    for (int j = 0; j < values.length; j++) {
      if (model.process().actions().get(j).dose()) {
        dose(from, j, values[j]);
        values[j] = 0;
      }
      values[j] = Double.isFinite(values[j]) ? values[j] : appliedAt(from)[j];
    }
    applied.put(from, values);
    invalidateAfter(from);
    // Earlier changes within one slot merge into their mean, which keeps the amount fed.
    Double last = applied.lowerKey(from);
    Double first = last == null ? null : applied.lowerKey(last);
    if (last != null && first != null && grid.slot(first + 2 * Series.INSTANT) == grid.slot(from)) {
      applied.put(first, meanApplied(first, from));
      applied.remove(last);
      invalidateAfter(first);
    }
  }

  /**
   * So much was given at this hour, after its readings and sample. It replaces any amount said
   * before.
   */
  public void dose(double hours, int action, double amount) {
    if (Double.isFinite(amount)) {
      double[] doses = jumpAt(hours).doses().clone();
      doses[action] = amount;
      set(hours, new Jump(jumpAt(hours).sample(), doses));
    }
  }

  /** This volume was drawn at this hour, after its readings. It replaces any volume said before. */
  public void sample(double hours, double volume) {
    if (Double.isFinite(volume)) {
      set(hours, new Jump(volume, jumpAt(hours).doses()));
    }
  }

  /** A probe's reading. False if it cannot count: not a number, or not measured at that hour. */
  public boolean observe(double hours, int state, double value) {
    return isRead(hours, state) && add(new Observation(hours, Source.PROBE, state, value));
  }

  /** A reading of a measurement. False if it cannot count, or the model does not explain it. */
  public boolean measure(double hours, String measurement, double value) {
    int index = measurements.indexOf(measurement);
    return index >= 0 && add(new Observation(hours, Source.MEASUREMENT, index, value));
  }

  /** A lab's result for a sample drawn at this hour. A probe's readings never displace it. */
  public boolean assay(double hours, int state, double value) {
    return isRead(hours, state) && add(new Observation(hours, Source.ASSAY, state, value));
  }

  /** Takes back an {@link #assay}, and any earlier one that it displaced in its slot. */
  public void retract(double hours, int state) {
    List<Observation> slot = slots.getOrDefault(grid.slot(hours), List.of());
    int place = find(slot, Source.ASSAY, state);
    if (place >= 0) {
      invalidateReading(slot.remove(place).hours());
    }
  }

  /**
   * Clears all that was {@link #apply applied}, so that it can be given again. Doses and samples
   * stay.
   */
  public void forgetApplied() {
    applied.clear();
    applied.put(0.0, model.process().idle());
    invalidate(checkpoint -> true);
  }

  /**
   * The estimate at this hour, from the readings sampled up to it, and before its own sample and
   * doses.
   */
  public Estimate at(double hours) {
    return filterAt(hours).finish();
  }

  /**
   * The states at {@code to}, predicted from the estimate at {@code from} with no later reading,
   * and with or without the samples and doses from then on.
   */
  public double[] predict(double from, double to, boolean jumping) {
    KalmanFilter filter = filterAt(from);
    for (int point = grid.pointAt(from) + 1; point <= grid.pointFrom(to); point++) {
      double until = Math.min(to, grid.time(point));
      if (jumping) {
        predict(filter, until);
      } else {
        filter.predict(actions(filter.hours(), until), until);
      }
    }
    return filter.finish().state();
  }

  /** The hour of the latest reading that counts, or 0. */
  public double lastReading() {
    return slots.descendingMap().values().stream()
        .filter(slot -> !slot.isEmpty())
        .findFirst()
        .map(slot -> Collections.max(slot, Observation.ORDER).hours())
        .orElse(0.0);
  }

  private KalmanFilter filterAt(double hours) {
    double until = Math.max(0, Math.min(hours, grid.end()));
    invalidateAfter(until + Series.INSTANT);
    invalidateReading(until + Series.INSTANT);
    Checkpoint start = afterSlot == null ? copyOfLastPoint() : afterSlot;
    afterSlot = null; // Its filter moves on.
    KalmanFilter filter = start.filter();
    double next = start.next();
    int last = grid.pointAt(until);
    for (int point = grid.pointAt(filter.hours()) + 1; point <= last; point++) {
      take(filter, readings(next, grid.time(point) - Series.INSTANT));
      predict(filter, grid.time(point));
      next = filter.hours() - Series.INSTANT;
      if (point >= last - 1) {
        atPoints.add(new Checkpoint(filter.copy(), next));
      }
    }
    atPoints.subList(0, Math.max(0, atPoints.size() - 2)).clear();

    // A slot that is still open will have its readings displaced, so no checkpoint includes them.
    List<Observation> rest = readings(next, until + Series.INSTANT);
    int open = grid.slot(until + 2 * Series.INSTANT);
    int closed = 0;
    while (closed < rest.size() && grid.slot(rest.get(closed).hours()) < open) {
      next = Math.nextUp(rest.get(closed++).hours());
    }
    take(filter, rest.subList(0, closed));
    afterSlot = new Checkpoint(filter, next);
    KalmanFilter ahead = filter.copy();
    take(ahead, rest.subList(closed, rest.size()));
    predict(ahead, until);
    return ahead;
  }

  private Checkpoint copyOfLastPoint() {
    if (atPoints.isEmpty()) {
      return new Checkpoint(new KalmanFilter(model), -Series.INSTANT);
    }
    Checkpoint last = atPoints.get(atPoints.size() - 1);
    return new Checkpoint(last.filter().copy(), last.next());
  }

  /** Those from one hour up to, but not at, another, in their order. */
  private List<Observation> readings(double from, double to) {
    List<Observation> found = new ArrayList<>();
    int first = grid.slot(from);
    for (var slot : slots.subMap(first, Math.max(first, grid.slot(to)) + 1).values()) {
      found.addAll(slot);
    }
    found.removeIf(reading -> reading.hours() < from || reading.hours() >= to);
    found.sort(Observation.ORDER);
    return found;
  }

  private void take(KalmanFilter filter, List<Observation> readings) {
    for (Observation reading : readings) {
      predict(filter, reading.hours());
      if (reading.source() == Source.MEASUREMENT) {
        filter.measure(reading.index(), reading.value());
      } else {
        filter.correct(reading.index(), reading.value());
      }
    }
  }

  /** Through the jumps from the filter's hour up to, but not at, {@code to}. */
  private void predict(KalmanFilter filter, double to) {
    if (to - filter.hours() > Series.INSTANT) {
      jumps
          .subMap(filter.hours() - Series.INSTANT, to - Series.INSTANT)
          .forEach(
              (hours, jump) -> {
                filter.predict(actions(filter.hours(), hours), hours);
                filter.jump(jump);
              });
      filter.predict(actions(filter.hours(), to), to);
    }
  }

  /**
   * The mean rates between two hours, and the doses so far of the step under way, for a model of
   * whole steps.
   */
  private double[] actions(double from, double to) {
    double[] actions = meanApplied(from, to);
    int step = grid.stepAt(from);
    jumps
        .subMap(grid.time(Math.max(0, step - 1)), true, from + Series.INSTANT, true)
        .forEach(
            (hours, jump) -> {
              if (grid.nearestPoint(hours) == step) {
                // A late dose has its whole effect in what is left of the step.
                double late = Math.max(0, hours - grid.time(step));
                Vectors.add(
                    actions, grid.duration(step) / (grid.duration(step) - late), jump.doses());
              }
            });
    return actions;
  }

  private Jump jumpAt(double hours) {
    return jumps.getOrDefault(hours, new Jump(0, new double[model.process().actions().size()]));
  }

  private void set(double hours, Jump jump) {
    if (jump.isEmpty(model.process())) {
      jumps.remove(hours);
    } else {
      jumps.put(hours, jump);
    }
    invalidateAfter(hours);
  }

  private boolean isRead(double hours, int state) {
    return model.tracks(state) && model.process().measures(grid.pointFrom(hours), state);
  }

  private boolean add(Observation reading) {
    double hours = reading.hours();
    if (!(hours >= 0
        && hours <= grid.end() + Series.INSTANT
        && Math.abs(reading.value()) < MAX_READING)) {
      return false;
    }
    List<Observation> slot = slots.computeIfAbsent(grid.slot(hours), number -> new ArrayList<>());
    int place = find(slot, reading.source(), reading.index());
    if (place < 0) {
      slot.add(reading);
      invalidateReading(hours);
    } else if (slot.get(place).hours() <= hours) {
      invalidateReading(slot.set(place, reading).hours());
    }
    return true;
  }

  /** The place of a sensor's reading in a slot, or -1. */
  private static int find(List<Observation> slot, Source source, int index) {
    int place = slot.size() - 1;
    while (place >= 0 && !slot.get(place).isOf(source, index)) {
      place--;
    }
    return place;
  }

  /** What was applied or given from this hour on has changed. */
  private void invalidateAfter(double hours) {
    invalidate(checkpoint -> checkpoint.filter().hours() > hours);
  }

  /** A reading of this hour has come or gone. */
  private void invalidateReading(double hours) {
    invalidate(checkpoint -> checkpoint.next() > hours);
  }

  private void invalidate(Predicate<Checkpoint> outdated) {
    atPoints.removeIf(outdated);
    if (afterSlot != null && outdated.test(afterSlot)) {
      afterSlot = null;
    }
  }

  private double[] appliedAt(double hours) {
    return applied.floorEntry(hours).getValue();
  }

  private double[] meanApplied(double from, double to) {
    double[] mean = appliedAt(from).clone();
    double[] before = appliedAt(from);
    for (var change : applied.subMap(from, false, Math.max(from, to), false).entrySet()) {
      for (int j = 0; j < mean.length; j++) {
        mean[j] += (change.getValue()[j] - before[j]) * (to - change.getKey()) / (to - from);
      }
      before = change.getValue();
    }
    return mean;
  }
}
