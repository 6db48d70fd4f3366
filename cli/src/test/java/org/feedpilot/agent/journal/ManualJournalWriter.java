package org.feedpilot.agent.journal;

import java.nio.file.Path;
import java.time.Clock;

/** A real journal without its thread: it writes when the test calls {@link #write}. */
public record ManualJournalWriter(Journal journal) {
  public ManualJournalWriter(Path store) {
    this(Journal.openUnstarted(store, "", Clock.systemUTC(), /* inspect= */ false));
  }

  public void write() {
    journal.writePending();
  }
}
