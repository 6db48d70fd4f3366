package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.HybridStep;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/** One past batch, replayed through the mechanism and compared with its samples. */
final class BatchFit {
  /** A reading further off than this many of the state's sizes nudges it no harder. */
  private static final double FURTHEST = 2;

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

  /**
   * Any jump and a stretch of constant actions, after which the samples before index {@code due}
   * are read.
   */
  private record Interval(double from, double to, @Nullable Jump jump, double[] actions, int due) {}

  final List<Observation> samples;

  /**
   * The start before the coefficients scale it. A start of zero is taken from the first reading.
   */
  final double[] start;

  /** What the last {@link #linearise} predicted for each sample. */
  final double[] predicted;

  private final Mechanism mechanism;
  private final List<Interval> intervals;
  private final double[] sds;
  private double nudge;

  BatchFit(Mechanism mechanism, Batch batch) {
    this.mechanism = mechanism.under(batch.conditions());
    this.samples = Observation.of(mechanism.process, batch);
    this.intervals = new ArrayList<>();
    this.start = mechanism.process.start();
    this.predicted = new double[samples.size()];
    this.sds = new double[samples.size()];
    Grid grid = Observation.grid(mechanism.process, batch);
    NavigableMap<Double, Jump> jumps = batch.jumps();
    double now = 0;
    for (int due = 0; due < samples.size(); ) {
      int step = mechanism.process.grid().stepAt(now);
      Double next = jumps.higherKey(now + 2 * Series.INSTANT);
      double to = Math.min(samples.get(due).hours(), grid.time(grid.stepAt(now) + 1));
      to = next == null ? to : Math.min(to, next);
      for (; due < samples.size() && samples.get(due).hours() <= to + 2 * Series.INSTANT; due++) {
        Observation sample = samples.get(due);
        if (to == 0 && start[sample.state()] == 0) {
          start[sample.state()] = sample.value();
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

  private BatchFit(BatchFit original, List<Observation> samples) {
    this.mechanism = original.mechanism;
    this.samples = samples;
    this.intervals = original.intervals;
    this.start = original.start;
    this.predicted = original.predicted.clone();
    this.sds = original.sds.clone();
    this.nudge = original.nudge;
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
    double[] state = start(c);
    double cost = 0;
    int k = 0;
    try {
      for (Interval interval : intervals) {
        state = step(c, state, interval).state();
        for (; k < interval.due(); k++) {
          cost +=
              RobustLoss.cost((samples.get(k).value() - state[samples.get(k).state()]) / sds[k]);
          nudge(state, k);
        }
      }
    } catch (DivergenceException e) {
      return Double.POSITIVE_INFINITY;
    }
    return cost;
  }

  /** Raises each peak to the highest that its state gets in a free run, or before it diverges. */
  void updatePeaks(double[] peaks, double[] c) {
    double[] state = start(c);
    try {
      for (Interval interval : intervals) {
        Jump jump = interval.jump();
        double[] dosed =
            jump == null
                ? new double[peaks.length]
                : jump.apply(mechanism.process, state, interval.from()).state();
        state = step(c, state, interval).state();
        for (int i = 0; i < peaks.length; i++) {
          peaks[i] = Math.max(peaks[i], Math.max(dosed[i], state[i]));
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
          int i = samples.get(k).state();
          predicted[k] = level;
          sds[k] =
              Math.hypot(sensors.sd(i, level), relaxation.inflation() * mechanism.scales.size()[i]);
        });
  }

  /**
   * A row for each sample: its derivative by each coefficient, then its residual, on the terms of
   * the last {@link #linearise}.
   */
  DMatrixRMaj rows(double[] c) {
    return rows(c, (k, level) -> {});
  }

  private DMatrixRMaj rows(double[] c, BiConsumer<Integer, Double> onPrediction) {
    int n = start.length;
    double[] state = start(c);
    var sensitivity = new DMatrixRMaj(n, c.length);
    for (int i = 0; i < n; i++) {
      sensitivity.set(i, c.length - n + i, state[i]);
    }
    var rows = new DMatrixRMaj(samples.size(), c.length + 1);
    int k = 0;
    for (Interval interval : intervals) {
      HybridStep step = step(c, state, interval);
      state = step.state();
      sensitivity = step.carry(sensitivity);
      for (; k < interval.due(); k++) {
        int i = samples.get(k).state();
        onPrediction.accept(k, state[i]);
        double residual = samples.get(k).value() - state[i];
        double weight = Math.sqrt(RobustLoss.weight(residual / sds[k])) / sds[k];
        for (int q = 0; q < c.length; q++) {
          rows.unsafe_set(k, q, weight * sensitivity.unsafe_get(i, q));
        }
        rows.unsafe_set(k, c.length, weight * residual);
        double kept = nudge(state, k);
        for (int q = 0; q < c.length; q++) {
          sensitivity.unsafe_set(i, q, kept * sensitivity.unsafe_get(i, q));
        }
      }
    }
    return rows;
  }

  /**
   * Moves a state towards sample k, and returns the derivative of where it ends by where it was.
   */
  private double nudge(double[] state, int k) {
    int i = samples.get(k).state();
    double floor = mechanism.process.states().get(i).floor();
    double gap = Math.max(floor, samples.get(k).value()) - state[i];
    double most = FURTHEST * mechanism.scales.size()[i];
    state[i] += nudge * Math.max(-most, Math.min(most, gap));
    return Math.abs(gap) < most ? 1 - nudge : 1;
  }

  private HybridStep step(double[] c, double[] state, Interval interval) {
    return mechanism.step(
        c, state, interval.jump(), interval.actions(), interval.from(), interval.to());
  }

  private double[] start(double[] c) {
    double[] state = start.clone();
    Arrays.setAll(state, i -> start[i] * Math.exp(c[c.length - start.length + i]));
    return state;
  }
}
