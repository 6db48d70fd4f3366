package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/** What the pumps were asked for, and what they really do. */
final class Pumps {
  /** A share of an action's range that is too small to matter. */
  private static final double TRIFLE = 0.01;

  private final List<Action> actions;
  private final double[] readBacks;
  private final double[] heardAt;
  private final boolean[] answered;
  private final double[] fed;
  private final double[] meanAsked;
  private final double[] meanDelivered;
  private double @Nullable [] sent;
  private double sentAt;

  Pumps(List<Action> actions) {
    this.actions = actions;
    this.readBacks = Sensors.unknown(actions.size());
    this.heardAt = new double[actions.size()];
    this.answered = new boolean[actions.size()];
    this.fed = new double[actions.size()];
    this.meanAsked = new double[actions.size()];
    this.meanDelivered = new double[actions.size()];
  }

  void send(double[] values, double hours) {
    sent = values;
    sentAt = hours;
    Arrays.fill(answered, false);
  }

  /** Leaves the pumps to the plant. */
  void release() {
    sent = null;
    Arrays.fill(meanAsked, 0);
    Arrays.fill(meanDelivered, 0);
  }

  /** The agent's setpoint in force, if it has one. */
  double @Nullable [] sent() {
    return sent;
  }

  /** Takes a read-back. The old value, repeated at the hour of a setpoint, is no answer to it. */
  void readBack(int action, double value, double hours) {
    answered[action] |= hours > sentAt || value != readBacks[action];
    readBacks[action] = value;
    heardAt[action] = hours;
  }

  /** Forgets each read-back that has stopped coming. One that repeats its value is alive. */
  void age(double hours, double staleHours) {
    for (int a = 0; a < readBacks.length; a++) {
      if (hours - heardAt[a] > staleHours) {
        readBacks[a] = Double.NaN;
        answered[a] = false;
      }
    }
  }

  /** The real flows: read back if possible, or else as sent, or else as presumed. */
  double[] flows(double[] presumed) {
    double[] flows = sent == null ? presumed.clone() : sent.clone();
    for (int a = 0; a < flows.length; a++) {
      if (!Double.isNaN(readBacks[a]) && (sent == null || answered[a])) {
        flows[a] = Math.max(Math.min(0, actions.get(a).min()), readBacks[a]);
      }
    }
    return flows;
  }

  /** What a transfer starts from, or null if neither agent nor plant has said. */
  double @Nullable [] actual(double[] presumed) {
    if (sent != null) {
      return sent;
    }
    return Arrays.stream(readBacks).allMatch(Double::isNaN) ? null : flows(presumed);
  }

  /** Counts an interval's flows. The drift watch forgets with a time constant of {@code memory}. */
  void deliver(double[] flows, double hours, double memory) {
    double weight = Math.min(1, hours / memory);
    for (int a = 0; a < flows.length; a++) {
      fed[a] += flows[a] * hours;
      if (sent != null) {
        meanAsked[a] += weight * (sent[a] - meanAsked[a]);
        meanDelivered[a] += weight * (flows[a] - meanDelivered[a]);
      }
    }
  }

  boolean drifts(int action, double tolerance) {
    return differs(action, meanAsked[action], meanDelivered[action], tolerance);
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

  double[] fed() {
    return fed.clone();
  }
}
