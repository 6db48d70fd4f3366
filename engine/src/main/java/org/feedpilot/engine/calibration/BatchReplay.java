package org.feedpilot.engine.calibration;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.hybrid.HybridMeasurement;
import org.feedpilot.engine.hybrid.HybridStep;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Jump;
import org.jspecify.annotations.Nullable;

/**
 * One run of the mechanism through a past batch, which predicts its samples in turn. It may also
 * carry their derivatives by the coefficients.
 */
final class BatchReplay {
  /** A reading further off than this many of the state's sizes nudges it no harder. */
  private static final double FURTHEST = 2;

  /**
   * Any jump and a stretch of constant actions, after which the samples before index {@code due}
   * are read.
   */
  record Interval(double from, double to, @Nullable Jump jump, double[] actions, int due) {}

  private final Mechanism mechanism;
  private final double[] c;
  private final int n;
  private final List<Observation> samples;

  /** By sample, if it is a mean rate: its prediction so far, by the trapezoidal rule. */
  private final double[][] sums;

  /** How many derivatives are carried: all or none. */
  private final int width;

  private final boolean hasMeanRates;

  private double[] state;
  private double[][] sensitivity;
  private int next;

  /** The coefficients end with the logarithm of a factor on each state's start. */
  BatchReplay(
      Mechanism mechanism,
      double[] c,
      double[] start,
      List<Observation> samples,
      boolean differentiated) {
    this.mechanism = mechanism;
    this.c = c;
    this.n = start.length;
    this.samples = samples;
    this.hasMeanRates = samples.stream().anyMatch(Observation::isMeanRate);
    this.sums = new double[samples.size()][];
    this.width = differentiated ? c.length : 0;
    this.state = new double[n];
    this.sensitivity = new double[n][width];
    for (int i = 0; i < n; i++) {
      state[i] = start[i] * Math.exp(c[c.length - n + i]);
      if (differentiated) {
        sensitivity[i][c.length - n + i] = state[i];
      }
    }
  }

  double[] state() {
    return state;
  }

  void run(Interval interval) {
    HybridStep step =
        mechanism.step(
            c, state, interval.jump(), interval.actions(), interval.from(), interval.to());
    accumulate(interval, interval.from());
    state = step.state();
    sensitivity = width > 0 ? step.carry(sensitivity) : sensitivity;
    accumulate(interval, interval.to());
    next = interval.due();
  }

  /** Adds the rate at one end of an interval to each mean rate that spans it. */
  private void accumulate(Interval interval, double hours) {
    double middle = (interval.from() + interval.to()) / 2;
    for (int k = next; hasMeanRates && k < samples.size(); k++) {
      Observation sample = samples.get(k);
      if (sample.isMeanRate() && sample.from() < middle) {
        double weight = (interval.to() - interval.from()) / 2 / (sample.hours() - sample.from());
        sums[k] = sums[k] == null ? new double[width + 1] : sums[k];
        Vectors.add(sums[k], weight, measure(sample, interval.actions(), hours));
      }
    }
  }

  /**
   * The derivatives of a sample that is due after this interval, and then its prediction. That of a
   * measurement may not be a number.
   */
  double[] predict(int k, Interval interval) {
    Observation sample = samples.get(k);
    if (sample.sensor() >= n) {
      return sums[k] != null ? sums[k] : measure(sample, interval.actions(), interval.to());
    }
    double[] row = Arrays.copyOf(sensitivity[sample.sensor()], width + 1);
    row[width] = state[sample.sensor()];
    return row;
  }

  private double[] measure(Observation sample, double[] actions, double hours) {
    HybridMeasurement h = mechanism.measure(sample.sensor() - n, c, state, actions, hours);
    double[] row = width > 0 ? Arrays.copyOf(h.carry(sensitivity), width + 1) : new double[1];
    row[width] = h.value();
    return row;
  }

  /** Moves a state this share of the way to its sample. */
  void nudge(Observation sample, double share) {
    int i = sample.sensor();
    if (i < n) {
      double gap = Math.max(mechanism.process.states().get(i).floor(), sample.value()) - state[i];
      double most = FURTHEST * mechanism.scales.size()[i];
      state[i] += share * Math.max(-most, Math.min(most, gap));
      double kept = Math.abs(gap) < most ? 1 - share : 1;
      sensitivity[i] = Vectors.scaled(sensitivity[i], kept);
    }
  }
}
