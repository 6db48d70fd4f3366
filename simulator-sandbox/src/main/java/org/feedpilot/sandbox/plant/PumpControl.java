package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Action;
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
  private final boolean[] everWritten;
  private double[] written;
  private boolean armed;
  private long lastCount;
  private long lastActivity;

  PumpControl(Bioprocess process, Watchdog watchdog) {
    this.process = process;
    this.watchdog = watchdog;
    written = process.idle();
    everWritten = new boolean[written.length];
  }

  /** No setpoint outlives its batch. */
  void newBatch() {
    Arrays.fill(everWritten, false);
    source = SetpointSource.RECIPE;
  }

  /** A dose's setpoint is its pump's rate, for which the process has no limit. */
  boolean accepts(int action, double value) {
    Action own = process.actions().get(action);
    return own.dose() ? value >= 0 && Double.isFinite(value) : own.clamp(value) == value;
  }

  /** Takes a setpoint, unless it is out of range or not a number. */
  boolean write(int step, int action, double value, long now) {
    if (!accepts(action, value)) {
      return false;
    }
    written = setpoints(step).clone();
    written[action] = value;
    everWritten[action] = true;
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

  /** Whether the plant's own staff give this dose, as the recipe says. */
  boolean followsRecipe(int dose) {
    return source == SetpointSource.FALLBACK
        ? watchdog.fallback() == Watchdog.Fallback.RECIPE
        : !everWritten[dose];
  }

  /** Only an agent runs a dose's pump. */
  double[] setpoints(int step) {
    if (source == SetpointSource.AGENT) {
      return written;
    }
    double[] own =
        switch (source == SetpointSource.FALLBACK
            ? watchdog.fallback()
            : Watchdog.Fallback.RECIPE) {
          case RECIPE -> process.recipe(step);
          case HOLD -> written;
          case STOP -> process.idle();
        };
    return IntStream.range(0, own.length)
        .mapToDouble(a -> process.actions().get(a).dose() ? 0 : own[a])
        .toArray();
  }
}
