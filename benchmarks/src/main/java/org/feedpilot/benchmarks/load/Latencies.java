package org.feedpilot.benchmarks.load;

import java.util.Arrays;
import java.util.Locale;

/** Every latency of one kind, kept whole so that percentiles are exact. Any thread may add. */
final class Latencies {
  private long[] nanos = new long[1 << 17];
  private int count;

  synchronized void add(long latency) {
    if (count == nanos.length) {
      nanos = Arrays.copyOf(nanos, 2 * count);
    }
    nanos[count++] = latency;
  }

  /** By nearest rank. */
  synchronized double millis(double share) {
    Arrays.sort(nanos, 0, count);
    return count == 0 ? Double.NaN : nanos[(int) Math.ceil(share * count) - 1] / 1e6;
  }

  @Override
  public synchronized String toString() {
    return String.format(
        Locale.ROOT,
        "p50 %.1f  p99 %.1f  max %.1f ms  (%d)",
        millis(0.5),
        millis(0.99),
        millis(1),
        count);
  }
}
