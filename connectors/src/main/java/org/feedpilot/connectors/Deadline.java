package org.feedpilot.connectors;

import java.time.Duration;

/** A moment on the monotonic clock. */
public record Deadline(long nanos) {
  private static final Duration MAX_WAIT = Duration.ofDays(3650);

  public static Deadline in(Duration wait) {
    return new Deadline(
        System.nanoTime() + (wait.compareTo(MAX_WAIT) < 0 ? wait : MAX_WAIT).toNanos());
  }

  public static Deadline now() {
    return in(Duration.ZERO);
  }

  public boolean passed() {
    return System.nanoTime() - nanos >= 0;
  }
}
