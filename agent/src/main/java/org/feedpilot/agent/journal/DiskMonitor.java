package org.feedpilot.agent.journal;

import java.time.Duration;
import java.util.Optional;
import org.feedpilot.engine.document.Numbers;

/** Judges the free space against a floor and the journal's growth. It has no clock of its own. */
final class DiskMonitor {
  /** Long enough that a warning on Friday can wait until Monday. */
  private static final Duration NOTICE = Duration.ofDays(3);

  /** Growth is measured over this span, so that a burst is not taken for a trend. */
  private static final Duration SPAN = Duration.ofHours(1);

  /** A warning ends only with this many times the space that raised it. */
  private static final double HYSTERESIS = 1.1;

  private final long minFreeBytes;
  private Duration spanBegan = Duration.ZERO;
  private long bytesThen;
  private double growthInNotice;
  private boolean low;

  DiskMonitor(long minFreeBytes, long journalBytes) {
    this.minFreeBytes = minFreeBytes;
    this.bytesThen = journalBytes;
  }

  /** Takes a measurement, made when the monitor was {@code age} old. */
  DiskSpace update(Duration age, long journalBytes, long freeBytes) {
    Duration span = age.minus(spanBegan);
    if (span.compareTo(SPAN) >= 0) {
      growthInNotice = (journalBytes - bytesThen) * (double) NOTICE.toSeconds() / span.toSeconds();
      spanBegan = age;
      bytesThen = journalBytes;
    }
    double wanted = Math.max((double) minFreeBytes, growthInNotice);
    low = freeBytes < (low ? HYSTERESIS * wanted : wanted);
    return new DiskSpace(
        journalBytes, freeBytes, low ? Optional.of(warning(freeBytes, wanted)) : Optional.empty());
  }

  private static String warning(long free, double wanted) {
    return "The store's disk has "
        + Numbers.text(free / (double) JournalLimits.GB, 2)
        + " GB free, and should have "
        + Numbers.text(wanted / JournalLimits.GB, 2)
        + " GB. Free some space: on a full disk the agent gives up the pumps.";
  }
}
