package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeasurementSample;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.series.Series;

/**
 * One reading to fit, at its own time.
 *
 * @param sensor a state's index, or a measurement's after the states
 * @param from before {@code hours} if the value is a running total's mean rate since then
 */
record Observation(double hours, int sensor, double value, double from) {
  Observation(double hours, int sensor, double value) {
    this(hours, sensor, value, hours);
  }

  Observation plus(double error) {
    return new Observation(hours, sensor, value + error, from);
  }

  boolean isMeanRate() {
    return from < hours;
  }

  /**
   * The grid over all of a batch. A single culture may have run past the harvest; stages cannot.
   */
  static Grid grid(Bioprocess process, Batch batch) {
    return process.stages().size() == 1
        ? process.grid().extendedTo(batch.lastSampleTime())
        : process.grid();
  }

  /**
   * A batch's samples in order of time. A dense log is thinned to one median in each slot, and on
   * each side of a jump.
   */
  static List<Observation> of(Bioprocess process, Batch batch) {
    List<Observation> samples = new ArrayList<>();
    NavigableSet<Double> jumps = batch.jumps().navigableKeySet();
    for (int i = 0; i < batch.states().size(); i++) {
      samples.addAll(of(grid(process, batch), jumps, i, batch.states().get(i)));
    }
    samples.removeIf(
        sample -> !process.measures(process.grid().pointFrom(sample.hours), sample.sensor));
    samples.sort(Comparator.comparingDouble(Observation::hours));
    return samples;
  }

  /**
   * The same, with the measurements that a mechanism is to be calibrated to. At one hour they come
   * first, before any state is nudged.
   */
  static List<Observation> of(Mechanism mechanism, Batch batch) {
    Bioprocess process = mechanism.process;
    List<Observation> samples = new ArrayList<>();
    for (int k : mechanism.scales.measurements().keySet()) {
      Measurement measurement = process.measurements().get(k);
      int sensor = process.states().size() + k;
      // Learnt rates are too rough to gain from more, and a total too coarse.
      int parts = mechanism.hasLearntRates() || measurement.cumulative() ? 1 : Grid.SLOTS;
      MeasurementSample.of(
              grid(process, batch), measurement, batch.measurement(measurement.name()), parts)
          .forEach(it -> samples.add(new Observation(it.hours(), sensor, it.value(), it.from())));
    }
    samples.addAll(of(process, batch));
    samples.sort(Comparator.comparingDouble(Observation::hours));
    return samples;
  }

  private static List<Observation> of(
      Grid grid, NavigableSet<Double> jumps, int state, Series series) {
    List<Observation> samples = new ArrayList<>();
    int count = series.indexAt(grid.end()) + 1;
    for (int first = series.indexAt(-2 * Series.INSTANT) + 1, end; first < count; first = end) {
      end = first + 1;
      Double jump = jumps.ceiling(series.times()[first] - Series.INSTANT);
      while (end < count
          && (jump == null || series.times()[end] < jump + Series.INSTANT)
          && grid.slot(series.times()[end]) == grid.slot(series.times()[first])) {
        end++;
      }
      samples.add(
          new Observation(
              Math.max(0, median(series.times(), first, end)),
              state,
              median(series.values(), first, end)));
    }
    // The last stage's harvest may have been sampled a little late. It still counts, at the end of
    // the grid.
    if (count > 0
        && count < series.size()
        && grid.slot(series.times()[count - 1]) < grid.slot(grid.end())) {
      samples.add(new Observation(grid.end(), state, series.interpolated(grid.end())));
    }
    return samples;
  }

  private static double median(double[] values, int first, int end) {
    double[] sorted = Arrays.stream(values, first, end).sorted().toArray();
    return 0.5 * (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]);
  }
}
