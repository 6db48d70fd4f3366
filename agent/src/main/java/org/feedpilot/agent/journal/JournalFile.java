package org.feedpilot.agent.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connection that writes the journal, reopened after a failure. A fair lock serialises the
 * threads that use it.
 *
 * <p>SQLite would go on committing to a file that has been removed or truncated, so the file is
 * checked before each write.
 */
final class JournalFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JournalFile.class);

  private static final int CHECKPOINT_ENTRIES = 500;
  private static final int CHECKPOINT_PASSES = 3;

  private final Path store;
  private final ReentrantLock lock = new ReentrantLock(/* fair= */ true);
  private @Nullable Database database;
  private @Nullable HashChain chain;
  private BasicFileAttributes lastAttributes;
  private boolean truncated;
  private volatile boolean closed;
  private volatile long seq;
  private long checkpointed;

  /** Takes over a journal that exists, and whose last entry is {@code seq}. */
  JournalFile(Path store, long seq) throws SQLException {
    this.store = store;
    this.seq = seq;
    this.checkpointed = seq;
    this.lastAttributes = attributes(store);
  }

  void append(List<DatedEntry> entries) throws SQLException {
    withLock(
        open -> {
          open.append(entries);
          seq = open.seq();
          return entries.size();
        });
  }

  /** Removes some of a batch's inputs, and returns how many. */
  int removeInputs(String reactor, long batch, int limit) throws SQLException {
    return withLock(open -> open.index().removeInputs(reactor, batch, limit));
  }

  /**
   * Empties the write-ahead log of a busy journal. Left to SQLite, that would hold up a commit for
   * many syncs' time. Here each pass copies what was committed during the one before, and commits
   * wait only for the last. One thread at a time may call it.
   */
  void checkpoint() throws SQLException {
    if (seq - checkpointed < CHECKPOINT_ENTRIES) {
      return;
    }
    checkpointed = seq;
    withLock(open -> 0); // Opening a file that has been removed would create another.
    try (Database own = Database.forWriting(store)) {
      for (int pass = 0; pass < CHECKPOINT_PASSES; pass++) {
        own.checkpoint();
      }
      withLock(open -> own.checkpoint());
    }
  }

  /** The sequence number of the last entry on disk. */
  long seq() {
    return seq;
  }

  private int withLock(Database.SqlFunction<HashChain, Integer> work) throws SQLException {
    lock.lock();
    try {
      if (closed) {
        throw new SQLException("the journal is closed");
      }
      requireSameFile();
      if (chain == null) {
        database = Database.forWriting(store);
        chain = new HashChain(database);
      }
      return work.apply(chain);
    } catch (SQLException | RuntimeException e) {
      disconnect();
      throw e;
    } finally {
      lock.unlock();
    }
  }

  private void requireSameFile() throws SQLException {
    BasicFileAttributes now = attributes(store);
    if (!Objects.equals(now.fileKey(), lastAttributes.fileKey())) {
      throw new SQLException(Database.FILE + " was replaced. Put it back, or restart the agent");
    }
    truncated |= now.size() < lastAttributes.size();
    if (truncated) {
      throw new SQLException(
          Database.FILE + " was cut short. Stop the agent, and run 'feedpilot journal verify'");
    }
    lastAttributes = now;
  }

  private static BasicFileAttributes attributes(Path store) throws SQLException {
    try {
      return Files.readAttributes(store.resolve(Database.FILE), BasicFileAttributes.class);
    } catch (IOException e) {
      throw new SQLException(Database.FILE + " is gone. Put it back, or restart the agent", e);
    }
  }

  private void disconnect() {
    try {
      if (database != null) {
        database.close();
      }
    } catch (SQLException e) {
      LOG.warn("The journal did not close cleanly: {}", e.getMessage());
    } finally {
      database = null;
      chain = null;
    }
  }

  @Override
  public void close() {
    closed = true;
    lock.lock();
    try {
      disconnect();
    } finally {
      lock.unlock();
    }
  }
}
