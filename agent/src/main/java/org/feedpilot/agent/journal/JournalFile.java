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
 * The connection that writes the journal, opened anew after a failure. Threads take turns at it.
 *
 * <p>SQLite would go on committing to a file that has been removed or cut, so each turn begins with
 * a look at the file.
 */
final class JournalFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JournalFile.class);

  private record OpenWriter(Database database, HashChain chain) {}

  private interface WriteStep {
    int on(OpenWriter writer) throws SQLException;
  }

  private final Path store;
  private final ReentrantLock turn = new ReentrantLock(/* fair= */ true);
  private @Nullable OpenWriter writer;
  private BasicFileAttributes known;
  private boolean cut;
  private volatile boolean closed;
  private volatile long seq;

  /** Takes over a journal that exists, and whose last entry is {@code seq}. */
  JournalFile(Path store, long seq) throws SQLException {
    this.store = store;
    this.seq = seq;
    this.known = attributes(store);
  }

  void append(List<DatedEntry> entries) throws SQLException {
    inTurn(
        open -> {
          open.chain().append(entries);
          seq = open.chain().seq();
          return entries.size();
        });
  }

  /** Removes some of a batch's inputs, and says how many. */
  int removeInputs(String reactor, long batch, int most) throws SQLException {
    return inTurn(open -> new EntryIndex(open.database()).removeInputs(reactor, batch, most));
  }

  /** That of the last entry on disk. */
  long seq() {
    return seq;
  }

  private int inTurn(WriteStep work) throws SQLException {
    turn.lock();
    try {
      if (closed) {
        throw new SQLException("the journal is closed");
      }
      requireSameFile();
      if (writer == null) {
        writer = connect();
      }
      return work.on(writer);
    } catch (SQLException | RuntimeException e) {
      disconnect();
      throw e;
    } finally {
      turn.unlock();
    }
  }

  private void requireSameFile() throws SQLException {
    BasicFileAttributes now = attributes(store);
    if (!Objects.equals(now.fileKey(), known.fileKey())) {
      throw new SQLException(Database.FILE + " was replaced. Put it back, or restart the agent");
    }
    cut |= now.size() < known.size();
    if (cut) {
      throw new SQLException(
          Database.FILE + " was cut short. Stop the agent, and run 'feedpilot journal verify'");
    }
    known = now;
  }

  private static BasicFileAttributes attributes(Path store) throws SQLException {
    try {
      return Files.readAttributes(store.resolve(Database.FILE), BasicFileAttributes.class);
    } catch (IOException e) {
      throw new SQLException(Database.FILE + " is gone. Put it back, or restart the agent", e);
    }
  }

  private OpenWriter connect() throws SQLException {
    Database database = Database.forWriting(store);
    try {
      return new OpenWriter(database, new HashChain(database));
    } catch (SQLException e) {
      database.close();
      throw e;
    }
  }

  private void disconnect() {
    try {
      if (writer != null) {
        writer.database().close();
      }
    } catch (SQLException e) {
      LOG.warn("The journal did not close cleanly: {}", e.getMessage());
    } finally {
      writer = null;
    }
  }

  @Override
  public void close() {
    closed = true;
    turn.lock();
    try {
      disconnect();
    } finally {
      turn.unlock();
    }
  }
}
