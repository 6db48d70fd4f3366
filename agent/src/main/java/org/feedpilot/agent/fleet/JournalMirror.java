package org.feedpilot.agent.fleet;

import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.feedpilot.agent.config.FleetConfig;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.DatedEntry;
import org.feedpilot.agent.journal.FleetQueries;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.connectors.kafka.FleetTopic;
import org.feedpilot.engine.document.Node;

/**
 * Writes the topic's entries to this member's journal, with the position reached in the same
 * transaction, so that each is written exactly once. It knows which reactors' entries it has
 * missed, and leaves those out until their next batch begins. One thread uses it.
 */
public final class JournalMirror {
  /** The act of the note by which a successor says that it cannot rebuild a reactor's state. */
  public static final String STATE_LOST = "state_lost";

  /** The reader waits for the disk once it is so far ahead. The journal would drop at 32 MB. */
  private static final int AHEAD_CHARS = 4 << 20;

  private static final int DISK_SECONDS = 10;

  // In place of the offset at which a reactor's batch began.
  private static final long BETWEEN_BATCHES = -1;
  private static final long INCOMPLETE = -2;

  private final FleetConfig config;
  private final Journal journal;
  private final JournalReader history;
  private final Consumer<Entry> policyFiles;
  private final Clock wall;
  private final Map<String, FleetQueries.SavedPosition> saved;
  private final Map<String, Long> beginnings = new HashMap<>();

  /** The incomplete reactors whose batches are seen to go on. */
  private final Set<String> runningUnseen = new TreeSet<>();

  /** What goes to the journal with the next position. */
  private final List<DatedEntry> pending = new ArrayList<>();

  private CompletableFuture<Optional<String>> written =
      CompletableFuture.completedFuture(Optional.empty());
  private long charsSince;

  JournalMirror(
      FleetConfig config,
      Journal journal,
      JournalReader history,
      Consumer<Entry> policyFiles,
      Clock wall) {
    this.config = config;
    this.journal = journal;
    this.history = history;
    this.policyFiles = policyFiles;
    this.wall = wall;
    var queries = new FleetQueries(history);
    saved = queries.positions();
    for (String reactor : config.reactors()) {
      Optional<Node> body = saved("reactor " + reactor).map(FleetQueries.SavedPosition::body);
      beginnings.put(
          reactor, body.map(it -> (long) it.get("began").number()).orElse(BETWEEN_BATCHES));
    }
    config.reactors().stream().filter(this::isIncomplete).forEach(this::interrupt);
    queries.lastOfBatches().stream()
        .filter(this::isOutsideFleet)
        .forEach(row -> miss(row.entry().reactor()));
  }

  /**
   * What this store ran as a single agent is not in the topic, and may have been overtaken there.
   */
  private boolean isOutsideFleet(ChainedEntry row) {
    String reactor = row.entry().reactor();
    return config.shares(reactor)
        && saved("partition " + FleetTopic.partitionOf(reactor))
            .map(position -> row.seq() > position.seq())
            .orElseGet(
                () ->
                    history.latest(reactor).filter(batch -> batch.outcome().isEmpty()).isPresent());
  }

  private Optional<FleetQueries.SavedPosition> saved(String name) {
    return Optional.ofNullable(saved.get(qualified(name)));
  }

  private String qualified(String name) {
    return config.topic().fleet() + " " + name;
  }

  Optional<Node> savedPosition(int partition) {
    return saved("partition " + partition).map(FleetQueries.SavedPosition::body);
  }

  /** Some of a reactor's entries will never come. */
  void miss(String reactor) {
    if (!isIncomplete(reactor)) {
      interrupt(reactor);
      mark(reactor, INCOMPLETE);
    }
  }

  /** Ends the batch that the journal has under way, since no more of it will be written. */
  private void interrupt(String reactor) {
    requireWritten(flush());
    history
        .latest(reactor)
        .filter(batch -> batch.outcome().isEmpty())
        .ifPresent(
            batch -> pending.add(new DatedEntry(wall.instant(), Recorder.interruption(batch))));
  }

