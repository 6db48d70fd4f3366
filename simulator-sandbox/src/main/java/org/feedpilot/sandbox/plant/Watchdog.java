package org.feedpilot.sandbox.plant;

import java.time.Duration;

/**
 * The plant's watchdog on the agent's heartbeat. The first heartbeat arms it.
 *
 * @param timeout the wall time without a heartbeat after which the plant falls back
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
