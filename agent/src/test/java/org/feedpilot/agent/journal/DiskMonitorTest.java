package org.feedpilot.agent.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.agent.journal.JournalLimits.GB;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class DiskMonitorTest {
  private final DiskMonitor monitor = new DiskMonitor(GB, 0);

  private boolean warns(int minutes, long journalBytes, long freeBytes) {
    return monitor
        .update(Duration.ofMinutes(minutes), journalBytes, freeBytes)
        .warning()
        .isPresent();
  }

  @Test
  void itWarnsBelowTheFloorAndDoesNotChatter() {
    assertThat(warns(0, 0, GB)).isFalse();
    assertThat(warns(1, 0, GB - 1)).isTrue();
    assertThat(warns(2, 0, GB + GB / 20)).isTrue();
    assertThat(warns(3, 0, GB + GB / 5)).isFalse();
  }

  @Test
  void itWarnsThreeDaysBeforeTheJournalFillsTheDisk() {
    assertThat(warns(1, GB / 10, 7 * GB)).as("a burst").isFalse();
    assertThat(warns(60, GB / 10, 73 * GB / 10)).isFalse();
    assertThat(warns(120, 2 * GB / 10, 71 * GB / 10)).isTrue();
    assertThat(warns(180, 2 * GB / 10, 71 * GB / 10)).as("no more growth").isFalse();
  }
}
