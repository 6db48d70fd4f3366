package org.feedpilot.agent.journal;

import java.util.Optional;
import org.feedpilot.engine.document.Node;

/**
 * The agent file's {@code journal} section.
 *
 * @param maxBytes the size above which the oldest batches' inputs are thinned
 * @param minFreeBytes the free space on the store's disk below which an alarm is raised
 */
public record JournalLimits(long maxBytes, long minFreeBytes) {
  static final long GB = 1_000_000_000;

  /**
   * Eight reactors that are read every second fill 5 GB in under two weeks, and 1 GB in two days.
   */
  public static final JournalLimits DEFAULT = new JournalLimits(5 * GB, GB);

  public static JournalLimits read(Node section) {
    section.allow("max_gb", "min_free_gb");
    return new JournalLimits(
        bytes(section.find("max_gb")).orElse(DEFAULT.maxBytes),
        bytes(section.find("min_free_gb")).orElse(DEFAULT.minFreeBytes));
  }

  private static Optional<Long> bytes(Optional<Node> gigabytes) {
    return gigabytes.map(node -> Math.round(node.positive() * GB));
  }
}
