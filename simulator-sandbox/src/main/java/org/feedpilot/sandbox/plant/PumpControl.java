package org.feedpilot.sandbox.plant;

import org.feedpilot.engine.process.Bioprocess;

/**
 * The source of a reactor's setpoints. The plant follows its own recipe until an agent writes, and
 * falls back when that agent's heartbeat stops. Times are nanoseconds on a monotonic clock.
 */
final class PumpControl {
  private enum SetpointSource {
    RECIPE,
    AGENT,
    FALLBACK
  }

  private final Bioprocess process;
  private final Watchdog watchdog;
  private SetpointSource source = SetpointSource.RECIPE;
  private double[] written;
  private boolean armed;
  private long lastCount;
  private long lastActivity;

  PumpControl(Bioprocess process, Watchdog watchdog) {
    this.process = process;
    this.watchdog = watchdog;
    written = process.idle();
  }

  /** No setpoint outlives its batch. */
  void newBatch() {
    source = SetpointSource.RECIPE;
  }

  /** Takes a setpoint, unless it is out of range or not a number. */
  boolean write(int step, int action, double value, long now) {
    if (process.actions().get(action).clamp(value) != value) {
      return false;
    }
    written = setpoints(step).clone();
    written[action] = value;
    source = SetpointSource.AGENT;
    lastActivity = now;
    return true;
  }

  /** Only a changed counter resets the watchdog. It restores no old setpoint. */
  void heartbeat(long count, long now) {
    if (!armed || count != lastCount) {
      armed = true;
      lastCount = count;
      lastActivity = now;
    }
  }

  /** Whether the watchdog has timed out while the agent is in command. */
  boolean overdue(long now) {
    return armed
        && source == SetpointSource.AGENT
        && now - lastActivity > watchdog.timeout().toNanos();
  }

  void fallBack() {
    source = SetpointSource.FALLBACK;
  }

  boolean fallback() {
    return source == SetpointSource.FALLBACK;
  }

  double[] setpoints(int step) {
    if (source == SetpointSource.FALLBACK) {
      return switch (watchdog.fallback()) {
        case RECIPE -> process.recipe(step);
        case HOLD -> written;
        case STOP -> process.idle();
      };
    }
    return source == SetpointSource.AGENT ? written : process.recipe(step);
  }
}
