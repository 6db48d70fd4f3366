package org.feedpilot.agent.journal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.agent.journal.entry.DocumentCache;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.agent.journal.trend.BatchSummary;
import org.feedpilot.agent.journal.trend.SeriesAccumulator.Thinning;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.journal.trend.TrendReader;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store's journal, also while an agent writes it. It is thread-safe: each query opens its
 * own connection, and sees one snapshot of the journal.
 */
public final class JournalReader {
  private static final String[] ALL_KINDS = {
    Entry.BEGIN, Entry.INPUTS, Entry.ORDER, Entry.LOG, Entry.DECISION, Entry.END
  };
  private static final String[] WITHOUT_INPUTS = {
    Entry.BEGIN, Entry.ORDER, Entry.LOG, Entry.DECISION, Entry.END
  };
  private static final String[] EVENT_KINDS = {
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
  private final DocumentCache documents = new DocumentCache(this::document);

  public JournalReader(Path store) {
    this.store = store;
  }

  /** Whether the store has a journal yet. */
  public boolean exists() {
    return Files.exists(store.resolve(Database.FILE));
  }

  /** The reactors that have had a batch. */
  public List<String> reactors() {
    return query(EntryIndex::reactors);
  }

  /** A reactor's batches, oldest first. */
  public List<BatchRecord> batches(String reactor) {
    return query(index -> batches(index, reactor, 0, Long.MAX_VALUE));
  }

  /** A reactor's latest batches, oldest first. The earlier ones are not read. */
  public List<BatchRecord> batches(String reactor, int limit) {
    return query(
        index -> {
          List<ChainedEntry> begins = index.latest(reactor, limit, Entry.BEGIN);
          return begins.isEmpty()
              ? List.of()
              : batches(index, reactor, begins.get(begins.size() - 1).seq(), Long.MAX_VALUE);
        });
  }

  public long batchCount(String reactor) {
    return query(index -> index.batchCount(reactor));
  }

  /** A reactor's batch by the journal's id. */
  public Optional<BatchRecord> batch(String reactor, long id) {
    return query(index -> batches(index, reactor, id, index.endOf(reactor, id))).stream()
        .filter(batch -> batch.id() == id)
        .findFirst();
  }

  /** A reactor's batches, newest first. Each is read when the stream comes to it. */
  public Stream<BatchRecord> newestFirst(String reactor) {
    return Stream.iterate(latest(reactor), Optional::isPresent, it -> it.flatMap(this::previous))
        .map(Optional::orElseThrow);
  }

  private Optional<BatchRecord> previous(BatchRecord batch) {
    return query(index -> index.previousBegin(batch.reactor(), batch.id()))
        .flatMap(begin -> batch(batch.reactor(), begin.seq()));
  }

  /** The batches with ids from {@code from} up to {@code before}. */
  private static List<BatchRecord> batches(EntryIndex index, String reactor, long from, long before)
      throws SQLException {
    List<ChainedEntry> rows = new ArrayList<>();
    index.scan(reactor, from - 1, before, rows::add, Entry.BEGIN, Entry.END);
    index.scan(reactor, from, Long.MAX_VALUE, rows::add, Entry.EXCLUDE);
    List<ChainedEntry> begins = new ArrayList<>();
    Map<Long, Node> ends = new HashMap<>();
    Map<String, String> excluded = new HashMap<>();
    for (ChainedEntry row : rows) {
      if (row.entry().kind().equals(Entry.BEGIN)) {
        begins.add(row);
        continue;
      }
      Node node = row.entry().read();
      if (row.entry().kind().equals(Entry.EXCLUDE)) {
        String why = node.get("excluded").flag() ? JsonValues.text(node.get("why")) : null;
        // In a fleet each journal has its own ids, so the batch is known by the time that it began.
        excluded.compute(
            node.find("began").orElseGet(() -> node.get("id")).text(), (batch, old) -> why);
      } else if (!begins.isEmpty()) {
        ends.putIfAbsent(begins.get(begins.size() - 1).seq(), node);
      }
    }
    return begins.stream()
        .map(
            b ->
                record(
                    b,
                    ends.get(b.seq()),
                    excluded.getOrDefault(b.time(), excluded.get(Long.toString(b.seq())))))
        .toList();
  }

  private static BatchRecord record(
      ChainedEntry begin, @Nullable Node ended, @Nullable String excluded) {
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
        JsonValues.number(end.flatMap(e -> e.find("hours"))),
        JsonValues.number(end.flatMap(e -> e.find("unseen_hours"))),
        Optional.ofNullable(excluded));
  }

