package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.Invariant.AIR;
import static org.feedpilot.agent.runtime.Invariant.AUTHORITY;
import static org.feedpilot.agent.runtime.Invariant.ONCE;
import static org.feedpilot.agent.runtime.Invariant.RANGE;
import static org.feedpilot.agent.runtime.Invariant.RISE;

import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/** Judges each command as it leaves the agent. It keeps its own idea of authority. */
final class CommandInvariants {
  private final ReactorConfig config;
  private final Bioprocess process;
  private final InvariantLog log;
  private Mode granted;
  private boolean accepted;
  private Setpoint last;

  /** The flows in the last frame that the agent received, or NaN. */
  private double[] reported;

  CommandInvariants(ReactorConfig config, InvariantLog log) {
    this.config = config;
    this.process = config.process();
    this.log = log;
    this.granted = config.mode();
  }

  Mode granted() {
    return granted;
  }

  void orderAccepted(Order order) {
    if (order instanceof Order.SetMode set) {
      granted = set.mode();
      accepted = false;
    } else if (order instanceof Order.SetFeed) {
      granted = Mode.MANUAL;
    } else if (order instanceof Order.Accept) {
      accepted = true;
    }
  }

  void revoke() {
    granted = Mode.ADVISORY;
    accepted = false;
  }

  void batchBegins() {
    accepted = false;
  }

  void restarted(boolean midBatch) {
    accepted = false;
    if (!midBatch) {
      granted = config.mode();
    } else if (!config.resume() || granted == Mode.MANUAL) {
      revoke();
    }
  }

  void reported(double[] readBacks) {
    reported = readBacks.clone();
  }

  void heartbeat() {
    log.require(AUTHORITY, granted != Mode.ADVISORY || accepted, () -> "a heartbeat");
  }

  void write(Setpoint setpoint) {
    log.require(AUTHORITY, granted != Mode.ADVISORY || accepted, () -> setpoint);
    log.require(
        ONCE,
        last == null
            || setpoint.epoch() > last.epoch()
            || (setpoint.epoch() == last.epoch() && setpoint.sequence() > last.sequence()),
        () -> setpoint);
    int step = process.grid().stepAt(setpoint.hours());
    for (int a = 0; a < process.actions().size(); a++) {
      Action action = process.actions().get(a);
      double value = setpoint.values().get(action.name());
      boolean inRange = value >= action.min() && value <= action.max();
      log.require(RANGE, process.acts(step, a) ? inRange : value == action.idle(), () -> setpoint);
      if (step > 0 && Double.isFinite(action.maxRise())) {
        rise(setpoint, step, a);
      }
    }
    air(setpoint);
    last = setpoint;
  }

  /** Where no read-back is plausible, the plant is taken to run its recipe. */
  private void rise(Setpoint setpoint, int step, int a) {
    Action action = process.actions().get(a);
    boolean known = Math.abs(reported[a]) <= 2 * action.max();
    double from =
        Math.max(
            known ? reported[a] : process.recipe(step)[a],
            last == null ? 0 : last.values().get(action.name()));
    double most = action.maxRise() * process.grid().duration(step - 1);
    double value = setpoint.values().get(action.name());
    log.require(RISE, value - from <= most + 1e-12, () -> from + " to " + setpoint);
  }

  private void air(Setpoint setpoint) {
    int air = process.actionIndex("air");
    boolean stop = setpoint.values().get(process.actions().get(0).name()) == 0;
    if (air >= 0 && stop) {
      log.require(AIR, setpoint.values().get("air") > 0, () -> setpoint);
    }
  }
}
