package org.feedpilot.connectors.kafka;

import java.time.Duration;
import org.feedpilot.connectors.Deadline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts what a link drops, and logs at most one line a minute about it. */
final class DropCounter {
  private static final Logger LOG = LoggerFactory.getLogger(DropCounter.class);

  private final String link;
  private long count;
  private Deadline nextLog = Deadline.now();

  DropCounter(String link) {
    this.link = link;
  }

  /** Counts a loss that is part of normal work, such as a setpoint that a newer one replaced. */
  synchronized void count() {
    count++;
  }

  synchronized void count(String what, String why) {
    count++;
    if (nextLog.passed()) {
      nextLog = Deadline.in(Duration.ofMinutes(1));
      LOG.warn("{}: dropped {} (loss {} since the start): {}", link, what, count, why);
    }
  }

  synchronized long total() {
    return count;
  }
}
