package org.feedpilot.engine.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/**
 * An extended Kalman filter that only moves forward. It takes readings one at a time. Its vector is
 * the model's belief, and then the entries of each {@link MeasurementChannel}.
 */
final class KalmanFilter {
  /** A reading further than this many standard deviations from its prediction is an outlier. */
  static final double GATE = 4;

  private final Model model;
  private final int n;
  private final int beliefSize;
  private final Gaussian x;
  private final double[] mean;
  private final DMatrixRMaj covariance;
  private final List<MeasurementChannel> channels = new ArrayList<>();

  /** For each state, the count of consecutive outliers; negative when they were low. */
  private final int[] outliers;

  /** Those that led up to this hour. */
  private double[] actions;

  private double hours;
  private double logLikelihood;
  private double measurementLogLikelihood;

  KalmanFilter(Model model) {
    Gaussian start = model.start();
    List<MeasurementModel> measurements = model.measurements();
    this.model = model;
    this.n = model.process().states().size();
    this.beliefSize = start.mean().length;
    this.mean =
        Arrays.copyOf(start.mean(), beliefSize + MeasurementChannel.ENTRIES * measurements.size());
    this.covariance = new DMatrixRMaj(mean.length, mean.length);
    this.x = new Gaussian(mean, covariance);
    this.outliers = new int[n];
    this.actions = model.process().idle();
    CommonOps_DDRM.insert(start.covariance(), covariance, 0, 0);
    for (MeasurementModel measurement : measurements) {
      int entry = beliefSize + MeasurementChannel.ENTRIES * channels.size();
      channels.add(new MeasurementChannel(measurement, model.process().grid(), beliefSize, entry));
    }
    channels.forEach(channel -> channel.start(x));
  }

  private KalmanFilter(KalmanFilter other) {
    this.model = other.model;
    this.n = other.n;
    this.beliefSize = other.beliefSize;
    this.x = other.x.copy();
    this.mean = x.mean();
    this.covariance = x.covariance();
    this.outliers = other.outliers.clone();
    this.actions = other.actions;
    this.hours = other.hours;
    this.logLikelihood = other.logLikelihood;
    this.measurementLogLikelihood = other.measurementLogLikelihood;
    other.channels.forEach(channel -> channels.add(channel.copy()));
  }

  KalmanFilter copy() {
    return new KalmanFilter(this);
  }

  double hours() {
    return hours;
  }

  void predict(double[] applied, double to) {
    if (to - hours > Series.INSTANT) {
      actions = applied;
      Grid grid = model.process().grid();
      double steps = (to - hours - Series.INSTANT) / grid.duration(grid.stepAt(hours));
      boolean totals = channels.stream().anyMatch(MeasurementChannel::integrates);
      for (int left = totals ? (int) Math.ceil(Grid.SLOTS * steps) : 1; left > 0; left--) {
        flow(to - (to - hours) * (left - 1) / left);
      }
    }
  }

  /** Any running total is integrated by the trapezoidal rule. */
  private void flow(double to) {
    double half = (to - hours) / 2;
    channels.forEach(channel -> channel.integrate(x, actions, hours, half));
    propagate(model.advance(belief(), actions, hours, to));
    hours = to;
    for (MeasurementChannel channel : channels) {
      channel.age(x, 2 * half);
      channel.integrate(x, actions, hours, half);
    }
  }

  void jump(Jump jump) {
    propagate(model.jump(belief(), jump, hours));
  }

  private double[] belief() {
    return Arrays.copyOf(mean, beliefSize);
  }

  /** P = F P F' + Q, where F = [A; 0 I] leaves all but the states as they are. */
  private void propagate(Transition step) {
    System.arraycopy(step.state(), 0, mean, 0, n);
    DMatrixRMaj a = step.byState();
    if (a.numCols < mean.length) {
      a = new DMatrixRMaj(n, mean.length);
      CommonOps_DDRM.insert(step.byState(), a, 0, 0);
    }
    DMatrixRMaj rows = Matrices.product(a, covariance);
    DMatrixRMaj corner = CommonOps_DDRM.multTransB(rows, a, null);
    for (int i = 0; i < n; i++) {
      corner.add(i, i, step.noiseVariance()[i]);
      for (int j = i; j < mean.length; j++) {
        double value = j < n ? corner.get(i, j) : rows.get(i, j);
        covariance.unsafe_set(i, j, value);
        covariance.unsafe_set(j, i, value);
      }
    }
  }

  /**
   * Innovation gating: a single outlier, such as a bubble, is rejected. A second on the same side
   * shows that the state has really moved, so its variance is inflated by the squared innovation
   * and the reading is used.
   */
  void correct(int state, double reading) {
    double innovation = reading - mean[state];
    double prior = Math.max(0, covariance.get(state, state));
    // Noise grows with the level, which is itself uncertain: take it halfway through the update.
    double noise = sensorVariance(state, Math.sqrt(mean[state] * mean[state] + prior));
    double z2 = innovation * innovation / (prior + noise);
    logLikelihood -= 0.5 * (Math.log(prior + noise) + Math.min(z2, GATE * GATE));
    int side = z2 <= GATE * GATE ? 0 : innovation > 0 ? 1 : -1;
    outliers[state] = side * outliers[state] > 0 ? outliers[state] + side : side;
    if (Math.abs(outliers[state]) == 1) {
      return;
    }
    if (side != 0) {
      prior += innovation * innovation;
      covariance.set(state, state, prior);
    }
    double gain = prior / (prior + noise);
    double level = mean[state] + gain * innovation;
    noise = sensorVariance(state, Math.sqrt(level * level + (1 - gain) * prior));
    int size = mean.length;
    update(
        x,
        Arrays.copyOfRange(covariance.data, state * size, (state + 1) * size),
        innovation,
        prior + noise);
    raiseToFloors();
  }

  /** A reading of one of the model's measurements, by its place among them. */
  void measure(int measurement, double reading) {
    measurementLogLikelihood += channels.get(measurement).correct(x, reading, actions, hours);
    raiseToFloors();
  }

  /** With c = P H', and s the innovation's variance: x += c innovation / s, and P -= c c' / s. */
  static void update(Gaussian x, double[] column, double innovation, double variance) {
    int size = column.length;
    double[] mean = x.mean();
    double[] p = x.covariance().data;
    for (int i = 0; i < size; i++) {
      double gain = column[i] / variance;
      mean[i] += gain * innovation;
      for (int j = 0; j < size; j++) {
        p[i * size + j] -= gain * column[j];
      }
    }
  }

  private void raiseToFloors() {
    for (int i = 0; i < n; i++) {
      mean[i] = Math.max(mean[i], model.process().states().get(i).floor());
    }
  }

  private double sensorVariance(int state, double level) {
    double sd = model.sensorSd(state, level);
    return sd * sd;
  }

  /** The filter must not be used after this, since the estimate may share its arrays. */
  Estimate finish() {
    Set<Integer> rejected = new HashSet<>();
    for (int i = 0; i < n; i++) {
      if (Math.abs(outliers[i]) == 1) {
        rejected.add(i);
      }
    }
    Set<String> doubted = new HashSet<>();
    for (MeasurementChannel channel : channels) {
      if (channel.rejected()) {
        doubted.add(channel.name());
      }
    }
    Gaussian belief =
        channels.isEmpty()
            ? x
            : new Gaussian(
                belief(), CommonOps_DDRM.extract(covariance, 0, beliefSize, 0, beliefSize));
    return new Estimate(
        hours,
        belief,
        n,
        Set.copyOf(rejected),
        logLikelihood,
        Set.copyOf(doubted),
        measurementLogLikelihood);
  }
}
