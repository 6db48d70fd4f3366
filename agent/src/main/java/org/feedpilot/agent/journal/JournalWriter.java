package org.feedpilot.agent.journal;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.journal.entry.Entry;

/** Where a reactor's entries go: to the journal, or in a fleet through its topic. No call waits. */
public interface JournalWriter {
  /** Adds entries that nothing waits for. */
  void add(List<Entry> entries);

  /** Adds entries, all or none. Callbacks run in the order of the calls. */
  void commit(List<Entry> entries, Journal.CommitCallback done);

  /** The same for what can wait a moment, and so share the next write. */
  void commitSoon(List<Entry> entries, Journal.CommitCallback done);

  /** Why decisions cannot be recorded at present. */
  Optional<String> trouble();
}
