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
import org.feedpilot.agent.journal.BatchRecord;
import org.feedpilot.agent.journal.ChainedEntry;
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
  private ConsoleFixture served;

  @BeforeEach
  void startAndFillTheDisk() throws SQLException {
    served = new ConsoleFixture(store, Mode.AUTOMATIC, "");
    served.show("b1", RUNNING, 0, 1);
    until(() -> served.setpoints.size() == 2);
    sql(
        "CREATE TRIGGER full BEFORE INSERT ON entry WHEN NEW.kind IN ('order', 'exclude', 'note')"
            + " BEGIN SELECT RAISE(ABORT, 'disk full'); END");
  }

  @AfterEach
  void stop() {
    served.stop();
  }

  private void mendTheDisk() throws SQLException {
    sql("DROP TRIGGER full");
    until(() -> served.agent.trouble().isEmpty());
    served.show("b1", RUNNING, 2);
    assertThat(served.agent.history().verify(Optional.empty()).faults()).isEmpty();
    assertThat(served.agent.history().replay(batch()).differences()).isEmpty();
  }

  private BatchRecord batch() {
    return served.agent.history().latest("r0").orElseThrow();
  }

  private List<ChainedEntry> rows(String kind) {
    List<ChainedEntry> rows = new ArrayList<>();
    served.agent.history().rows(rows::add);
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
  void anOrderForThePumpIsNotCarriedOutAndBothSaySo(String route, String fields)
      throws SQLException {
    Reply reply = served.change(route, fields);
    Reply again = served.change(route, fields);
    mendTheDisk();

    assertThat(reply.status()).isEqualTo(503);
    assertThat(reply.body()).contains("disk full", "not carried out", "stop it at the plant");
    assertThat(again.status()).isEqualTo(409);
    assertThat(again.body()).contains("Nothing was changed", "stop it at the plant");
    assertThat(served.setpoints).map(Command.Setpoint::hours).containsExactly(0.0, 1.0);
    assertThat(rows("order")).hasSize(1);
    assertThat(served.get(ConsoleFixture.REACTOR + "/events").body())
        .contains("was not carried out");
  }

  @Test
  void anAssayStandsAndIsRecordedAtItsOwnTime() throws SQLException {
    Instant before = Instant.now();
    Reply reply = served.change("/assay", "\"variable\":\"product\",\"value\":1.6,\"hours\":0.5");
    Instant after = Instant.now();
    mendTheDisk();

    assertThat(reply.status()).isEqualTo(202);
    assertThat(reply.json().get("recorded").flag()).isFalse();
    assertThat(reply.json().get("warning").text()).contains("disk full", "is in effect");
    assertThat(Instant.parse(rows("order").get(0).time())).isBetween(before, after);
    assertThat(served.agent.history().trend(batch()).assays().get(1).values()).containsExactly(1.6);
    assertThat(rows("note")).singleElement().asString().contains("journal_outage", "disk full");
  }

  @Test
  void givingUpThePumpNeedsNoDisk() throws SQLException {
    Reply reply = served.change("/mode", "\"mode\":\"advisory\"");
    mendTheDisk();

    assertThat(reply.status()).isEqualTo(202);
    assertThat(rows("order")).hasSize(1);
    assertThat(served.setpoints).hasSize(2);
  }

  @Test
  void anExclusionThatFailsIsNeverRecorded() throws SQLException {
    Reply first = served.change("/batches/latest/exclude", "\"excluded\":true");
    Reply second = served.change("/batches/latest/exclude", "\"excluded\":true");
    mendTheDisk();

    assertThat(List.of(first.status(), second.status())).containsOnly(503);
    assertThat(first.body()).contains("Nothing was changed");
    assertThat(batch().excluded()).isEmpty();
  }

  @Test
  void metricsShowTheDisk() {
    assertThat(served.get("/metrics").body())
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
