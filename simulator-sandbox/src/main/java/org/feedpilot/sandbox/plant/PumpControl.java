package org.feedpilot.sandbox.plant;

import org.feedpilot.engine.process.Bioprocess;

/**
 * Who commands a reactor's pumps. The plant follows its own recipe until an agent writes, and takes
 * the pumps back when that agent's heartbeat stops. Times are nanoseconds on a monotonic clock.
 */
final class PumpControl {
  private enum Command {
    RECIPE,
    AGENT,
    FALLBACK
  }

  private final Bioprocess process;
  private final Watchdog watchdog;
  private Command command = Command.RECIPE;
  private double[] written;
  private boolean armed;
  private long lastBeat;
  private long lastHeard;

  PumpControl(Bioprocess process, Watchdog watchdog) {
    this.process = process;
    this.watchdog = watchdog;
    written = process.idle();
  }

  /** No setpoint outlives its batch. */
  void newBatch() {
    command = Command.RECIPE;
  }

  /** Takes a setpoint, unless it is out of range or not a number. */
  boolean write(int step, int action, double value, long now) {
    if (process.actions().get(action).clamp(value) != value) {
      return false;
    }
    written = setpoints(step).clone();
    written[action] = value;
    command = Command.AGENT;
    lastHeard = now;
    return true;
  }

  /** Only a counter that moves is a sign of life. It brings no old setpoint back. */
  void heartbeat(long count, long now) {
    if (!armed || count != lastBeat) {
      armed = true;
      lastBeat = count;
      lastHeard = now;
    }
  }

  /** Whether the agent has just lost the pumps by its silence. */
  boolean overdue(long now) {
    return armed && command == Command.AGENT && now - lastHeard > watchdog.timeout().toNanos();
  }

  void fallBack() {
    command = Command.FALLBACK;
  }

  boolean fallback() {
    return command == Command.FALLBACK;
  }

  double[] setpoints(int step) {
    return switch (command) {
      case RECIPE -> process.recipe(step);
      case AGENT -> written;
      case FALLBACK ->
          switch (watchdog.fallback()) {
            case RECIPE -> process.recipe(step);
            case HOLD -> written;
            case STOP -> process.idle();
          };
    };
  }
}
