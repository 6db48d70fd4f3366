package org.feedpilot.agent.journal;

import java.nio.file.Path;
import java.time.Clock;

/** A real journal without its thread: it writes when it is turned. */
public record ManualMaintenance(Journal journal) {
  public ManualMaintenance(Path store) {
    this(Journal.take(store, "", Clock.systemUTC()));
  }

  public void turn() {
    journal.writeWaiting();
  }
}
