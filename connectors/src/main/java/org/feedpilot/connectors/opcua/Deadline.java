package org.feedpilot.connectors.opcua;

import java.time.Duration;

/** A moment on the monotonic clock. */
record Deadline(long nanos) {
  private static final Duration LONGEST = Duration.ofDays(3650);

  static Deadline in(Duration wait) {
    return new Deadline(
        System.nanoTime() + (wait.compareTo(LONGEST) < 0 ? wait : LONGEST).toNanos());
  }

  static Deadline now() {
    return in(Duration.ZERO);
  }

  boolean passed() {
    return System.nanoTime() - nanos >= 0;
  }
}
