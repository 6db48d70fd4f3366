package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/** The setpoint in force, and what the pumps really do. A dose counts here as its pump's rate. */
final class PumpState {
  /** A share of an action's range that is too small to matter. */
  private static final double NEGLIGIBLE = 0.01;

  private final Bioprocess process;
  private List<Action> actions;
  private boolean linked;
  private final double[] readBacks;
  private final double[] readAt;
  private final boolean[] implausible;
  private final double[] meanAsked;
  private final double[] meanDelivered;

  /** Whether the read-back is newer than the setpoint. */
  private final boolean[] responded;

  /** The highest setpoint or read-back since the plant was last known to hold the setpoint. */
  private final double[] peak;

  /** The setpoints that the plant has shown since the hours were last counted, or NaN. */
  private final double[] shown;

  private @Nullable GuardResult inForce;
  private double[] sent;
  private double sentAt;
  private boolean writeFailed;
  private boolean unattended;

  PumpState(Bioprocess process, ControllerSettings settings) {
    this.process = process;
    configure(settings);
    this.readBacks = NamedVectors.unknown(actions.size());
    this.shown = readBacks.clone();
    this.sent = readBacks.clone();
    this.readAt = new double[actions.size()];
    this.responded = new boolean[actions.size()];
    this.implausible = new boolean[actions.size()];
    this.meanAsked = new double[actions.size()];
    this.meanDelivered = new double[actions.size()];
    this.peak = actions.stream().mapToDouble(Action::min).toArray();
  }

  void configure(ControllerSettings settings) {
    linked = settings.linked();
    actions =
        IntStream.range(0, process.actions().size())
            .mapToObj(a -> pump(process.actions().get(a), settings.doseRates()[a]))
            .toList();
  }

  private static Action pump(Action action, double doseRate) {
    return Double.isNaN(doseRate)
        ? action
        : new Action(
            action.name(),
            action.unit() + "/h",
            0,
            doseRate,
            action.maxRise(),
            action.maxFall(),
            Optional.empty(),
            action.delivery());
  }

  /** An action as its pump takes it. */
  Action pump(int action) {
    return actions.get(action);
  }

  /** Whether a pump could deliver this: at most one whole range beyond its own. */
  static boolean plausible(Action action, double value) {
    double range = action.range();
    return value <= action.max() + range && value >= Math.min(0, action.min() - range);
  }

  void send(GuardResult setpoint, double[] rates, double hours) {
    inForce = setpoint;
    sent = rates;
    sentAt = hours;
    Arrays.fill(responded, false);
    Arrays.setAll(peak, a -> Math.max(peak[a], sent[a]));
  }

  /** Takes a write's outcome. Until one succeeds, an earlier setpoint may still stand. */
  void written(boolean accepted) {
    writeFailed = !accepted;
  }

  /** Sets whether the plant's watchdog may have had the pumps since the last batch time. */
  void unattended(boolean value) {
    unattended = value;
  }

  /** Leaves the pumps to the plant. */
  void release() {
    inForce = null;
    writeFailed = false;
    Arrays.fill(meanAsked, 0);
    Arrays.fill(meanDelivered, 0);
  }

  /** The agent's setpoint, unless the plant has the pumps. */
  @Nullable GuardResult inForce() {
    return inForce;
  }

  /** The last setpoint's rates, in force or not. NaN before the first. */
  double[] lastSent() {
    return sent;
  }

