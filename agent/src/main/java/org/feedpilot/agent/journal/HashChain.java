package org.feedpilot.agent.journal;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.agent.journal.entry.Entry;

/**
 * Appends entries to the chains that {@link ChainedEntry} describes. After a failure, make a new
 * one.
 */
final class HashChain {
  private final Database database;
  private final EntryIndex index;
  private final Map<String, String> sideHashes = new HashMap<>();
  private String mainHash;
  private long seq;

  HashChain(Database database) throws SQLException {
    this.database = database;
    this.index = new EntryIndex(database);
    this.seq = database.highestSeq();
    this.mainHash =
        database
            .first("link IS NULL OR kind <> 'inputs' ORDER BY seq DESC")
            .orElse(ChainedEntry.ORIGIN)
            .hash();
  }

  /** Adds all or none, except for documents that the journal has already. */
  void append(List<DatedEntry> entries) throws SQLException {
    List<ChainedEntry> rows = new ArrayList<>();
    Map<String, String> positions = new HashMap<>();
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      if (entry.kind().equals(Entry.POSITION)) {
        positions.put(entry.batch(), entry.body());
      } else if (!entry.kind().equals(Entry.DOCUMENT) || index.document(entry.batch()).isEmpty()) {
        rows.add(next(dated.time().toString(), entry));
      }
    }
    database.insert(rows, positions, seq);
  }

  private ChainedEntry next(String time, Entry entry) throws SQLException {
    String side = sideHash(entry.reactor());
    if (entry.kind().equals(Entry.INPUTS)) {
      ChainedEntry row = ChainedEntry.after(side, ++seq, time, entry, "");
      sideHashes.put(entry.reactor(), row.hash());
      return row;
    }
    ChainedEntry row = ChainedEntry.after(mainHash, ++seq, time, entry, side);
    mainHash = row.hash();
    sideHashes.put(entry.reactor(), entry.kind().equals(Entry.BEGIN) ? "" : side);
    return row;
  }

  private String sideHash(String reactor) throws SQLException {
    String known = sideHashes.get(reactor);
    if (known != null) {
      return known;
    }
    long begin = index.last(reactor, Entry.BEGIN).map(ChainedEntry::seq).orElse(0L);
    return index
        .last(reactor, Entry.INPUTS)
        .filter(row -> row.seq() > begin && !row.inMainChain())
        .map(ChainedEntry::hash)
        .orElse("");
  }

  EntryIndex index() {
    return index;
  }

  /** The last entry's sequence number. */
  long seq() {
    return seq;
  }
}