  /** The reactor's latest batch. */
  public Optional<BatchRecord> latest(String reactor) {
    return batches(reactor, 1).stream().findFirst();
  }

  /** The latest anchor of the agent's own batch clock for a reactor. */
  public Optional<ClockAnchor> clock(String reactor) {
    return query(index -> index.latest(reactor, 1, Entry.CLOCK)).stream()
        .findFirst()
        .map(row -> ClockAnchor.read(row.entry()));
  }

  /** The policy that a batch ran under. */
  public Optional<NamedPolicy> policy(BatchRecord batch) {
    return begin(batch)
        .read()
        .find("policy")
        .map(hash -> documents.policy(batch.policy().orElseThrow(), hash.text()));
  }

  /** All of a batch. Of a thinned one, the readings are the medians that training takes. */
  public Trend trend(BatchRecord batch) {
    return new IncrementalTrend(batch, Thinning.EVEN, ALL_KINDS).trend();
  }

  /** For plots of a batch that may still grow. Dense readings are thinned to their extremes. */
  public IncrementalTrend incrementalTrend(BatchRecord batch) {
    return new IncrementalTrend(batch, Thinning.EXTREMES, ALL_KINDS);
  }

  /** A batch's decisions and orders, without its frames: quick to read, and enough for profit. */
  public Trend decisionTrend(BatchRecord batch) {
    return new IncrementalTrend(batch, Thinning.EVEN, WITHOUT_INPUTS).trend();
  }

  /** The trend of a batch that may still grow. Each call reads only the new entries. */
  public final class IncrementalTrend {
    private final BatchRecord batch;
    private final TrendReader reader;
    private final Thinning thinning;
    private final String[] kinds;
    private Optional<BatchSummary> summary = Optional.empty();
    private long lastSeq;

    private IncrementalTrend(BatchRecord batch, Thinning thinning, String... kinds) {
      this.batch = batch;
      this.reader = new TrendReader(batch, documents.process(batch.process()), thinning);
      this.thinning = thinning;
      this.kinds = kinds;
      this.lastSeq = batch.id() - 1;
    }

    /** The batch so far. */
    public synchronized Trend trend() {
      Trend read = query(this::readNew);
      return summary.map(kept -> kept.fill(read, thinning)).orElse(read);
    }

    private Trend readNew(EntryIndex index) throws SQLException {
      if (summary.isEmpty() && List.of(kinds).contains(Entry.INPUTS)) {
        summary = index.summary(batch).map(row -> BatchSummary.read(row.entry()));
      }
      index.scan(batch, lastSeq, this::accept, summary.isPresent() ? WITHOUT_INPUTS : kinds);
      return reader.trend();
    }

    private void accept(ChainedEntry row) {
      reader.accept(row.entry());
      lastSeq = row.seq();
    }
  }

  /** A reactor's latest orders, alarms, modes, batches and notes, newest first. */
  public List<ChainedEntry> events(String reactor, int limit) {
    return query(index -> index.latest(reactor, limit, EVENT_KINDS));
  }

  /** The policy version that a reactor's notes name last. */
  public Optional<String> lastNotedVersion(String reactor) {
    String where =
        "reactor = ? AND kind = 'note'"
            + " AND iif(json_valid(body), body ->> 'version', NULL) IS NOT NULL ORDER BY seq DESC";
    return query(index -> index.database().first(where, reactor))
        .map(row -> JsonValues.text(row.entry().read().get("version")));
  }

  /** Visits every row in order. */
  public void rows(Consumer<ChainedEntry> visitor) {
    query(
        index -> {
          index.database().scan(visitor, "1 ORDER BY seq");
          return true;
        });
  }

  /** Why a batch cannot be replayed, if its inputs have been thinned. */
  public Optional<String> thinned(BatchRecord batch) {
    return query(index -> thinned(index, batch));
  }