  /** Takes a frame's read-backs, and the setpoints that it shows. */
  void take(List<Signal> frame, double hours) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.ReadBack back) {
        readBack(process.actionIndex(back.action()), back.value(), hours);
      } else if (signal instanceof Signal.InForce held) {
        show(process.actionIndex(held.action()), held.value());
      }
    }
  }

  /** Takes a frame's read-backs only as the most that may have flowed since the last frame. */
  void takeAsUpperBounds(List<Signal> frame) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.ReadBack back) {
        show(process.actionIndex(back.action()), back.value());
      }
    }
  }

  private void show(int a, double value) {
    if (a >= 0 && inForce != null && plausible(actions.get(a), value)) {
      peak[a] = Math.max(peak[a], value);
      shown[a] = value;
    }
  }

  /** The old value, repeated at the hour of a setpoint, is no response to it. */
  private void readBack(int a, double value, double hours) {
    if (a >= 0) {
      implausible[a] = !plausible(actions.get(a), value);
      responded[a] = !implausible[a] && (responded[a] || hours > sentAt || value != readBacks[a]);
      readBacks[a] = implausible[a] ? Double.NaN : value;
      readAt[a] = hours;
    }
  }

  /**
   * Forgets a read-back that has stopped coming; one that repeats is alive. If the frame's hours
   * were {@code counted}, the setpoints that stood in them are forgotten too.
   */
  void endFrame(double hours, double staleHours, boolean counted) {
    for (int a = 0; a < readBacks.length; a++) {
      if (hours - readAt[a] > staleHours) {
        readBacks[a] = Double.NaN;
        responded[a] = false;
        implausible[a] = false;
      }
      shown[a] = counted ? Double.NaN : shown[a];
      if (counted && !writeFailed) {
        double flow = Double.isNaN(readBacks[a]) ? actions.get(a).min() : readBacks[a];
        peak[a] = inForce == null ? flow : sent[a];
      }
    }
  }

  /**
   * What flows now. Doses and all that is given by hand are left to the {@link BatchLog}.
   *
   * @param usual what the plant does by itself in a running batch
   * @param inState what it does in the batch's present state
   */
  PumpRates rates(double[] usual, double[] inState) {
    return unattended ? rates(usual, true) : rates(inState, false);
  }

  /**
   * The most that flows if the plant's watchdog may have the pumps, with any dose's pump that runs.
   */
  double[] unattendedFlows(double[] usual) {
    double[] flows = rates(usual, true).highest();
    Arrays.setAll(flows, a -> process.actions().get(a).dose() && sent[a] > 0 ? sent[a] : flows[a]);
    return flows;
  }

  private PumpRates rates(double[] usual, boolean watchdog) {
    double[] set = inForce == null ? usual : sent;
    int m = set.length;
    var rates = new PumpRates(set.clone(), set.clone(), new double[m], new double[m]);
    for (int a = 0; a < m; a++) {
      if (!linked || process.actions().get(a).dose()) {
        rates.delivered()[a] = 0;
        rates.asked()[a] = 0;
        continue;
      }
      if (!Double.isNaN(readBacks[a]) && (inForce == null || responded[a])) {
        rates.delivered()[a] = Math.max(Math.min(0, actions.get(a).min()), readBacks[a]);
        rates.certain()[a] = Math.min(set[a], rates.delivered()[a]);
        rates.asked()[a] = inForce == null ? 0 : set[a];
        rates.presumed()[a] = inForce == null ? usual[a] : 0;
      } else if (inForce != null) {
        rates.certain()[a] = (1 - actions.get(a).delivery()) * set[a];
      }
      if (shown[a] > rates.asked()[a]) {
        rates.asked()[a] = shown[a];
      }
      if (watchdog || writeFailed) {
        rates.asked()[a] = Math.max(peak[a], watchdog ? usual[a] : set[a]);
        rates.presumed()[a] = 0;
        rates.certain()[a] = 0;
      }
    }
    return rates;
  }

  /** What a transfer starts from, or null if there is neither a setpoint nor a read-back. */
  double @Nullable [] actual(double[] usual, GuardLimits limits) {
    if (inForce != null) {
      return sent;
    }
    if (Arrays.stream(readBacks).allMatch(Double::isNaN)) {
      return null;
    }
    // A meter that has failed at 0 must not make a transfer shut off the air.
    double[] flows = rates(usual, false).delivered();
    Arrays.setAll(flows, a -> flows[a] == 0 && !limits.isStopped(a) ? usual[a] : flows[a]);
    return flows;
  }

  /** Adds an interval to the moving averages that show drift. */
  void average(double[] flows, double hours, double timeConstant) {
    double weight = Math.min(1, hours / timeConstant);
    for (int a = 0; inForce != null && a < flows.length; a++) {
      meanAsked[a] += weight * (sent[a] - meanAsked[a]);
      meanDelivered[a] += weight * (flows[a] - meanDelivered[a]);
    }
  }

  boolean drifts(int action, double tolerance) {
    return !process.actions().get(action).dose()
        && differs(action, meanAsked[action], meanDelivered[action], tolerance);
  }

  /** Whether the latest read-back is not {@link #plausible}. */
  boolean implausible(int action) {
    return implausible[action];
  }

  /** Whether the plant is plainly doing something else than it was last asked. */
  boolean overridden(double tolerance) {
    return inForce != null
        && IntStream.range(0, sent.length)
            .anyMatch(a -> responded[a] && differs(a, sent[a], readBacks[a], tolerance));
  }

  private boolean differs(int action, double asked, double delivered, double tolerance) {
    double negligible = NEGLIGIBLE * actions.get(action).range();
    return Math.abs(asked - delivered) > tolerance * Math.abs(asked) + negligible;
  }

  double[] readBacks() {
    return readBacks.clone();
  }
}