  /**
   * Takes the entries of one append, whose first record has this offset. {@link #save} must follow.
   */
  void take(List<DatedEntry> entries, long offset) {
    // First all that may fail, and that may be done again.
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      if (entry.kind().equals(Entry.POLICY_FILE) && config.shares(entry.reactor())) {
        policyFiles.accept(entry);
      } else if (losesState(entry) && config.shares(entry.reactor())) {
        miss(entry.reactor());
      }
    }
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      if (entry.kind().equals(Entry.DOCUMENT)
          || (config.shares(entry.reactor()) && admits(entry, offset))) {
        pending.add(dated);
        charsSince += entry.body().length();
      } else if (!config.shares(entry.reactor()) && !isIncomplete(entry.reactor())) {
        // The agent file may gain this reactor later, and the position has then passed its entries.
        mark(entry.reactor(), INCOMPLETE);
      }
    }
  }

  private boolean admits(Entry entry, long offset) {
    String reactor = entry.reactor();
    String kind = entry.kind();
    if (kind.equals(Entry.BEGIN)) {
      mark(reactor, offset);
    } else if (losesState(entry)) {
      // All members now agree that the reactor starts from nothing.
      mark(reactor, BETWEEN_BATCHES);
    } else if (isIncomplete(reactor)) {
      if (kind.equals(Entry.END)) {
        runningUnseen.remove(reactor);
      } else if (kind.equals(Entry.INPUTS)) {
        runningUnseen.add(reactor);
      }
      return kind.equals(Entry.NOTE) || kind.equals(Entry.EXCLUDE) || kind.equals(Entry.CLOCK);
    } else if (kind.equals(Entry.END)) {
      mark(reactor, BETWEEN_BATCHES);
    }
    return !kind.equals(Entry.POLICY_FILE);
  }

  private static boolean losesState(Entry entry) {
    return entry.kind().equals(Entry.NOTE)
        && entry.read().find("act").filter(act -> act.text().equals(STATE_LOST)).isPresent();
  }

  private void mark(String reactor, long beginning) {
    beginnings.put(reactor, beginning);
    runningUnseen.remove(reactor);
    pending.add(position("reactor " + reactor, Map.of("began", beginning)));
  }

  private DatedEntry position(String name, Map<String, ?> fields) {
    return new DatedEntry(wall.instant(), Entry.of("", qualified(name), Entry.POSITION, fields));
  }

  boolean hasPending() {
    return !pending.isEmpty();
  }

  /** Hands what was taken to the journal, with the partition's position after it. */
  void save(int partition, PartitionState state, Optional<Journal.CommitCallback> done) {
    pending.add(position("partition " + partition, state.fields()));
    done.ifPresentOrElse(
        callback -> journal.commitDated(pending, callback), () -> journal.addDated(pending));
    pending.clear();
  }

  /**
   * Waits if the disk is behind. Throws if it has failed, before the journal would drop anything.
   */
  void keepPace() {
    journal.trouble().ifPresent(JournalMirror::fail);
    if (charsSince > AHEAD_CHARS) {
      var earlier = written;
      written = flush();
      charsSince = 0;
      requireWritten(earlier);
    }
  }

  private CompletableFuture<Optional<String>> flush() {
    var done = new CompletableFuture<Optional<String>>();
    journal.commit(List.of(), done::complete);
    return done;
  }

  private static void requireWritten(CompletableFuture<Optional<String>> commit) {
    commit
        .completeOnTimeout(
            Optional.of("The journal's disk does not answer"), DISK_SECONDS, TimeUnit.SECONDS)
        .join()
        .ifPresent(JournalMirror::fail);
  }

  private static void fail(String trouble) {
    throw new IllegalStateException(
        trouble + ". Until it can be written, this member leaves its reactors to the others.");
  }

  boolean isIncomplete(String reactor) {
    return beginnings.getOrDefault(reactor, 0L) == INCOMPLETE;
  }

  /** The reactors whose running batches this member could not rebuild. */
  List<String> runningUnseen() {
    return List.copyOf(runningUnseen);
  }

  /** Whether a reactor's running batch began before this offset. */
  boolean beganBefore(String reactor, long offset) {
    long began = beginnings.getOrDefault(reactor, BETWEEN_BATCHES);
    return began >= 0 && began < offset;
  }
}
