package org.feedpilot.agent.journal;

import java.time.Duration;
import java.util.Optional;
import org.feedpilot.engine.document.Numbers;

/** Checks the free space against a minimum and the journal's growth. It has no clock of its own. */
final class DiskMonitor {
  /** Long enough that a warning on Friday can wait until Monday. */
  private static final Duration WARNING_HORIZON = Duration.ofDays(3);

  /** Growth is measured over this span, so that a burst is not taken for a trend. */
  private static final Duration GROWTH_WINDOW = Duration.ofHours(1);

  /** A warning ends only with this many times the space that raised it. */
  private static final double HYSTERESIS = 1.1;

  private final long minFreeBytes;
  private Duration windowStart = Duration.ZERO;
  private long bytesAtWindowStart;
  private double projectedGrowth;
  private boolean low;

  DiskMonitor(long minFreeBytes, long journalBytes) {
    this.minFreeBytes = minFreeBytes;
    this.bytesAtWindowStart = journalBytes;
  }

  /** Takes a measurement, made when the monitor was {@code age} old. */
  DiskSpace update(Duration age, long journalBytes, long freeBytes) {
    Duration span = age.minus(windowStart);
    if (span.compareTo(GROWTH_WINDOW) >= 0) {
      long growth = journalBytes - bytesAtWindowStart;
      projectedGrowth = growth * (double) WARNING_HORIZON.toSeconds() / span.toSeconds();
      windowStart = age;
      bytesAtWindowStart = journalBytes;
    }
    double required = Math.max((double) minFreeBytes, projectedGrowth);
    low = freeBytes < (low ? HYSTERESIS * required : required);
    Optional<String> warning = low ? Optional.of(warning(freeBytes, required)) : Optional.empty();
    return new DiskSpace(journalBytes, freeBytes, warning);
  }

  private static String warning(long free, double required) {
    return "The store's disk has "
        + Numbers.text(free / (double) JournalLimits.GB, 2)
        + " GB free, and should have "
        + Numbers.text(required / JournalLimits.GB, 2)
        + " GB. Free some space: on a full disk the agent gives up the pumps.";
  }
}
