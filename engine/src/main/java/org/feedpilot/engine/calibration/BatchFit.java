package org.feedpilot.engine.calibration;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.BatchReplay.Interval;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/** One past batch, replayed through the mechanism and compared with its samples. */
final class BatchFit {
  /** A relaxed fit first finds the states, so a measurement counts as so many times its range. */
  private static final double LOOSER = 2;

  /** Where an equation has no value, its reading counts as so many standard deviations off. */
  private static final double UNEXPLAINED = 100;

  /**
   * How a fit is relaxed while it is still far off, by nudging (Newtonian relaxation). Where a
   * culture either takes off or stalls, a free run is so sensitive that no step improves it; one
   * kept near the readings is not.
   *
   * @param inflation each standard deviation is widened by this share of the state's size
   * @param nudge each sample moves its state this share of the way to it
   */
  record Relaxation(double inflation, double nudge) {
    static final Relaxation NONE = new Relaxation(0, 0);
  }

  final List<Observation> samples;

  /**
   * The start before the coefficients scale it. A start of zero is taken from the first reading.
   */
  final double[] start;

  /** What the last {@link #linearise} predicted for each sample. */
  final double[] predicted;

  private final List<Interval> intervals;
  private final double[] sds;
  private Mechanism mechanism;
  private double nudge;

  BatchFit(Mechanism mechanism, Batch batch) {
    this.mechanism = mechanism.under(batch.conditions());
    this.samples = Observation.of(mechanism, batch);
    this.intervals = new ArrayList<>();
    this.start = mechanism.process.start();
    this.predicted = new double[samples.size()];
    this.sds = new double[samples.size()];
    Grid grid = Observation.grid(mechanism.process, batch);
    NavigableMap<Double, Jump> jumps = batch.jumps();
    NavigableSet<Double> stops = stops(grid, samples);
    double now = 0;
    for (int due = 0; due < samples.size(); ) {
      int step = mechanism.process.grid().stepAt(now);
      Double next = jumps.higherKey(now + 2 * Series.INSTANT);
      double to = Math.min(samples.get(due).hours(), grid.time(grid.stepAt(now) + 1));
      to = next == null ? to : Math.min(to, next);
      Double stop = stops.higher(now + 2 * Series.INSTANT);
      to = stop == null ? to : Math.min(to, stop);
      for (; due < samples.size() && samples.get(due).hours() <= to + 2 * Series.INSTANT; due++) {
        Observation sample = samples.get(due);
        if (to == 0 && start[sample.sensor()] == 0) {
          start[sample.sensor()] = sample.value();
        }
      }
      double[] actions = batch.actionsOver(now, to);
      double[] recipe = mechanism.process.recipe(step);
      Arrays.setAll(
          actions,
          j ->
              Double.isNaN(actions[j]) || !mechanism.process.acts(step, j)
                  ? recipe[j]
                  : actions[j]);
      boolean jumping = to > now && jumps.floorKey(now + 2 * Series.INSTANT) != null;
      intervals.add(
          new Interval(now, to, jumping ? jumps.pollFirstEntry().getValue() : null, actions, due));
      now = to;
    }
  }

  /** The further hours at which the rates of running totals are needed. */
  private static NavigableSet<Double> stops(Grid grid, List<Observation> samples) {
    NavigableSet<Double> stops = new TreeSet<>();
    for (Observation sample : samples) {
      double span = sample.hours() - sample.from();
      long parts = Math.round(Grid.SLOTS * span / grid.duration(grid.stepAt(sample.from())));
      for (int part = 0; sample.isMeanRate() && part < Math.max(1, parts); part++) {
        stops.add(sample.from() + span * part / Math.max(1, parts));
      }
    }
    return stops;
  }

  private BatchFit(BatchFit original, List<Observation> samples) {
    this.mechanism = original.mechanism;
    this.samples = samples;
    this.intervals = original.intervals;
    this.start = original.start;
    this.predicted = original.predicted.clone();
    this.sds = original.sds.clone();
    this.nudge = original.nudge;
  }

