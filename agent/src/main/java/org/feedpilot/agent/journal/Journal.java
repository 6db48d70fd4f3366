package org.feedpilot.agent.journal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the journal. Any thread may add entries, and never waits for the disk.
 *
 * <p>Group commit: one thread writes all pending entries in one transaction, so a thousand reactors
 * share each sync. If the disk fails, their callbacks get the failure, and the entries stay in a
 * bounded backlog until it recovers. Each keeps the time when it was added.
 */
public final class Journal implements JournalWriter, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final long MAX_BACKLOG_CHARS = 32 << 20;
  private static final String CLOSED_OR_BEHIND = "the journal is closed or too far behind";
  private static final Duration COMMIT_INTERVAL = Duration.ofMillis(50);
  private static final Duration STALL_TIMEOUT = Duration.ofSeconds(10);

  /** Called once entries are on disk, or with the reason why they are not. It must not block. */
  @FunctionalInterface
  public interface CommitCallback {
    void completed(Optional<String> failure);
  }

  private final Path store;
  private final Clock clock;
  private final StoreLock lock;
  private final JournalFile file;
  private final Optional<String> loss;
  private final long epoch;
  private final Thread writer = new Thread(this::writeUntilClosed, "journal");

  // Used only by the writer thread.
  private @Nullable Instant failedAt;

  // Guarded by this.
  private final List<DatedEntry> backlog = new ArrayList<>();
  private final Set<DatedEntry> discardable = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<String> documents = new HashSet<>();
  private final List<CommitCallback> pendingCallbacks = new ArrayList<>();
  private long backlogChars;
  private long lost;
  private boolean urgent;
  private boolean closed;

  private volatile @Nullable String failure;
  private volatile @Nullable Long writingSince;

  private Journal(Path store, Clock clock, StoreLock lock, String configHash, Optional<String> loss)
      throws SQLException {
    this.store = store;
    this.clock = clock;
    this.lock = lock;
    this.loss = loss;
    long seq;
    try (Database opened = Database.forWriting(store)) {
      var chain = new HashChain(opened);
      Optional<Node> previous = chain.index().last("", Entry.START).map(row -> row.entry().read());
      long last = previous.map(start -> (long) start.get("epoch").number()).orElse(0L);
      epoch = Math.max(last + 1, clock.millis());
      var start = new LinkedHashMap<String, Object>();
      start.put("epoch", epoch);
      start.put("config", configHash);
      List<Entry> entries = new ArrayList<>(List.of(Entry.of("", "", Entry.START, start)));
      loss.ifPresent(text -> entries.add(Recorder.storeFailure("journal_lost", text)));
      chain.append(dated(entries));
      seq = chain.seq();
    }
    file = new JournalFile(store, seq);
  }

  /** Locks the store, unless another agent has it, checks its journal and records a start. */
  public static Journal open(Path store, String configHash, Clock clock) {
    Journal journal = openUnstarted(store, configHash, clock, /* inspect= */ true);
    journal.loss.ifPresent(LOG::warn);
    journal.writeHighWaterMark();
    journal.writer.setDaemon(true);
    journal.writer.start();
    return journal;
  }

  /** The same without the thread, for a caller that runs {@link #writePending}. */
  static Journal openUnstarted(Path store, String configHash, Clock clock, boolean inspect) {
    var check = new StartupCheck(store);
    StoreLock lock = StoreLock.take(store);
    try {
      return new Journal(store, clock, lock, configHash, inspect ? check.run() : Optional.empty());
    } catch (SQLException e) {
      lock.close();
      String cure = ". Free some disk space, or restore it from a backup.";
      throw new InputException(
          store.resolve(Database.FILE) + ": the journal cannot be opened: " + e.getMessage() + cure,
          e);
    } catch (RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  /** Increases with each start. It follows the wall clock, but never goes back within one store. */
  public long epoch() {
    return epoch;
  }

  /** What the startup check found to be missing from the journal, and what to do about it. */
  public Optional<String> loss() {
    return loss;
  }

  JournalFile file() {
    return file;
  }

  /** Writes the high-water mark. A failure is harmless: an older mark only detects less loss. */
  void writeHighWaterMark() {
    try {
      StartupCheck.writeMark(store, file.seq());
    } catch (InputException | UncheckedIOException e) {
      LOG.debug("The journal's mark was not written", e);
    }
  }

  /** Adds entries that nothing waits for. They are on disk within moments. */
  @Override
  public void add(List<Entry> entries) {
    if (!entries.isEmpty()) {
      enqueue(dated(entries));
    }
  }

  private List<DatedEntry> dated(List<Entry> entries) {
    Instant now = clock.instant();
    return entries.stream().map(entry -> new DatedEntry(now, entry)).toList();
  }

  private synchronized void enqueue(List<DatedEntry> entries) {
    long before = backlogChars;
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      // Frames are dropped first, which leaves room for decisions, orders and alarms.
      long limit = entry.kind().equals(Entry.INPUTS) ? MAX_BACKLOG_CHARS : 2 * MAX_BACKLOG_CHARS;
      if (before > limit || closed) {
        lost++;
      } else if (!entry.kind().equals(Entry.DOCUMENT) || documents.add(entry.batch())) {
        backlog.add(dated);
        backlogChars += entry.body().length();
      }
    }
  }

  /**
   * Adds entries, all in one transaction. Callbacks run on the journal's thread, in the order of
   * the calls. After a failure the entries are still written, once the disk is back.
   */
  @Override
  public void commit(List<Entry> entries, CommitCallback done) {
    commit(dated(entries), done, /* atOnce= */ true);
  }

  /** The same for what can wait a moment, and so share the next sync. */
  @Override
  public void commitSoon(List<Entry> entries, CommitCallback done) {
    commit(dated(entries), done, /* atOnce= */ false);
  }

  /** Adds entries that keep the times that a fleet's member gave them. */
  public void addDated(List<DatedEntry> entries) {
    enqueue(entries);
  }

  /** Commits such entries. */
  public void commitDated(List<DatedEntry> entries, CommitCallback done) {
    commit(entries, done, /* atOnce= */ true);
  }

  private void commit(List<DatedEntry> dated, CommitCallback done, boolean atOnce) {
    String rejection;
    synchronized (this) {
      long lostBefore = lost;
      enqueue(dated);
      rejection = lost > lostBefore ? CLOSED_OR_BEHIND : failure;
      if (rejection == null) {
        addCallback(done, atOnce);
        return;
      }
    }
    complete(List.of(done), Optional.of(cannotRecord(rejection)));
  }

  /** Commits an entry that is itself the change. After a failure it is never written. */
  public void commitOrDiscard(Entry entry, CommitCallback done) {
    List<DatedEntry> dated = dated(List.of(entry));
    String rejection;
    synchronized (this) {
      rejection = closed || backlogChars > MAX_BACKLOG_CHARS ? CLOSED_OR_BEHIND : failure;
      if (rejection == null) {
        enqueue(dated);
        discardable.addAll(dated);
        addCallback(done, /* atOnce= */ true);
        return;
      }
    }
    complete(List.of(done), Optional.of(cannotRecord(rejection)));
  }

  private synchronized void addCallback(CommitCallback done, boolean atOnce) {
    pendingCallbacks.add(done);
    if (atOnce) {
      urgent = true;
      notifyAll();
    }
  }

  /** Why decisions cannot be recorded at present. */
  @Override
  public Optional<String> trouble() {
    Long since = writingSince;
    if (failure == null && since != null && System.nanoTime() - since > STALL_TIMEOUT.toNanos()) {
      return Optional.of(cannotRecord("the disk does not answer"));
    }
    return Optional.ofNullable(failure).map(Journal::cannotRecord);
  }

  private static String cannotRecord(String cause) {
    return "The journal cannot be written: " + cause;
  }

  private void writeUntilClosed() {
    try {
      boolean last = false;
      while (!last) {
        last = awaitWork();
        writePending();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      reportUnwritten();
      failure = "the journal is closed";
      file.close();
      writeHighWaterMark();
    }
  }

  private synchronized void reportUnwritten() {
    if (!backlog.isEmpty()) {
      LOG.error("{} entries were never written to the journal: {}", backlog.size(), failure);
    }
  }

  private synchronized boolean awaitWork() throws InterruptedException {
    long until = System.nanoTime() + COMMIT_INTERVAL.toNanos();
    while (!urgent && !closed && until - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, until - System.nanoTime());
    }
    return closed;
  }

  void writePending() {
    List<DatedEntry> entries;
    List<CommitCallback> callbacks;
    synchronized (this) {
      if (lost > 0 && failure == null) {
        Entry gap = Entry.of("", "", Entry.GAP, Map.of("lost", lost));
        backlog.addAll(dated(List.of(gap)));
        backlogChars += gap.body().length();
        lost = 0;
      }
      entries = List.copyOf(backlog);
      callbacks = List.copyOf(pendingCallbacks);
      pendingCallbacks.clear();
      urgent = false;
    }
    try {
      write(entries);
      synchronized (this) {
        backlog.subList(0, entries.size()).clear();
        entries.forEach(discardable::remove);
        backlogChars -= chars(entries);
        failure = null;
      }
      complete(callbacks, Optional.empty());
    } catch (SQLException | RuntimeException e) {
      String cause = String.valueOf(e.getMessage());
      List<CommitCallback> failed = new ArrayList<>(callbacks);
      synchronized (this) {
        failure = cause;
        failed.addAll(pendingCallbacks);
        pendingCallbacks.clear();
        backlog.removeIf(discardable::contains);
        backlogChars -= chars(discardable);
        discardable.clear();
      }
      complete(failed, Optional.of(cannotRecord(cause)));
    }
  }

  private static long chars(Collection<DatedEntry> entries) {
    return entries.stream().mapToLong(dated -> dated.entry().body().length()).sum();
  }

  /** Calls each, whatever the others throw. */
  public static void complete(List<CommitCallback> callbacks, Optional<String> failure) {
    for (CommitCallback callback : callbacks) {
      try {
        callback.completed(failure);
      } catch (RuntimeException e) {
        LOG.error("What follows a commit has failed", e);
      }
    }
  }

  private void write(List<DatedEntry> entries) throws SQLException {
    if (entries.isEmpty() && failedAt == null) {
      return;
    }
    writingSince = System.nanoTime();
    try {
      Instant now = clock.instant();
      List<DatedEntry> all = new ArrayList<>(entries);
      if (failedAt == null) {
        failedAt = now; // unless this write succeeds
      } else {
        String text =
            "The journal could not be written from " + failedAt + " until now: " + failure;
        all.add(new DatedEntry(now, Recorder.storeFailure("journal_outage", text)));
      }
      file.append(all);
      failedAt = null;
    } finally {
      writingSince = null;
    }
  }

  /** Writes what is waiting, and unlocks the store. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    try {
      if (writer.getState() == Thread.State.NEW) {
        writeUntilClosed();
      }
      writer.join(STALL_TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      lock.close();
    }
  }
}
