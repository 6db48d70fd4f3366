package org.feedpilot.agent.journal;

import java.time.Instant;
import org.feedpilot.agent.journal.entry.Entry;

/** An entry that is not yet written, with the time when it was added. */
public record DatedEntry(Instant time, Entry entry) {}
