package org.feedpilot.engine.estimation;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/** An extended Kalman filter that only moves forward. It takes readings one at a time. */
final class KalmanFilter {
  /** A reading further than this many standard deviations from its prediction is an outlier. */
  private static final double GATE = 4;

  private final Model model;
  private final int n;
  private final double[] mean;
  private final DMatrixRMaj covariance;

  /** For each state, the count of consecutive outliers; negative when they were low. */
  private final int[] outliers;

  private double hours;
  private double logLikelihood;

  KalmanFilter(Model model) {
    this(model, model.start(), new int[model.process().states().size()]);
  }

  private KalmanFilter(Model model, Gaussian belief, int[] outliers) {
    this.model = model;
    this.n = outliers.length;
    this.mean = belief.mean().clone();
    this.covariance = belief.covariance().copy();
    this.outliers = outliers.clone();
  }

  KalmanFilter copy() {
    var copy = new KalmanFilter(model, new Gaussian(mean, covariance), outliers);
    copy.hours = hours;
    copy.logLikelihood = logLikelihood;
    return copy;
  }

  double hours() {
    return hours;
  }

  void predict(double[] actions, double to) {
    if (to - hours > Series.INSTANT) {
      propagate(model.advance(mean, actions, hours, to));
      hours = to;
    }
  }

  void jump(Jump jump) {
    propagate(model.jump(mean, jump, hours));
  }

  /** P = F P F' + Q, where F = [A; 0 I] leaves the hidden factors as they are. */
  private void propagate(Transition step) {
    System.arraycopy(step.state(), 0, mean, 0, n);
    DMatrixRMaj rows = CommonOps_DDRM.mult(step.byState(), covariance, null);
    DMatrixRMaj corner = CommonOps_DDRM.multTransB(rows, step.byState(), null);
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
    update(state, innovation, prior + noise);
  }

  /** With c the state's column of P: x += c innovation / s, and P -= c c' / s. */
  private void update(int state, double innovation, double variance) {
    int size = mean.length;
    double[] p = covariance.data;
    double[] column = Arrays.copyOfRange(p, state * size, (state + 1) * size);
    for (int i = 0; i < size; i++) {
      double gain = column[i] / variance;
      mean[i] += gain * innovation;
      for (int j = 0; j < size; j++) {
        p[i * size + j] -= gain * column[j];
      }
    }
    for (int i = 0; i < n; i++) {
      mean[i] = Math.max(mean[i], model.process().states().get(i).floor());
    }
  }

  private double sensorVariance(int state, double level) {
    double sd = model.sensorSd(state, level);
    return sd * sd;
  }

  /** The estimate shares this filter's arrays, so the filter must not move afterwards. */
  Estimate finish() {
    Set<Integer> rejected =
        IntStream.range(0, n)
            .filter(i -> Math.abs(outliers[i]) == 1)
            .boxed()
            .collect(Collectors.toUnmodifiableSet());
    return new Estimate(hours, new Gaussian(mean, covariance), n, rejected, logLikelihood);
  }
}
