package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/** What the pumps were asked for, and what they really do. */
final class PumpState {
  /** A share of an action's range that is too small to matter. */
  private static final double TRIFLE = 0.01;

  private final List<Action> actions;
  private final double[] readBacks;
  private final double[] heardAt;
  private final boolean[] answered;
  private final boolean[] absurd;
  private final double[] meanAsked;
  private final double[] meanDelivered;

  /** The highest setpoint or read-back since the plant was last known to hold the setpoint. */
  private final double[] peak;

  /** The setpoints that the plant has shown since the hours were last counted, or NaN. */
  private final double[] shown;

  private double @Nullable [] sent;
  private double sentAt;
  private boolean unconfirmed;

  PumpState(List<Action> actions) {
    this.actions = actions;
    this.readBacks = SensorMonitor.unknown(actions.size());
    this.shown = SensorMonitor.unknown(actions.size());
    this.heardAt = new double[actions.size()];
    this.answered = new boolean[actions.size()];
    this.absurd = new boolean[actions.size()];
    this.meanAsked = new double[actions.size()];
    this.meanDelivered = new double[actions.size()];
    this.peak = actions.stream().mapToDouble(Action::min).toArray();
  }

  /** Whether a pump could deliver this: at most one whole range beyond its own. */
  static boolean believable(Action action, double value) {
    double range = action.max() - action.min();
    return value <= action.max() + range && value >= Math.min(0, action.min() - range);
  }

  void send(double[] values, double hours) {
    sent = values;
    sentAt = hours;
    Arrays.fill(answered, false);
    Arrays.setAll(peak, a -> Math.max(peak[a], values[a]));
  }

  /** Takes a write's outcome. Until one succeeds, an earlier setpoint may still stand. */
  void written(boolean accepted) {
    unconfirmed = !accepted;
  }

  /** Takes the setpoint that the plant shows. */
  void inForce(int action, double value) {
    if (sent != null && believable(actions.get(action), value)) {
      peak[action] = Math.max(peak[action], value);
      shown[action] = value;
    }
  }

  /** Leaves the pumps to the plant. */
  void release() {
    sent = null;
    unconfirmed = false;
    Arrays.fill(meanAsked, 0);
    Arrays.fill(meanDelivered, 0);
  }

  /** The agent's setpoint in force, if it has one. */
  double @Nullable [] sent() {
    return sent;
  }

  /** Takes a read-back. The old value, repeated at the hour of a setpoint, is no answer to it. */
  void readBack(int action, double value, double hours) {
    absurd[action] = !believable(actions.get(action), value);
    answered[action] =
        !absurd[action] && (answered[action] || hours > sentAt || value != readBacks[action]);
    readBacks[action] = absurd[action] ? Double.NaN : value;
    heardAt[action] = hours;
  }

  /**
   * Closes a frame. A read-back that has stopped coming is forgotten; one that repeats is alive.
   */
  void age(double hours, double staleHours) {
    for (int a = 0; a < readBacks.length; a++) {
      if (hours - heardAt[a] > staleHours) {
        readBacks[a] = Double.NaN;
        answered[a] = false;
        absurd[a] = false;
      }
    }
  }

  /** The hours so far have been counted, so the setpoints that stood in them can be forgotten. */
  void counted() {
    Arrays.fill(shown, Double.NaN);
    for (int a = 0; !unconfirmed && a < peak.length; a++) {
      double flow = Double.isNaN(readBacks[a]) ? actions.get(a).min() : readBacks[a];
      peak[a] = sent == null ? flow : sent[a];
    }
  }

  /**
   * What flows now.
   *
   * @param usual what the plant does by itself
   * @param unattended whether the plant's watchdog may have had the pumps
   */
  PumpRates flows(double[] usual, boolean unattended) {
    double[] set = sent == null ? usual : sent;
    int m = set.length;
    var flows = new PumpRates(set.clone(), set.clone(), new double[m], new double[m]);
    for (int a = 0; a < m; a++) {
      if (!Double.isNaN(readBacks[a]) && (sent == null || answered[a])) {
        flows.delivered()[a] = Math.max(Math.min(0, actions.get(a).min()), readBacks[a]);
        flows.certain()[a] = Math.min(set[a], flows.delivered()[a]);
        flows.asked()[a] = sent == null ? 0 : set[a];
        flows.presumed()[a] = sent == null ? usual[a] : 0;
      } else if (sent != null) {
        flows.certain()[a] = (1 - actions.get(a).delivery()) * set[a];
      }
      if (shown[a] > flows.asked()[a]) {
        flows.asked()[a] = shown[a];
      }
      if (unattended || unconfirmed) {
        flows.asked()[a] = Math.max(peak[a], unattended ? usual[a] : set[a]);
        flows.presumed()[a] = 0;
        flows.certain()[a] = 0;
      }
    }
    return flows;
  }

  /** What a transfer starts from, or null if neither agent nor plant has said. */
  double @Nullable [] actual(double[] usual) {
    if (sent != null) {
      return sent;
    }
    return Arrays.stream(readBacks).allMatch(Double::isNaN)
        ? null
        : flows(usual, false).delivered();
  }

  /** Watches an interval's flows for drift. It forgets with a time constant of {@code memory}. */
  void deliver(double[] flows, double hours, double memory) {
    double weight = Math.min(1, hours / memory);
    for (int a = 0; sent != null && a < flows.length; a++) {
      meanAsked[a] += weight * (sent[a] - meanAsked[a]);
      meanDelivered[a] += weight * (flows[a] - meanDelivered[a]);
    }
  }

  boolean drifts(int action, double tolerance) {
    return differs(action, meanAsked[action], meanDelivered[action], tolerance);
  }

  /** Whether the latest read-back is not {@link #believable}. */
  boolean absurd(int action) {
    return absurd[action];
  }

  /** Whether the plant is plainly doing something else than it was last asked. */
  boolean overridden(double tolerance) {
    for (int a = 0; sent != null && a < sent.length; a++) {
      if (answered[a] && differs(a, sent[a], readBacks[a], tolerance)) {
        return true;
      }
    }
    return false;
  }

  private boolean differs(int action, double asked, double delivered, double tolerance) {
    double trifle = TRIFLE * (actions.get(action).max() - actions.get(action).min());
    return Math.abs(asked - delivered) > tolerance * Math.abs(asked) + trifle;
  }

  double[] readBacks() {
    return readBacks.clone();
  }
}
