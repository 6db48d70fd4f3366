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
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the journal. Any thread may add entries, and never waits for the disk.
 *
 * <p>One thread commits all that has gathered in one transaction, so a thousand reactors share each
 * sync. If the disk fails, entries wait in a bounded backlog and are written once it is back, but
 * whoever waited on them has by then been told that they failed. Each keeps the time when it was
 * added.
 */
public final class Journal implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final long MOST_WAITING_CHARS = 32 << 20;
  private static final String CLOSED_OR_BEHIND = "the journal is closed or too far behind";
  private static final Duration GATHER = Duration.ofMillis(50);
  private static final Duration STALLED = Duration.ofSeconds(10);

  /** Hears that entries are on disk, or why they are not. It must be brief. */
  @FunctionalInterface
  public interface Receipt {
    void take(Optional<String> failure);
  }

  /** What a start finds to have been lost. */
  private interface LossCheck {
    Optional<String> run() throws SQLException;
  }

  private final Path store;
  private final Clock clock;
  private final StoreLock lock;
  private final JournalFile file;
  private final Optional<String> loss;
  private final long epoch;
  private final Thread writer = new Thread(this::writeAndMark, "journal");

  // The writer's own.
  private @Nullable Instant failedAt;

  // Guarded by this.
  private final List<DatedEntry> waiting = new ArrayList<>();
  private final Set<DatedEntry> discardable = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<String> documents = new HashSet<>();
  private final List<Receipt> waiters = new ArrayList<>();
  private long waitingChars;
  private long lost;
  private boolean closed;

  private volatile @Nullable String failure;
  private volatile @Nullable Long writingSince;

  private Journal(Path store, Clock clock, StoreLock lock, String configHash, LossCheck check)
      throws SQLException {
    this.store = store;
    this.clock = clock;
    this.lock = lock;
    this.loss = check.run();
    long seq;
    try (Database opened = Database.forWriting(store)) {
      long last =
          new EntryIndex(opened)
              .last("", Entry.START)
              .map(row -> (long) row.entry().read().get("epoch").number())
              .orElse(0L);
      epoch = Math.max(last + 1, clock.millis());
      var start = new LinkedHashMap<String, Object>();
      start.put("epoch", epoch);
      start.put("config", configHash);
      List<Entry> entries = new ArrayList<>(List.of(Entry.of("", "", Entry.START, start)));
      loss.ifPresent(text -> entries.add(note("journal_lost", text)));
      var chain = new HashChain(opened);
      chain.append(dated(entries));
      seq = chain.seq();
    }
    file = new JournalFile(store, seq);
  }

  /** Takes the store, unless another agent has it, checks its journal and records a start. */
  public static Journal open(Path store, String configHash, Clock clock) {
    Journal journal = take(store, configHash, clock, new StartupCheck(store)::run);
    journal.loss.ifPresent(LOG::warn);
    journal.mark();
    journal.writer.setDaemon(true);
    journal.writer.start();
    return journal;
  }

  /** The same without the check and the thread, for a caller that runs {@link #writeWaiting}. */
  static Journal take(Path store, String configHash, Clock clock) {
    return take(store, configHash, clock, Optional::empty);
  }

  private static Journal take(Path store, String configHash, Clock clock, LossCheck check) {
    StoreLock lock = StoreLock.take(store);
    try {
      return new Journal(store, clock, lock, configHash, check);
    } catch (SQLException e) {
      lock.close();
      throw new InputException(
          store.resolve(Database.FILE)
              + ": the journal cannot be opened: "
              + e.getMessage()
              + ". Free some disk space, or restore it from a backup.",
          e);
    } catch (RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  /** Rises with each start: with the wall clock across stores, and in spite of it within one. */
  public long epoch() {
    return epoch;
  }

  /** What the start found to be missing from the journal, with the cure. */
  public Optional<String> loss() {
    return loss;
  }

  JournalFile file() {
    return file;
  }

  /** Notes beside the journal how far it has come. A mark that lags only detects less. */
  void mark() {
    try {
      HighWaterMark.write(store, file.seq());
    } catch (InputException | UncheckedIOException e) {
      LOG.debug("The journal's mark was not written", e);
    }
  }

  /** Adds entries that nothing waits for. They are on disk within moments. */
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
    long before = waitingChars;
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      // Frames are given up first, which leaves room for decisions, orders and alarms.
      long room = entry.kind().equals(Entry.INPUTS) ? MOST_WAITING_CHARS : 2 * MOST_WAITING_CHARS;
      if (before > room || closed) {
        lost++;
      } else if (!entry.kind().equals(Entry.DOCUMENT) || documents.add(entry.batch())) {
        waiting.add(dated);
        waitingChars += entry.body().length();
      }
    }
  }

  /**
   * Adds entries, all in one transaction. Receipts come on the journal's thread, in the order of
   * the calls. After a failure the entries are still written, once the disk is back.
   */
  public void commit(List<Entry> entries, Receipt done) {
    List<DatedEntry> dated = dated(entries);
    String refusal;
    synchronized (this) {
      long lostBefore = lost;
      enqueue(dated);
      refusal = lost > lostBefore ? CLOSED_OR_BEHIND : failure;
      if (refusal == null) {
        waiters.add(done);
        notifyAll();
        return;
      }
    }
    tell(List.of(done), Optional.of(cannotRecord(refusal)));
  }

  /** Commits an entry that is itself the change. After a failure it is never written. */
  public void commitOrDiscard(Entry entry, Receipt done) {
    List<DatedEntry> dated = dated(List.of(entry));
    String refusal;
    synchronized (this) {
      refusal = closed || waitingChars > MOST_WAITING_CHARS ? CLOSED_OR_BEHIND : failure;
      if (refusal == null) {
        enqueue(dated);
        discardable.addAll(dated);
        waiters.add(done);
        notifyAll();
        return;
      }
    }
    tell(List.of(done), Optional.of(cannotRecord(refusal)));
  }

  /** Why decisions cannot be recorded at present. */
  public Optional<String> trouble() {
    Long since = writingSince;
    if (failure == null && since != null && System.nanoTime() - since > STALLED.toNanos()) {
      return Optional.of(cannotRecord("the disk does not answer"));
    }
    return Optional.ofNullable(failure).map(Journal::cannotRecord);
  }

  private static String cannotRecord(String cause) {
    return "The journal cannot be written: " + cause;
  }

  private void writeAndMark() {
    writeUntilClosed();
    mark();
  }

  private void writeUntilClosed() {
    try {
      boolean last = false;
      while (!last) {
        last = awaitWork();
        writeWaiting();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      reportUnwritten();
      failure = "the journal is closed";
      file.close();
    }
  }

  private synchronized void reportUnwritten() {
    if (!waiting.isEmpty()) {
      LOG.error("{} entries were never written to the journal: {}", waiting.size(), failure);
    }
  }

  private synchronized boolean awaitWork() throws InterruptedException {
    long until = System.nanoTime() + GATHER.toNanos();
    while (waiters.isEmpty() && !closed && until - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, until - System.nanoTime());
    }
    return closed;
  }

  void writeWaiting() {
    List<DatedEntry> entries;
    List<Receipt> told;
    synchronized (this) {
      if (lost > 0 && failure == null) {
        Entry gap = Entry.of("", "", Entry.GAP, Map.of("lost", lost));
        waiting.addAll(dated(List.of(gap)));
        waitingChars += gap.body().length();
        lost = 0;
      }
      entries = List.copyOf(waiting);
      told = List.copyOf(waiters);
      waiters.clear();
    }
    try {
      write(entries);
      synchronized (this) {
        waiting.subList(0, entries.size()).clear();
        entries.forEach(discardable::remove);
        waitingChars -= chars(entries);
        failure = null;
      }
      tell(told, Optional.empty());
    } catch (SQLException | RuntimeException e) {
      String cause = String.valueOf(e.getMessage());
      List<Receipt> failed = new ArrayList<>(told);
      synchronized (this) {
        failure = cause;
        failed.addAll(waiters);
        waiters.clear();
        waiting.removeIf(discardable::contains);
        waitingChars -= chars(discardable);
        discardable.clear();
      }
      tell(failed, Optional.of(cannotRecord(cause)));
    }
  }

  private static long chars(Collection<DatedEntry> entries) {
    return entries.stream().mapToLong(dated -> dated.entry().body().length()).sum();
  }

  private static void tell(List<Receipt> receipts, Optional<String> failure) {
    for (Receipt receipt : receipts) {
      try {
        receipt.take(failure);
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
        all.add(new DatedEntry(now, note("journal_outage", text)));
      }
      file.append(all);
      failedAt = null;
    } finally {
      writingSince = null;
    }
  }

  private static Entry note(String act, String text) {
    var what = new LinkedHashMap<String, Object>();
    what.put("act", act);
    what.put("text", text);
    return Recorder.note("", "the agent", "The store has failed.", what);
  }

  /** Writes what is waiting, and frees the store. */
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
      writer.join(STALLED.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      lock.close();
    }
  }
}
