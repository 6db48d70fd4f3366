package org.feedpilot.sandbox.plant;

import java.time.Duration;

/**
 * The plant's half of the heartbeat. The agent's first beat arms it.
 *
 * @param timeout the silence, in wall time, after which the plant takes the pumps back
 */
public record Watchdog(Duration timeout, Fallback fallback) {
  public static final Watchdog DEFAULT = new Watchdog(Duration.ofSeconds(10), Fallback.RECIPE);

  /** What the pumps do until the agent writes again. */
  public enum Fallback {
    /** Follow the process file's recipe, or stop if it has none. */
    RECIPE,
    HOLD,
    STOP
  }
}
