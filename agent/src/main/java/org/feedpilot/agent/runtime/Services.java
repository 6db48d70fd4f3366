package org.feedpilot.agent.runtime;

import java.time.Clock;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.feedpilot.agent.journal.Journal;

/** What an agent's reactors share. */
record Services(
    Journal journal,
    Executor pool,
    int mailboxCapacity,
    LongSupplier monotonic,
    Clock wall,
    PolicyChooser policies,
    List<Observer> observers) {}
