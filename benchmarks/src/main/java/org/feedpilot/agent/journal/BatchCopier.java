package org.feedpilot.agent.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.engine.document.Documents;

/** Writes a journal of copies of one batch, each with a policy document of its own. */
final class BatchCopier implements AutoCloseable {
  private static final int ROWS_AT_ONCE = 20_000;

  private final List<Entry> batch;
  private final List<Entry> withoutInputs;
  private final String policyHash;
  private final Database database;
  private final HashChain chain;
  private final List<DatedEntry> waiting = new ArrayList<>();
  private int round;

  BatchCopier(Path store, List<Entry> batch, String policyHash) throws IOException, SQLException {
    this.batch = batch;
    this.withoutInputs = batch.stream().filter(it -> !it.kind().equals(Entry.INPUTS)).toList();
    this.policyHash = policyHash;
    this.database = Database.forWriting(Files.createDirectories(store));
    // The pages come out the same without the log, and are written once instead of twice.
    database.texts("PRAGMA journal_mode = OFF");
    database.execute("PRAGMA synchronous = OFF");
    this.chain = new HashChain(database);
  }

  /** Batches that run side by side, so that their frames alternate in the file. */
  void addWhole(List<String> reactors) throws SQLException {
    round++;
    for (Entry entry : batch) {
      for (String reactor : reactors) {
        add(copy(entry, reactor));
      }
    }
    flush();
  }

  /** A batch as thinning leaves it. */
  void addThinned(String reactor, Entry summary) throws SQLException {
    round++;
    for (Entry entry : withoutInputs) {
      add(copy(entry, reactor));
    }
    flush();
    long id = new EntryIndex(database).last(reactor, Entry.BEGIN).orElseThrow().seq();
    add(new Entry(reactor, Long.toString(id), Entry.SUMMARY, summary.body()));
    flush();
  }

  private Entry copy(Entry entry, String reactor) {
    if (entry.kind().equals(Entry.DOCUMENT)) {
      String hash = entry.batch().replace(policyHash, ownHash(reactor));
      return new Entry("", hash, entry.kind(), entry.body());
    }
    boolean begins = entry.kind().equals(Entry.BEGIN);
    String body = begins ? entry.body().replace(policyHash, ownHash(reactor)) : entry.body();
    return new Entry(reactor, entry.batch(), entry.kind(), body);
  }

  private String ownHash(String reactor) {
    return Documents.sha256(reactor + " " + round);
  }

  private void add(Entry entry) throws SQLException {
    waiting.add(new DatedEntry(Instant.now(), entry));
    if (waiting.size() == ROWS_AT_ONCE || entry.kind().equals(Entry.DOCUMENT)) {
      flush();
    }
  }

  private void flush() throws SQLException {
    chain.append(waiting);
    waiting.clear();
  }

  @Override
  public void close() throws SQLException {
    database.close();
  }
}