  private static Optional<String> thinned(EntryIndex index, BatchRecord batch) throws SQLException {
    String why = ", to keep the journal within max_gb. Replay it from an earlier backup.";
    return index.summary(batch).map(row -> "its frames were thinned at " + row.time() + why);
  }

  /** Summarises a batch that is not the latest. Throws if its inputs fail their hash chain. */
  BatchSummary summarise(BatchRecord batch) {
    Bioprocess process = documents.process(batch.process());
    var forTraining = new TrendReader(batch, process, Thinning.EVEN);
    var forPlots = new TrendReader(batch, process, Thinning.COARSE_EXTREMES);
    var side = new AtomicReference<>("");
    var damaged = new InputException("its inputs are damaged. Run 'feedpilot journal verify'.");
    Consumer<ChainedEntry> accept =
        row -> {
          if (!row.inMainChain() && !row.follows(requireNonNull(side.getAndSet(row.hash())))) {
            throw damaged;
          }
          forTraining.accept(row.entry());
          forPlots.accept(row.entry());
        };
    return query(
        index -> {
          index.scan(batch, batch.id() - 1, accept, ALL_KINDS);
          ChainedEntry next = index.nextBegin(batch.reactor(), batch.id()).orElseThrow();
          if (!Objects.equals(next.link(), side.get())) {
            throw damaged;
          }
          return BatchSummary.of(forTraining.trend(), forPlots.trend());
        });
  }

  /** Runs a batch again from its inputs, which must not have been {@link #thinned}. */
  public Replay replay(BatchRecord batch) {
    return new IncrementalReplay(batch).replay();
  }

  /** The replay of a batch that may still grow. Each call takes only the new entries. */
  public final class IncrementalReplay {
    private final BatchRecord batch;
    private final Replay replay;
    private long lastSeq;

    public IncrementalReplay(BatchRecord batch) {
      this.batch = batch;
      this.replay = new Replay(begin(batch), documents);
      this.lastSeq = batch.id();
    }

    public boolean isOf(BatchRecord other) {
      return batch.id() == other.id();
    }

    /** The batch so far. After a failure, make a new one. */
    public Replay replay() {
      String[] kinds = {Entry.INPUTS, Entry.ORDER, Entry.RESTART, Entry.DECISION, Entry.END};
      return query(
          index -> {
            Optional<String> thinned = thinned(index, batch);
            if (thinned.isPresent()) {
              String name = batch.reactor() + " " + Documents.printable(batch.batch());
              throw new InputException(name + " cannot be replayed: " + thinned.get());
            }
            index.scan(batch, lastSeq, this::accept, kinds);
            return replay;
          });
    }

    private void accept(ChainedEntry row) {
      replay.accept(row.entry());
      lastSeq = row.seq();
    }
  }

  /**
   * Checks the file and the hash chain.
   *
   * @param earlierHead a head hash recorded elsewhere, which the chain must still contain
   */
  public IntegrityCheck verify(Optional<String> earlierHead) {
    try (Database database = Database.forReading(store)) {
      return IntegrityCheck.of(database, earlierHead);
    } catch (SQLException e) {
      if (Database.isDamage(e)) {
        return IntegrityCheck.ofUnreadable(e);
      }
      throw unreadable(e);
    }
  }

  private Entry begin(BatchRecord batch) {
    return query(index -> index.database().rows("seq = ?", batch.id())).get(0).entry();
  }

  private String document(String hash) {
    return query(index -> index.document(hash))
        .orElseThrow(() -> new InputException(store + ": the journal lacks document " + hash))
        .entry()
        .body();
  }

  /** Runs in one transaction, so that all its statements see the same journal. */
  <T> T query(Database.SqlFunction<EntryIndex, T> query) {
    try (Database database = Database.forReading(store)) {
      database.execute("BEGIN");
      return query.apply(new EntryIndex(database));
    } catch (SQLException e) {
      throw unreadable(e);
    }
  }

  private InputException unreadable(SQLException e) {
    String cure = Database.isDamage(e) ? ". " + Database.CURE : "";
    return new InputException(
        store.resolve(Database.FILE) + ": the journal cannot be read: " + e.getMessage() + cure, e);
  }
}
