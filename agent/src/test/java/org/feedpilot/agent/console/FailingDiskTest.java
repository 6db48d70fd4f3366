package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.agent.console.ConsoleFixture.until;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.console.ConsoleFixture.Reply;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.connectors.Command;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The disk fails on the very entry that records a change. */
class FailingDiskTest {
  @TempDir Path store;
  private ConsoleFixture fixture;

  @BeforeEach
  void startAndFillTheDisk() throws SQLException {
    fixture = new ConsoleFixture(store, Mode.AUTOMATIC, "");
    fixture.sendFrames("b1", RUNNING, 0, 1);
    until(() -> fixture.setpoints.size() == 2);
    sql(
        "CREATE TRIGGER full BEFORE INSERT ON entry WHEN NEW.kind IN ('order', 'exclude', 'note')"
            + " BEGIN SELECT RAISE(ABORT, 'disk full'); END");
  }

  @AfterEach
  void stop() {
    fixture.close();
  }

  private void restoreTheDisk() throws SQLException {
    sql("DROP TRIGGER full");
    until(() -> fixture.agent.trouble().isEmpty());
    fixture.sendFrames("b1", RUNNING, 2);
    assertThat(fixture.agent.history().verify(Optional.empty()).faults()).isEmpty();
    assertThat(fixture.agent.history().replay(batch()).differences()).isEmpty();
  }

  private BatchRecord batch() {
    return fixture.agent.history().latest("r0").orElseThrow();
  }

  private List<ChainedEntry> rows(String kind) {
    List<ChainedEntry> rows = new ArrayList<>();
    fixture.agent.history().rows(rows::add);
    return rows.stream().filter(row -> row.entry().kind().equals(kind)).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/feed | \"values\":{\"feed\":0.07}",
        "/feed | \"values\":{\"feed\":0}",
        "/mode | \"mode\":\"fallback\""
      })
  void aPumpOrderIsNotCarriedOutAndTheReplyAndJournalReportIt(String route, String fields)
      throws SQLException {
    Reply reply = fixture.change(route, fields);
    Reply again = fixture.change(route, fields);
    restoreTheDisk();

    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.body()).contains("disk full", "not carried out", "stop it at the plant");
    assertThat(again.status()).isEqualTo(409);
    assertThat(again.body()).contains("Nothing was changed", "stop it at the plant");
    assertThat(fixture.setpoints).map(Command.Setpoint::hours).containsExactly(0.0, 1.0);
    assertThat(rows("order")).hasSize(1);
    assertThat(fixture.get(ConsoleFixture.REACTOR + "/events").body())
        .contains("was not carried out");
  }

  @Test
  void anAssayStandsAndIsRecordedAtItsOwnTime() throws SQLException {
    Instant before = Instant.now();
    Reply reply = fixture.change("/assay", "\"variable\":\"product\",\"value\":1.6,\"hours\":0.5");
    Instant after = Instant.now();
    restoreTheDisk();

    assertThat(reply.status()).isEqualTo(202);
    assertThat(reply.json().get("recorded").flag()).isFalse();
    assertThat(reply.json().get("warning").text()).contains("disk full", "is in effect");
    assertThat(Instant.parse(rows("order").get(0).time())).isBetween(before, after);
    assertThat(fixture.agent.history().trend(batch()).assays().get(1).values())
        .containsExactly(1.6);
    assertThat(rows("note")).singleElement().asString().contains("journal_outage", "disk full");
  }

  @Test
  void releasingThePumpNeedsNoDisk() throws SQLException {
    Reply reply = fixture.change("/mode", "\"mode\":\"advisory\"");
    restoreTheDisk();

    assertThat(reply.status()).isEqualTo(202);
    assertThat(rows("order")).hasSize(1);
    assertThat(fixture.setpoints).hasSize(2);
  }

  @Test
  void anExclusionThatFailsIsNeverRecorded() throws SQLException {
    Reply first = fixture.change("/batches/latest/exclude", "\"excluded\":true");
    Reply second = fixture.change("/batches/latest/exclude", "\"excluded\":true");
    restoreTheDisk();

    assertThat(List.of(first.status(), second.status())).containsOnly(503);
    assertThat(first.body()).contains("Nothing was changed");
    assertThat(batch().excluded()).isEmpty();
  }

  @Test
  void metricsShowTheDisk() {
    assertThat(fixture.get("/metrics").body())
        .containsPattern("feedpilot_journal_size_bytes [1-9]")
        .containsPattern("feedpilot_disk_free_bytes [1-9]")
        .contains("feedpilot_disk_low 0.0");
  }

  private void sql(String statement) throws SQLException {
    try (var db = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
        var command = db.createStatement()) {
      command.execute("PRAGMA busy_timeout = 30000");
      command.execute(statement);
    }
  }
}
