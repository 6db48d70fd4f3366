package org.feedpilot.agent.journal;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Thins the oldest batches while the journal is over its limit. One thread at a time may use it.
 *
 * <p>A batch's summary is on disk before its inputs are removed. A reactor's latest batch is never
 * thinned, as a restart may replay it; nor is one of schema 1, whose inputs are in the main chain.
 */
final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);

  /** A decision waits for at most one such transaction, which rewrites about a page for each. */
  private static final int ROWS_PER_TRANSACTION = 250;

  private final Journal journal;
  private final JournalReader history;
  private final long maxBytes;

  /** By reactor, the id of the last batch that was skipped as damaged. */
  private final Map<String, Long> skipped = new HashMap<>();

  Retention(Journal journal, JournalReader history, long maxBytes) {
    this.journal = journal;
    this.history = history;
    this.maxBytes = maxBytes;
  }

  /** Finishes an interrupted thinning, and goes on until the journal is within its limit. */
  void enforce() throws SQLException, InterruptedException {
    for (Map.Entry<String, Long> last : history.query(Retention::lastThinned).entrySet()) {
      removeInputs(last.getKey(), last.getValue());
    }
    while (journal.trouble().isEmpty() && history.query(Retention::thinnableBytes) > maxBytes) {
      Optional<ChainedEntry> oldest = history.query(this::oldest);
      if (oldest.isEmpty()) {
        return;
      }
      thin(history.batch(oldest.get().entry().reactor(), oldest.get().seq()).orElseThrow());
    }
  }

  /** What schema 1 wrote cannot be thinned, so it does not count towards the limit. */
  private static long thinnableBytes(EntryIndex index) throws SQLException {
    return index.database().usedBytes() - index.database().number("SELECT bytes FROM upgrade");
  }

  private static Map<String, Long> lastThinned(EntryIndex index) throws SQLException {
    Map<String, Long> ids = new HashMap<>();
    String last =
        "SELECT batch FROM entry WHERE reactor = ? AND kind = 'summary' ORDER BY seq DESC";
    for (String reactor : index.reactors()) {
      for (String id : index.database().texts(last + " LIMIT 1", reactor)) {
        ids.put(reactor, Long.valueOf(id));
      }
    }
    return ids;
  }

  /** The row that begins the oldest batch that may be thinned. */
  private Optional<ChainedEntry> oldest(EntryIndex index) throws SQLException {
    long upgrade = index.database().number("SELECT seq FROM upgrade");
    Map<String, Long> done = lastThinned(index);
    skipped.forEach((reactor, id) -> done.merge(reactor, id, Math::max));
    List<ChainedEntry> begins = new ArrayList<>();
    for (String reactor : index.reactors()) {
      Optional<ChainedEntry> begin = index.nextBegin(reactor, done.getOrDefault(reactor, upgrade));
      if (begin.isPresent() && index.nextBegin(reactor, begin.get().seq()).isPresent()) {
        begins.add(begin.get());
      }
    }
    return begins.stream().min(Comparator.comparingLong(ChainedEntry::seq));
  }

  private void thin(BatchRecord batch) throws SQLException, InterruptedException {
    Entry summary;
    try {
      summary = history.summarise(batch).entry(batch);
    } catch (RuntimeException e) {
      LOG.warn("{}: batch {} is not thinned: {}", batch.reactor(), batch.id(), e.getMessage());
      skipped.put(batch.reactor(), batch.id());
      return;
    }
    var failure = new ArrayBlockingQueue<Optional<String>>(1);
    journal.commitOrDiscard(summary, failure::add);
    if (failure.take().isEmpty()) {
      removeInputs(batch.reactor(), batch.id());
    }
  }

  private void removeInputs(String reactor, long batch) throws SQLException, InterruptedException {
    while (journal.file().removeInputs(reactor, batch, ROWS_PER_TRANSACTION)
        == ROWS_PER_TRANSACTION) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    }
  }
}
