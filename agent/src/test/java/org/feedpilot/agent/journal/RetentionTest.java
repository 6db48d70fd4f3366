package org.feedpilot.agent.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.runtime.AgentFixture;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetentionTest {
  private static final double SPIKE = 29;

  @TempDir Path store;
  private JournalReader history;

  @BeforeEach
  void open() {
    history = new JournalReader(store);
  }

  /** A batch of noisy readings with a spike, and an assay by each route. One entry a frame. */
  private static List<Entry> batch(String reactor, int frames) {
    var controller =
        new Controller(
            TankProcess.PROCESS, ControllerSettings.simulated(TankProcess.PROCESS), Mode.ADVISORY);
    var recorder = new Recorder(reactor, TankProcess.PROCESS);
    var noise = new SplittableRandom(frames);
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i <= frames; i++) {
      double hours = 20.0 * i / frames;
      List<Signal> frame =
          new ArrayList<>(TankProcess.frame("b", i < frames ? RUNNING : COMPLETE, hours));
      frame.set(0, Signal.Reading.of("sugar", i == 17 ? SPIKE : noise.nextGaussian(10, 0.2)));
      if (i == frames / 2) {
        var drawn = new Signal.Sampled.AtHours(7);
        frame.add(0, new Signal.Reading("product", 8.1, Signal.Quality.GOOD, drawn));
      }
      List<Event> events = new ArrayList<>(controller.eventsFor(frame, Optional::empty));
      if (i == frames) {
        events.add(new Event.Operate("lab", "HPLC", new Order.Assay("product", 22, 20)));
      }
      for (Event event : events) {
        entries.addAll(recorder.record(1000L * i, event, controller.handle(1000L * i, event)));
      }
      entries.addAll(recorder.flush());
    }
    return entries;
  }

  /** Two reactors run a batch side by side. */
  private void round(int frames) {
    List<Entry> first = batch("r0", frames);
    List<Entry> second = batch("r1", frames);
    try (var journal = Journal.open(store, "", Clock.systemUTC())) {
      for (int i = 0; i < first.size(); i++) {
        journal.add(List.of(first.get(i), second.get(i)));
      }
    }
  }

  private void enforce(long maxBytes) throws SQLException, InterruptedException {
    try (var journal = Journal.open(store, "", Clock.systemUTC())) {
      new Retention(journal, history, maxBytes).enforce();
    }
  }

  private List<ChainedEntry> rows() {
    List<ChainedEntry> rows = new ArrayList<>();
    history.rows(rows::add);
    return rows;
  }

  private List<Boolean> thinned(String reactor) {
    return history.batches(reactor).stream().map(it -> history.thinned(it).isPresent()).toList();
  }

  private List<String> faults() {
    return history.verify(Optional.empty()).faults();
  }

  @Test
  void onlyFramesAreRemovedAndEveryEarlierHeadStillVerifies() throws Exception {
    round(300);
    String early = history.verify(Optional.empty()).head().hash();
    round(300);
    List<ChainedEntry> before = rows();

    enforce(0);

    assertThat(thinned("r0")).containsExactly(true, false);
    long second = history.latest("r0").orElseThrow().id();
    assertThat(rows())
        .containsAll(before.stream().filter(ChainedEntry::inMainChain).toList())
        .noneMatch(row -> row.seq() < second && !row.inMainChain());
    assertThat(history.verify(Optional.of(early)).faults()).isEmpty();
    assertThat(history.replay(history.latest("r0").orElseThrow()).differences()).isEmpty();
  }

  @Test
  void aHeadRecordedMidBatchVerifiesAfterThinning() throws Exception {
    List<Entry> entries = batch("r0", 100);
    String head;
    try (var journal = Journal.openUnstarted(store, "", Clock.systemUTC(), /* inspect= */ false)) {
      journal.add(entries.subList(0, 8));
      journal.writePending();
      assertThat(entries.get(7).kind()).isEqualTo(Entry.INPUTS);
      head = history.verify(Optional.empty()).head().hash();
      journal.add(entries.subList(8, entries.size()));
    }
    round(20);

    enforce(0);

    assertThat(thinned("r0")).containsExactly(true, false);
    assertThat(history.verify(Optional.of(head)).faults()).isEmpty();
  }

  @Test
  void aThinnedBatchTrainsOnTheSameBitsAndPlotsItsSpike() throws Exception {
    round(5000);
    round(20);
    BatchRecord old = history.batches("r0").get(0);
    Trend whole = history.trend(old);
    JournalReader.IncrementalTrend watching = history.incrementalTrend(old);
    assertThat(watching.trend().readings().get(0).size()).isEqualTo(5001);

    enforce(0);

    assertThat(Json.line(history.trend(old).forTraining()))
        .isEqualTo(Json.line(whole.forTraining()));
    assertThat(history.trend(old).profit()).isEqualTo(whole.profit());
    for (Trend plot : List.of(history.incrementalTrend(old).trend(), watching.trend())) {
      Series sugar = plot.readings().get(0);
      assertThat(sugar.size()).isBetween(2048, 4096);
      assertThat(sugar.values()).contains(SPIKE);
      assertThat(plot.assays().get(1).values()).containsExactly(8.1, 22);
      assertThat(plot.points()).hasSameSizeAs(whole.points());
    }
    assertThatThrownBy(() -> history.replay(old))
        .hasMessageContainingAll("r0 b cannot be replayed", "thinned", "earlier backup");
  }

  @Test
  void nothingIsThinnedWithinTheLimit() throws Exception {
    round(20);
    round(20);

    enforce(JournalLimits.DEFAULT.maxBytes());

    assertThat(thinned("r0")).containsExactly(false, false);
  }

  @Test
  @Tag("slow")
  void theFileStopsGrowingAndTheOldestGoFirst() throws Exception {
    round(20_000);
    long oneRound = Files.size(store.resolve("journal.db"));

    for (int i = 1; i < 7; i++) {
      round(20_000);
      enforce(5 * oneRound / 2);
    }

    assertThat(thinned("r1")).startsWith(true, true, true, true).endsWith(false, false);
    // The limit, and the one round that this test adds between two checks.
    assertThat(Files.size(store.resolve("journal.db"))).isLessThan(7 * oneRound / 2);
    assertThat(faults()).isEmpty();
  }

  @Test
  @Tag("slow")
  void aRunningAgentThinsByItself() {
    round(20);
    try (var fixture = new AgentFixture(store, new JournalLimits(1, 1)).run(0, 1)) {
      await().atMost(Duration.ofMinutes(1)).until(() -> thinned("r0").get(0));

      assertThat(fixture.run(2).agent.trouble()).isEmpty();
      assertThat(faults()).isEmpty();
    }
  }

  @Test
  void anInterruptedThinningVerifiesAndIsResumed() throws Exception {
    round(100);
    round(20);
    BatchRecord old = history.batches("r0").get(0);
    try (var journal = Journal.openUnstarted(store, "", Clock.systemUTC(), /* inspect= */ false)) {
      journal.add(List.of(history.summarise(old).entry(old)));
      journal.writePending();
      journal.file().removeInputs("r0", old.id(), 30);
    }
    assertThat(faults()).isEmpty();

    enforce(Long.MAX_VALUE);

    assertThat(rows())
        .filteredOn(row -> row.entry().reactor().equals("r0") && !row.inMainChain())
        .hasSize(21);
    assertThat(faults()).isEmpty();
  }

  @Test
  void damagedFramesAreKeptAsEvidence() throws Exception {
    round(100);
    round(20);
    round(20);
    sql("UPDATE entry SET body = replace(body, ',29]', ',9]') WHERE reactor = 'r0' AND seq < 200");

    enforce(0);

    assertThat(thinned("r0")).containsExactly(false, true, false);
    assertThat(faults()).singleElement().asString().contains("was altered");
  }

  /** Only r0 has a thinned batch, and the holes in it lie among r1's entries. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "DELETE FROM entry | r0 | decision",
        "DELETE FROM entry | r1 | inputs",
        "DELETE FROM entry | r0 | summary",
        "UPDATE entry SET link = '' | r0 | decision",
        "UPDATE entry SET body = replace(body, '8.1', '9.1') | r0 | summary"
      })
  void tamperingIsDetectedAfterThinning(String edit, String reactor, String kind) throws Exception {
    round(100);
    try (var journal = Journal.open(store, "", Clock.systemUTC())) {
      journal.add(batch("r0", 20));
    }
    enforce(0);
    assertThat(faults()).isEmpty();

    sql(
        "%s WHERE seq = (SELECT min(seq) FROM entry WHERE seq > 50 AND reactor = '%s' AND kind = '%s')"
            .formatted(edit, reactor, kind));

    assertThat(faults()).isNotEmpty();
  }

  @Test
  void framesRewrittenWithTheirOwnHashesAreDetectedByTheMainChain() throws SQLException {
    round(20);
    ChainedEntry first =
        rows().stream().filter(row -> !row.inMainChain()).findFirst().orElseThrow();
    var entry = new Entry("r0", "b", Entry.INPUTS, "[]");
    ChainedEntry forged = ChainedEntry.after("", first.seq(), first.time(), entry, "");

    sql("UPDATE entry SET body = '[]', hash = '" + forged.hash() + "' WHERE seq = " + first.seq());

    assertThat(faults().get(0)).contains("Inputs of r0", "altered");
  }

  @Test
  void aJournalOfSchema1IsUpgradedWholeAndNeverThinned() throws Exception {
    copyTheFirstSample();
    List<ChainedEntry> before = rows();
    String head = history.verify(Optional.empty()).head().hash();
    round(20);
    round(20);

    enforce(0);

    assertThat(rows().subList(0, before.size())).isEqualTo(before);
    assertThat(thinned("r0")).containsExactly(false, true, false);
    assertThat(history.verify(Optional.of(head)).faults()).isEmpty();
    assertThat(history.replay(history.batches("r0").get(0)).differences()).isEmpty();
  }

  @Test
  void batchesAreFoundFromTheNewestEnd() {
    round(20);
    round(20);
    round(20);
    List<BatchRecord> all = history.batches("r1");

    assertThat(history.reactors()).containsExactly("r0", "r1");
    assertThat(history.batchCount("r1")).isEqualTo(3);
    assertThat(history.batches("r1", 2)).isEqualTo(all.subList(1, 3));
    assertThat(history.newestFirst("r1")).containsExactly(all.get(2), all.get(1), all.get(0));
    assertThat(history.batch("r0", all.get(1).id())).isEmpty();
  }

  private void copyTheFirstSample() throws IOException {
    Files.copy(
        Path.of("cli/src/test/resources/org/feedpilot/cli/journal-1.db"),
        store.resolve("journal.db"));
  }

  private void sql(String statement) throws SQLException {
    try (Database database = Database.forWriting(store)) {
      database.execute(statement);
    }
  }
}