  void useSubsteps(int count) {
    mechanism = mechanism.withSubsteps(count);
  }

  BatchFit copy() {
    return new BatchFit(this, samples);
  }

  /** With noise added to each sample, on the terms of the last {@link #linearise}. */
  BatchFit perturbed(UniformRandomProvider random) {
    double[] z = Seeds.normals(random, samples.size());
    return new BatchFit(
        this,
        IntStream.range(0, z.length).mapToObj(k -> samples.get(k).plus(sds[k] * z[k])).toList());
  }

  /** The misfit on the terms of the last {@link #linearise}; infinite if it diverges. */
  double cost(double[] c) {
    var replay = new BatchReplay(mechanism, c, start, samples, false);
    double cost = 0;
    int k = 0;
    try {
      for (Interval interval : intervals) {
        replay.run(interval);
        for (; k < interval.due(); k++) {
          double z = (samples.get(k).value() - replay.predict(k, interval)[0]) / sds[k];
          cost += RobustLoss.cost(Double.isFinite(z) ? z : UNEXPLAINED);
          replay.nudge(samples.get(k), nudge);
        }
      }
    } catch (DivergenceException e) {
      return Double.POSITIVE_INFINITY;
    }
    return cost;
  }

  /** Raises each peak to the highest that its state gets in a free run, or before it diverges. */
  void updatePeaks(double[] peaks, double[] c) {
    var replay = new BatchReplay(mechanism, c, start, List.of(), false);
    try {
      for (Interval interval : intervals) {
        Jump jump = interval.jump();
        double[] dosed =
            jump == null
                ? new double[peaks.length]
                : jump.apply(mechanism.process, replay.state(), interval.from()).state();
        replay.run(interval);
        for (int i = 0; i < peaks.length; i++) {
          peaks[i] = Math.max(peaks[i], Math.max(dosed[i], replay.state()[i]));
        }
      }
    } catch (DivergenceException diverged) {
      return;
    }
  }

  /** The sum of the logarithms of the samples' standard deviations, on the same terms. */
  double logSds() {
    return Arrays.stream(sds).map(Math::log).sum();
  }

  /** The {@link #rows} at c, weighted by the noise at the levels that c predicts. */
  DMatrixRMaj linearise(double[] c, SensorNoise sensors, Relaxation relaxation) {
    nudge = relaxation.nudge();
    return rows(
        c,
        (k, level) -> {
          int i = samples.get(k).sensor();
          predicted[k] = level;
          sds[k] = Math.hypot(sensors.sd(i, level), relaxation.inflation() * size(i));
        });
  }

  private double size(int sensor) {
    return sensor < start.length
        ? mechanism.scales.size()[sensor]
        : LOOSER
            * requireNonNull(mechanism.scales.measurements().get(sensor - start.length)).range();
  }

  /**
   * A row for each sample: its derivative by each coefficient, then its residual, on the terms of
   * the last {@link #linearise}.
   */
  DMatrixRMaj rows(double[] c) {
    return rows(c, (k, level) -> {});
  }

  private DMatrixRMaj rows(double[] c, BiConsumer<Integer, Double> onPrediction) {
    var replay = new BatchReplay(mechanism, c, start, samples, true);
    var rows = new DMatrixRMaj(samples.size(), c.length + 1);
    int k = 0;
    for (Interval interval : intervals) {
      replay.run(interval);
      for (; k < interval.due(); k++) {
        double[] row = replay.predict(k, interval);
        boolean explained =
            samples.get(k).sensor() < start.length || Double.isFinite(Vectors.sum(row));
        onPrediction.accept(k, explained ? row[c.length] : 0);
        row[c.length] = samples.get(k).value() - row[c.length];
        double weight = Math.sqrt(RobustLoss.weight(row[c.length] / sds[k])) / sds[k];
        if (explained) {
          System.arraycopy(Vectors.scaled(row, weight), 0, rows.data, k * row.length, row.length);
        }
        replay.nudge(samples.get(k), nudge);
      }
    }
    return rows;
  }
}
