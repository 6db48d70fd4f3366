package org.feedpilot.agent.runtime;

import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Replay;
import org.jspecify.annotations.Nullable;

/**
 * A shared reactor's latest batch, replayed ahead of need. A takeover then has only the last
 * moments left to replay, however old the batch is. Any thread may call it.
 */
final class StandbyReplay {
  private final String reactor;
  private final JournalReader history;
  private JournalReader.@Nullable IncrementalReplay kept;

  StandbyReplay(String reactor, JournalReader history) {
    this.reactor = reactor;
    this.history = history;
  }

  synchronized void catchUp() {
    try {
      BatchRecord batch = history.latest(reactor).orElse(null);
      kept = batch == null ? null : of(batch);
      if (kept != null) {
        kept.replay();
      }
    } catch (RuntimeException e) {
      kept = null; // A takeover starts again, and reports the fault.
    }
  }

  /** The replay up to the journal's end. Its controller is the caller's from now on. */
  synchronized Replay take(BatchRecord batch) {
    JournalReader.IncrementalReplay taken = of(batch);
    kept = null;
    return taken.replay();
  }

  private JournalReader.IncrementalReplay of(BatchRecord batch) {
    return kept != null && kept.isOf(batch) ? kept : history.new IncrementalReplay(batch);
  }
}
