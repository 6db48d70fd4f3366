package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.hybrid.Mechanism.Step;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/** One past batch, replayed through the mechanism and compared with its samples. */
final class BatchFit {
  /** A stretch of constant actions, after which the samples before index {@code due} are read. */
  private record Leg(double from, double to, double[] actions, int due) {}

  final List<Sample> samples;

  /**
   * The start before the coefficients scale it. A start of zero is taken from the first reading.
   */
  final double[] start;

  /** What the last {@link #linearise} predicted for each sample. */
  final double[] predicted;

  private final Mechanism mechanism;
  private final List<Leg> legs = new ArrayList<>();
  private final double[] sds;

  BatchFit(Mechanism mechanism, Batch batch) {
    this.mechanism = mechanism;
    this.samples = Sample.of(mechanism.process, batch);
    this.start = mechanism.process.start();
    this.predicted = new double[samples.size()];
    this.sds = new double[samples.size()];
    Grid grid = mechanism.process.grid();
    double now = 0;
    for (int due = 0; due < samples.size(); ) {
      int step = grid.stepAt(now);
      double to = Math.min(samples.get(due).hours(), grid.time(step + 1));
      for (; due < samples.size() && samples.get(due).hours() <= to + 2 * Series.INSTANT; due++) {
        Sample sample = samples.get(due);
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
      legs.add(new Leg(now, to, actions, due));
      now = to;
    }
  }

  /** The misfit under the weights of the last {@link #linearise}; infinite if it blows up. */
  double cost(double[] c) {
    double[] state = start(c);
    double cost = 0;
    int k = 0;
    try {
      for (Leg leg : legs) {
        state = mechanism.step(c, state, leg.actions(), leg.from(), leg.to()).state;
        for (; k < leg.due(); k++) {
          cost += Sensors.cost((samples.get(k).value() - state[samples.get(k).state()]) / sds[k]);
        }
      }
    } catch (InputException e) {
      return Double.POSITIVE_INFINITY;
    }
    return cost;
  }

  /**
   * A row for each sample: its derivative by each coefficient, then its residual, all weighted.
   * Each standard deviation is widened by {@code slack} times the state's size.
   */
  DMatrixRMaj linearise(double[] c, Sensors sensors, double slack) {
    int n = start.length;
    double[] state = start(c);
    var sensitivity = new DMatrixRMaj(n, c.length);
    for (int i = 0; i < n; i++) {
      sensitivity.set(i, c.length - n + i, state[i]);
    }
    var rows = new DMatrixRMaj(samples.size(), c.length + 1);
    int k = 0;
    for (Leg leg : legs) {
      Step step = mechanism.step(c, state, leg.actions(), leg.from(), leg.to());
      state = step.state;
      sensitivity = step.carry(sensitivity);
      for (; k < leg.due(); k++) {
        int i = samples.get(k).state();
        predicted[k] = state[i];
        sds[k] = Math.hypot(sensors.sd(i, state[i]), slack * mechanism.ranges.size()[i]);
        double residual = samples.get(k).value() - state[i];
        double weight = Math.sqrt(Sensors.weight(residual / sds[k])) / sds[k];
        for (int q = 0; q < c.length; q++) {
          rows.unsafe_set(k, q, weight * sensitivity.unsafe_get(i, q));
        }
        rows.unsafe_set(k, c.length, weight * residual);
      }
    }
    return rows;
  }

  private double[] start(double[] c) {
    double[] state = start.clone();
    Arrays.setAll(state, i -> start[i] * Math.exp(c[c.length - start.length + i]));
    return state;
  }
}
