package org.feedpilot.agent.journal;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.Samples.Thinning;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store's journal, also while an agent writes it. Any thread may ask: each question opens a
 * connection of its own, and sees the journal as it was at one moment.
 */
public final class History {
  private static final String[] WHOLE = {Entry.INPUTS, Entry.ORDER, Entry.DECISION, Entry.END};
  private static final String[] FOR_PEOPLE = {
    Entry.BEGIN,
    Entry.ORDER,
    Entry.RESTART,
    Entry.ALARM,
    Entry.MODE,
    Entry.END,
    Entry.EXCLUDE,
    Entry.NOTE
  };

  private final Path store;
  private final Library library = new Library(this::document);

  public History(Path store) {
    this.store = store;
  }

  /** Whether the store has a journal yet. */
  public boolean exists() {
    return Files.exists(store.resolve(Database.FILE));
  }

  /** The reactors that have had a batch. */
  public List<String> reactors() {
    return ask(
        db -> db.texts("SELECT DISTINCT reactor FROM entry WHERE kind = 'begin' ORDER BY 1"));
  }

  /** A reactor's batches, oldest first. */
  public List<BatchRecord> batches(String reactor) {
    String where = among(Entry.BEGIN, Entry.END, Entry.EXCLUDE);
    List<Row> begins = new ArrayList<>();
    Map<Long, Node> ends = new HashMap<>();
    Map<Long, String> excluded = new HashMap<>();
    for (Row row : ask(db -> db.rows(where, reactor, 0, Long.MAX_VALUE))) {
      if (row.entry().kind().equals(Entry.BEGIN)) {
        begins.add(row);
        continue;
      }
      Node node = row.entry().read();
      if (row.entry().kind().equals(Entry.EXCLUDE)) {
        String why = node.get("excluded").flag() ? Entry.text(node.get("why")) : null;
        excluded.compute((long) node.get("id").number(), (id, old) -> why);
      } else if (!begins.isEmpty()) {
        ends.putIfAbsent(begins.get(begins.size() - 1).seq(), node);
      }
    }
    return begins.stream().map(b -> record(b, ends.get(b.seq()), excluded.get(b.seq()))).toList();
  }

  private static BatchRecord record(Row begin, @Nullable Node ended, @Nullable String excluded) {
    Node node = begin.entry().read();
    Optional<Node> end = Optional.ofNullable(ended);
    return new BatchRecord(
        begin.seq(),
        begin.entry().reactor(),
        begin.entry().batch(),
        Instant.parse(begin.time()),
        node.get("process").text(),
        node.find("version").map(Node::text),
        end.map(e -> e.get("outcome").choice(Outcome.class)),
        Entry.number(end.flatMap(e -> e.find("hours"))),
        Entry.number(end.flatMap(e -> e.find("unseen_hours"))),
        Optional.ofNullable(excluded));
  }

  /** The reactor's latest batch. */
  public Optional<BatchRecord> latest(String reactor) {
    return batches(reactor).stream().reduce((earlier, later) -> later);
  }

  /** The policy that a batch ran under. */
  public Optional<NamedPolicy> policy(BatchRecord batch) {
    return begin(batch)
        .read()
        .find("policy")
        .map(hash -> library.policy(batch.policy().orElseThrow(), hash.text()));
  }

  /** All of a batch. */
  public Trend trend(BatchRecord batch) {
    return new Follower(batch, Thinning.EVEN, WHOLE).trend();
  }

  /** For plots of a batch that may still grow. Dense readings are thinned to their extremes. */
  public Follower follow(BatchRecord batch) {
    return new Follower(batch, Thinning.EXTREMES, WHOLE);
  }

  /** A batch without what came over its links: quick to read, and enough for feeds and profit. */
  public Trend outline(BatchRecord batch) {
    return new Follower(batch, Thinning.EVEN, Entry.ORDER, Entry.DECISION, Entry.END).trend();
  }

  /** Reads each entry of one batch once, however often it is asked. */
  public final class Follower {
    private final BatchRecord batch;
    private final TrendReader reader;
    private final String[] kinds;
    private long taken;

    private Follower(BatchRecord batch, Thinning thinning, String... kinds) {
      this.batch = batch;
      this.reader = new TrendReader(batch, library.process(batch.process()), thinning);
      this.kinds = kinds;
      this.taken = batch.id();
    }

    /** The batch so far. */
    public synchronized Trend trend() {
      scan(batch, taken, this::take, kinds);
      return reader.trend();
    }

    private void take(Row row) {
      reader.take(row.entry());
      taken = row.seq();
    }
  }

  /** A reactor's latest orders, alarms, modes, batches and notes, newest first. */
  public List<Row> events(String reactor, int most) {
    String where = among(FOR_PEOPLE) + " DESC LIMIT ?";
    return ask(db -> db.rows(where, reactor, 0, Long.MAX_VALUE, most));
  }

  /** Visits every row in order. */
  public void rows(Consumer<Row> visitor) {
    ask(
        db -> {
          db.scan(visitor, "1 ORDER BY seq");
          return true;
        });
  }

  /** Runs a batch again from its inputs. */
  public Replay replay(BatchRecord batch) {
    var replay = new Replay(begin(batch), library);
    String[] kinds = {Entry.INPUTS, Entry.ORDER, Entry.RESTART, Entry.DECISION, Entry.END};
    scan(batch, batch.id(), row -> replay.take(row.entry()), kinds);
    return replay;
  }

  /**
   * Checks the file and the hash chain.
   *
   * @param earlierHead a head hash noted elsewhere, which the chain must still hold
   */
  public Audit verify(Optional<String> earlierHead) {
    return ask(db -> Audit.of(db, earlierHead));
  }

  private Entry begin(BatchRecord batch) {
    return ask(db -> db.rows("seq = ?", batch.id())).get(0).entry();
  }

  /** A batch's entries are its reactor's, from its beginning to the next batch's. */
  private void scan(BatchRecord batch, long after, Consumer<Row> visitor, String... kinds) {
    ask(
        db -> {
          db.execute("BEGIN");
          String later = among(Entry.BEGIN) + " LIMIT 1";
          long next =
              db.rows(later, batch.reactor(), batch.id(), Long.MAX_VALUE).stream()
                  .mapToLong(Row::seq)
                  .findFirst()
                  .orElse(Long.MAX_VALUE);
          db.scan(visitor, among(kinds), batch.reactor(), after, next);
          return true;
        });
  }

  /** Picks a reactor's rows between two seqs. The index alone is sorted, not the bodies. */
  private static String among(String... kinds) {
    return "seq IN (SELECT seq FROM entry WHERE reactor = ? AND seq > ? AND seq < ? AND kind IN "
        + Stream.of(kinds).collect(joining("', '", "('", "')"))
        + ") ORDER BY seq";
  }

  private String document(String hash) {
    return ask(db -> db.rows("reactor = '' AND kind = 'document' AND batch = ?", hash)).stream()
        .findFirst()
        .orElseThrow(() -> new InputException(store + ": the journal lacks document " + hash))
        .entry()
        .body();
  }

  private interface Question<T> {
    T to(Database database) throws SQLException;
  }

  private <T> T ask(Question<T> question) {
    try (Database database = Database.forReading(store)) {
      return question.to(database);
    } catch (SQLException e) {
      throw new InputException(
          store.resolve(Database.FILE) + ": the journal cannot be read: " + e.getMessage(), e);
    }
  }
}
