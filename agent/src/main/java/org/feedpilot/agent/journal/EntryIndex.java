package org.feedpilot.agent.journal;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.entry.BatchRecord;

/** The journal's queries. They seek in the index on reactor, kind and seq, and scan no table. */
record EntryIndex(Database database) {
  private static final String SEQS = "SELECT seq FROM entry INDEXED BY entry_by_reactor WHERE ";

  /** The reactors that have had a batch. DISTINCT would read the whole index. */
  List<String> reactors() throws SQLException {
    return database.texts(
        """
        WITH RECURSIVE names(name) AS (
          SELECT min(reactor) FROM entry UNION ALL
          SELECT (SELECT min(reactor) FROM entry WHERE reactor > name) FROM names
          WHERE name IS NOT NULL)
        SELECT name FROM names
        WHERE EXISTS (SELECT 1 FROM entry WHERE reactor = name AND kind = 'begin') ORDER BY 1
        """);
  }

  Optional<ChainedEntry> last(String reactor, String kind) throws SQLException {
    return database.first("reactor = ? AND kind = ? ORDER BY seq DESC", reactor, kind);
  }

  /** A reactor's latest rows of these kinds, newest first. */
  List<ChainedEntry> latest(String reactor, int most, String... kinds) throws SQLException {
    String ofEachKind =
        Stream.of(kinds)
            .map(kind -> SEQS + "reactor = ?1 AND kind = '" + kind + "' ORDER BY seq DESC LIMIT ?2")
            .collect(joining(") UNION ALL SELECT seq FROM (", "SELECT seq FROM (", ")"));
    return database.rows("seq IN (" + ofEachKind + ") ORDER BY seq DESC LIMIT ?2", reactor, most);
  }

  /** The row that begins a reactor's first batch after a seq. */
  Optional<ChainedEntry> nextBegin(String reactor, long after) throws SQLException {
    return database.first(
        "reactor = ? AND kind = 'begin' AND seq > ? ORDER BY seq", reactor, after);
  }

  Optional<ChainedEntry> previousBegin(String reactor, long before) throws SQLException {
    return database.first(
        "reactor = ? AND kind = 'begin' AND seq < ? ORDER BY seq DESC", reactor, before);
  }

  /** A batch's entries are its reactor's, from its id up to this seq. */
  long endOf(String reactor, long batch) throws SQLException {
    return nextBegin(reactor, batch).map(ChainedEntry::seq).orElse(Long.MAX_VALUE);
  }

  long batchCount(String reactor) throws SQLException {
    return database.number(
        "SELECT count(*) FROM entry WHERE reactor = ? AND kind = 'begin'", reactor);
  }

  /** Visits a reactor's rows between two seqs. The index alone is sorted, not the bodies. */
  void scan(
      String reactor, long after, long before, Consumer<ChainedEntry> visitor, String... kinds)
      throws SQLException {
    String among = Stream.of(kinds).collect(joining("', '", "('", "')"));
    String seqs = SEQS + "reactor = ? AND seq > ? AND seq < ? AND kind IN " + among;
    database.scan(visitor, "seq IN (" + seqs + ") ORDER BY seq", reactor, after, before);
  }

  /** Visits one batch's rows after a seq. */
  void scan(BatchRecord batch, long after, Consumer<ChainedEntry> visitor, String... kinds)
      throws SQLException {
    scan(batch.reactor(), after, endOf(batch.reactor(), batch.id()), visitor, kinds);
  }

  Optional<ChainedEntry> document(String hash) throws SQLException {
    return database.first(
        "reactor = '' AND kind = 'document' AND batch = ? ORDER BY seq DESC", hash);
  }

  /** The summary that replaces a batch's inputs, if they have been thinned. */
  Optional<ChainedEntry> summary(BatchRecord batch) throws SQLException {
    return database.first(
        "reactor = ? AND kind = 'summary' AND seq > ? AND batch = ? ORDER BY seq",
        batch.reactor(),
        batch.id(),
        Long.toString(batch.id()));
  }

  /** Removes a batch's last inputs, which leaves a side chain that still verifies. */
  int removeInputs(String reactor, long batch, int most) throws SQLException {
    String seqs = SEQS + "reactor = ? AND kind = 'inputs' AND seq > ? AND seq < ?";
    return database.update(
        "DELETE FROM entry WHERE seq IN (" + seqs + " ORDER BY seq DESC LIMIT ?)",
        reactor,
        batch,
        endOf(reactor, batch),
        most);
  }
}
