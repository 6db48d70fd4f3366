package org.feedpilot.agent.journal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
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
 * whoever waited on them has by then been told that they failed.
 */
public final class Journal implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final long MOST_WAITING_CHARS = 32 << 20;
  private static final Duration GATHER = Duration.ofMillis(50);
  private static final Duration STALLED = Duration.ofSeconds(10);

  /** Hears that entries are on disk, or why they are not. It must be brief. */
  @FunctionalInterface
  public interface Receipt {
    void take(Optional<String> failure);
  }

  private final Path store;
  private final Clock clock;
  private final StoreLock lock;
  private final Set<String> documents;
  private final long epoch;
  private final Thread writer = new Thread(this::writeUntilClosed, "journal");

  // The writer's own.
  private @Nullable Database database;
  private Row head = Row.ORIGIN;

  // Guarded by this.
  private final List<Entry> waiting = new ArrayList<>();
  private final List<Receipt> waiters = new ArrayList<>();
  private long waitingChars;
  private long lost;
  private boolean closed;

  private volatile @Nullable String failure;
  private volatile @Nullable Long writingSince;

  private Journal(Path store, Clock clock, StoreLock lock, String configHash) throws SQLException {
    this.store = store;
    this.clock = clock;
    this.lock = lock;
    try (Database opened = Database.forWriting(store)) {
      documents =
          new HashSet<>(
              opened.texts("SELECT batch FROM entry WHERE reactor = '' AND kind = 'document'"));
      long last =
          opened.number(
              "SELECT coalesce(max(body ->> 'epoch'), 0) FROM entry"
                  + " WHERE reactor = '' AND kind = 'start'");
      epoch = Math.max(last + 1, clock.millis());
      var start = new LinkedHashMap<String, Object>();
      start.put("epoch", epoch);
      start.put("config", configHash);
      opened.append(opened.head(), List.of(Entry.of("", "", Entry.START, start)), clock.instant());
    }
  }

  /** Takes the store, unless another agent has it, and records a start. */
  public static Journal open(Path store, String configHash, Clock clock) {
    Journal journal = take(store, configHash, clock);
    journal.writer.setDaemon(true);
    journal.writer.start();
    return journal;
  }

  /** The same without the thread, for a caller that runs {@link #writeWaiting} itself. */
  static Journal take(Path store, String configHash, Clock clock) {
    StoreLock lock = StoreLock.take(store);
    try {
      return new Journal(store, clock, lock, configHash);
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

  /** Adds entries that nothing waits for. They are on disk within moments. */
  public synchronized void add(List<Entry> entries) {
    if (waitingChars > MOST_WAITING_CHARS || closed) {
      lost += entries.size();
      return;
    }
    for (Entry entry : entries) {
      if (!entry.kind().equals(Entry.DOCUMENT) || documents.add(entry.batch())) {
        waiting.add(entry);
        waitingChars += entry.body().length();
      }
    }
  }

  /**
   * Adds entries, all in one transaction. Receipts come on the journal's thread, in the order of
   * the calls.
   */
  public void commit(List<Entry> entries, Receipt done) {
    String refusal;
    synchronized (this) {
      long lostBefore = lost;
      add(entries);
      refusal = lost > lostBefore ? "the journal is closed or too far behind" : failure;
      if (refusal == null) {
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
      failure = "the journal is closed";
      disconnect();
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
    List<Entry> entries;
    List<Receipt> told;
    synchronized (this) {
      if (lost > 0 && failure == null) {
        waiting.add(Entry.of("", "", Entry.GAP, Map.of("lost", lost)));
        waitingChars += waiting.get(waiting.size() - 1).body().length();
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
        waitingChars -= entries.stream().mapToLong(entry -> entry.body().length()).sum();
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
      }
      disconnect();
      tell(failed, Optional.of(cannotRecord(cause)));
    }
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

  private void write(List<Entry> entries) throws SQLException {
    if (entries.isEmpty()) {
      return;
    }
    writingSince = System.nanoTime();
    try {
      if (database == null) {
        database = Database.forWriting(store);
        head = database.head();
      }
      head = database.append(head, entries, clock.instant());
    } finally {
      writingSince = null;
    }
  }

  private void disconnect() {
    try {
      if (database != null) {
        database.close();
      }
    } catch (SQLException e) {
      failure = String.valueOf(e.getMessage());
    } finally {
      database = null;
    }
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
