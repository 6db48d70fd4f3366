package org.feedpilot.engine.estimation;

import java.util.Arrays;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.MeasurementNoise;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * One measurement's part in the Kalman filter. It appends two entries to the filter's vector x: the
 * persistent error b of its {@link MeasurementNoise}, and a running total T if it has one.
 *
 * <pre>
 * reading = h(x) + sd (drift b + e)      or      T' = h(x) + sd drift b,  reading = T + sd step e
 * </pre>
 */
final class MeasurementChannel {
  static final int ENTRIES = 2;

  private final MeasurementModel model;
  private final Grid grid;

  /** The length of the model's belief, which leads the vector. */
  private final int beliefSize;

  private final int bias;
  private final int total;

  /** The last reading; NaN before the first, and while a total is not being followed. */
  private double last = Double.NaN;

  private boolean rejected;

  MeasurementChannel(MeasurementModel model, Grid grid, int beliefSize, int firstEntry) {
    this.model = model;
    this.grid = grid;
    this.beliefSize = beliefSize;
    this.bias = firstEntry;
    this.total = firstEntry + 1;
  }

  MeasurementChannel copy() {
    var copy = new MeasurementChannel(model, grid, beliefSize, bias);
    copy.last = last;
    copy.rejected = rejected;
    return copy;
  }

  String name() {
    return model.measurement().name();
  }

  /** Whether its latest reading was an outlier. */
  boolean rejected() {
    return rejected;
  }

  boolean integrates() {
    return model.measurement().cumulative() && !Double.isNaN(last);
  }

  void start(Gaussian x) {
    x.covariance().set(bias, bias, 1);
  }

  /** Lets the persistent error wander for so many hours. */
  void age(Gaussian x, double hours) {
    double[] row = new double[x.mean().length];
    row[bias] = Math.exp(-hours / model.noise().hours());
    replace(x, bias, row[bias] * x.mean()[bias], row, 1 - row[bias] * row[bias]);
  }

  /** Adds the rate at this hour, times a weight in hours, to any total. */
  void integrate(Gaussian x, double[] actions, double hours, double weight) {
    if (integrates()) {
      Linearisation rate = linearise(x, actions, hours);
      if (rate.isFinite()) {
        double[] row = Vectors.scaled(rate.row(), weight);
        row[total] = 1;
        replace(x, total, x.mean()[total] + weight * rate.value(), row, 0);
      } else {
        last = Double.NaN;
      }
    }
  }

  /**
   * Takes a reading, and returns its log likelihood. An outlier never moves the states, however
   * long it lasts: an analyser that is purged or unplugged is likelier than a culture that jumps. A
   * total goes on from it, as after a reset.
   */
  double correct(Gaussian x, double reading, double[] actions, double hours) {
    Linearisation expected = linearise(x, actions, hours);
    if (model.measurement().cumulative()) {
      return correctTotal(x, reading, expected.sd() * grid.duration(grid.stepAt(hours)));
    }
    boolean frozen = reading == last;
    last = reading;
    // At hour 0 the actions have not acted yet.
    return frozen || hours < Series.INSTANT || !expected.isFinite()
        ? 0
        : update(x, reading, expected);
  }

  private double correctTotal(Gaussian x, double reading, double sd) {
    double[] row = new double[x.mean().length];
    row[total] = 1;
    boolean followed = integrates();
    double likelihood =
        followed ? update(x, reading, new Linearisation(x.mean()[total], row, sd)) : 0;
    if (!followed || rejected) {
      replace(x, total, reading, new double[row.length], sd * sd);
    }
    last = reading;
    return likelihood;
  }

  private double update(Gaussian x, double reading, Linearisation expected) {
    double[] column = Matrices.product(x.covariance(), expected.row());
    double variance =
        Math.max(0, Vectors.dot(expected.row(), column)) + expected.sd() * expected.sd();
    double innovation = reading - expected.value();
    double z2 = innovation * innovation / variance;
    rejected = !(z2 <= KalmanFilter.GATE * KalmanFilter.GATE);
    if (!rejected) {
      KalmanFilter.update(x, column, innovation, variance);
    }
    return -0.5 * (Math.log(variance) + (rejected ? KalmanFilter.GATE * KalmanFilter.GATE : z2));
  }

  /** A function of x near its mean, and the standard deviation of the white noise on it. */
  private record Linearisation(double value, double[] row, double sd) {
    boolean isFinite() {
      return Double.isFinite(value + Vectors.dot(row, row));
    }
  }

  private Linearisation linearise(Gaussian x, double[] actions, double hours) {
    MeasurementModel.Expected h = model.at(Arrays.copyOf(x.mean(), beliefSize), actions, hours);
    double sd = model.noise().sd(Double.isFinite(h.value()) ? h.value() : 0);
    double[] row = Arrays.copyOf(h.byBelief(), x.mean().length);
    row[bias] = sd * model.noise().drift();
    return new Linearisation(h.value() + row[bias] * x.mean()[bias], row, sd);
  }

  /** An entry becomes a function of x with this value and this row of derivatives, plus noise. */
  private static void replace(Gaussian x, int entry, double value, double[] row, double noise) {
    double[] column = Matrices.product(x.covariance(), row);
    column[entry] = Vectors.dot(row, column) + noise;
    for (int i = 0; i < column.length; i++) {
      x.covariance().set(i, entry, column[i]);
      x.covariance().set(entry, i, column[i]);
    }
    x.mean()[entry] = value;
  }
}
