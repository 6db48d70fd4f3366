package org.feedpilot.agent.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.InputCodec;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.agent.runtime.AgentFixture;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JournalTest {
  @TempDir Path store;

  private JournalReader record() {
    try (var fixture =
        new AgentFixture(store).run(IntStream.range(0, 100).mapToDouble(i -> i / 20.0).toArray())) {
      fixture.first().order("ana", "foam'); --", new Order.SetFeed(Map.of("feed", 0.01))).join();
      fixture.run(IntStream.range(5, 20).asDoubleStream().toArray()).show(COMPLETE, 20);
    }
    return new JournalReader(store);
  }

  @Test
  void aBatchReplaysToTheSameDecisions() {
    JournalReader history = record();

    Replay replay = history.replay(history.latest("r0").orElseThrow());

    assertThat(replay.decisions()).isEqualTo(22);
    assertThat(replay.differences()).isEmpty();
    assertThat(history.verify(Optional.empty()).faults()).isEmpty();
  }

  @Test
  void aReplayShowsADecisionThatTheInputsDoNotExplain() throws SQLException {
    JournalReader history = record();
    sql("UPDATE entry SET body = replace(body, '\"sugar\",10]', '\"sugar\",9.8]')");

    assertThat(history.replay(history.latest("r0").orElseThrow()).differences()).isNotEmpty();
  }

  @Test
  void anOrderIsKeptWithWhoAndWhy() {
    assertThat(record().events("r0", 10))
        .map(row -> row.entry().body())
        .anyMatch(body -> body.startsWith("{\"who\":\"ana\",\"why\":\"foam'); --\""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "UPDATE entry SET body = replace(body, 'ana', 'bob') WHERE kind = 'order' | was altered",
        "UPDATE entry SET time = '2020-01-01T00:00:00Z' WHERE seq = 7 | Entry 7 was altered",
        "UPDATE entry SET body = body + 1 WHERE kind = 'document' | was altered",
        "DELETE FROM entry WHERE seq = 7 | between 6 and 8 were removed",
        "DELETE FROM entry WHERE seq > 7 | after 7 were removed"
      })
  void tamperingIsDetected(String edit, String fault) throws SQLException {
    JournalReader history = record();

    sql(edit);

    assertThat(history.verify(Optional.empty()).faults().get(0)).contains(fault);
  }

  @Test
  void aRecordedHeadDetectsATruncationThatResetsTheSequence() throws SQLException {
    JournalReader history = record();
    Optional<String> head = Optional.of(history.verify(Optional.empty()).head().hash());
    assertThat(history.verify(head).faults()).isEmpty();

    sql("DELETE FROM entry WHERE seq > 7; UPDATE sqlite_sequence SET seq = 7");

    assertThat(history.verify(head).faults()).singleElement().asString().contains("No entry");
  }

  @Test
  void aBatchForTrainingHasThinnedReadingsAndTheFeedReallyApplied() {
    JournalReader history = record();

    Batch batch = history.trend(history.latest("r0").orElseThrow()).forTraining();

    assertThat(batch.states().get(1).size()).isBetween(35, 38);
    assertThat(batch.states().get(1).interpolated(3)).isCloseTo(4, within(1e-9));
    assertThat(batch.actions().get(0).mean(6, 19)).isCloseTo(0.02, within(1e-9));
  }

  @Test
  void theHarvestsAssayDeterminesTheProfitEvenAfterTheEnd() {
    try (var fixture = new AgentFixture(store).run(0, 10, 19.5, 19.99).show(COMPLETE, 20)) {
      JournalReader history = fixture.agent.history();
      assertThat(history.decisionTrend(fixture.batch()).profit()).isCloseTo(21 - 4, within(0.3));

      fixture.first().order("lab", "HPLC", new Order.Assay("product", 24, 20)).join();

      assertThat(history.decisionTrend(fixture.batch()).profit()).isCloseTo(24 - 4, within(0.01));
    }
  }

  @Test
  void theProfitAndTheRefitFollowAVoidedAssayAndACorrectedTotal() {
    try (var fixture = new AgentFixture(store).run(0, 5, 10)) {
      JournalReader history = fixture.agent.history();
      fixture.first().order("ana", "the bottle", new Order.SetTotal(Map.of("feed", 0.3))).join();
      fixture.run(11, 19.5, 19.99).show(COMPLETE, 20);
      fixture.first().order("lab", "HPLC", new Order.Assay("product", 1250, 20, true)).join();
      assertThat(history.decisionTrend(fixture.batch()).profit()).isCloseTo(1250 - 5, within(0.01));

      fixture.first().order("lab", "a slip", new Order.VoidAssay("product", 20)).join();

      assertThat(history.decisionTrend(fixture.batch()).profit()).isCloseTo(21 - 5, within(0.5));
      Batch batch = history.trend(fixture.batch()).forTraining();
      assertThat(batch.actions().get(0).mean(0, 10)).isCloseTo(0.03, within(1e-9));
      assertThat(batch.states().get(1).held(20)).isLessThan(22);
      assertThat(history.replay(fixture.batch()).differences()).isEmpty();
      assertThat(history.events("r0", 50).stream().map(row -> row.entry().body()))
          .anyMatch(body -> body.contains("1250"))
          .anyMatch(body -> body.contains("a slip"));
    }
  }

  @Test
  void anOperatorCanExcludeABatchAndLetItBackIn() {
    try (var fixture = new AgentFixture(store).run(0)) {
      fixture.agent.exclude(fixture.batch(), true, "ana", "contaminated").join();
      assertThat(fixture.batch().excluded()).contains("contaminated");

      fixture.agent.exclude(fixture.batch(), false, "ana", "it was not").join();
      assertThat(fixture.batch().excluded()).isEmpty();
    }
  }

  @Test
  void everySignalReadsBackAsItWasWritten() {
    var frame =
        new Event.Frame(
            List.of(
                new Signal.Reading("a", 0.1 + 0.2, Quality.GOOD, new Sampled.AtHours(1e-9)),
                new Signal.Reading("b", Double.NaN, Quality.BAD, Sampled.NOW),
                new Signal.Reading("c", -1e300, Quality.UNCERTAIN, Sampled.NOW),
                new Signal.Confirmed("d", 2),
                new Signal.ReadBack("e", 3),
                new Signal.InForce("e", 3.5),
                new Signal.Total("e", 3.75),
                new Signal.PlantHeartbeat(4),
                new Signal.LinkUp("f"),
                new Signal.LinkDown("f", "line\nbreak \"é\""),
                new Signal.TagTrouble("7", ""),
                new Signal.TagRestored("7"),
                new Signal.Written(5, Signal.Outcome.UNKNOWN, ""),
                new Signal.Fenced("g"),
                new Signal.BatchStatus("", Signal.BatchState.HELD, 6.5)));
    // A partial report becomes a whole status before it is recorded.
    assertThat(
            Stream.concat(
                frame.signals().stream().map(Object::getClass),
                Stream.of(Signal.BatchReport.class)))
        .contains(Signal.class.getPermittedSubclasses());

    var trouble = new Event.AgentFault(Optional.of("full"));

    var text = new StringBuilder("[");
    InputCodec.write(8, frame, text);
    InputCodec.write(9, trouble, text.append(','));
    String block = text.append(']').toString();

    assertThat(InputCodec.read(block))
        .containsExactly(
            new InputCodec.TimedEvent(8, frame), new InputCodec.TimedEvent(9, trouble));
  }

  @Test
  void anIncrementalTrendAddsNewEntries() {
    try (var fixture = new AgentFixture(store).run(0, 1)) {
      JournalReader.IncrementalTrend incremental =
          fixture.agent.history().incrementalTrend(fixture.batch());
      assertThat(incremental.trend().points()).hasSize(2);

      fixture.run(2);

      assertThat(incremental.trend().points()).hasSize(3);
      assertThat(incremental.trend().readings().get(1).values()).containsExactly(1, 2, 3);
    }
  }

  @Test
  void aJournalFromANewerReleaseIsRefused() throws SQLException {
    Journal.open(store, "", Clock.systemUTC()).close();
    sql("PRAGMA user_version = 3");

    assertThatThrownBy(() -> Journal.open(store, "", Clock.systemUTC()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("newer Feedpilot");
  }

  @Test
  void aDamagedJournalIsRefusedAndLeftAlone() throws IOException {
    Path file = Files.writeString(store.resolve("journal.db"), "not a database, but long enough");

    assertThatThrownBy(() -> Journal.open(store, "", Clock.systemUTC()))
        .hasMessageContaining("restore it from a backup");
    assertThat(file).hasContent("not a database, but long enough");
  }

  @Test
  void aStoreMayHaveAnyName() {
    Path odd = store.resolve("a b#c%20");
    try (var fixture = new AgentFixture(odd).run(0)) {
      assertThat(odd.resolve("journal.db")).exists();
      assertThat(fixture.batch().batch()).isEqualTo("b1");
    }
  }

  private void sql(String statement) throws SQLException {
    try (Database database = Database.forWriting(store)) {
      database.execute(statement);
    }
  }
}
