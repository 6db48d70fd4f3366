package org.feedpilot.agent.journal;

import java.time.Instant;

/** An entry on its way to the disk, with the time when it happened. */
record DatedEntry(Instant time, Entry entry) {}
