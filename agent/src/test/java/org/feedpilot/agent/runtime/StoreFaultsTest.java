package org.feedpilot.agent.runtime;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.Backup;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalLimits;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.InputException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreFaultsTest {
  @TempDir Path store;
  @TempDir Path elsewhere;
  private Path file;

  @BeforeEach
  void name() {
    file = store.resolve("journal.db");
  }

  private static Alarm alarm(AgentFixture fixture, String id) {
    return fixture.status().alarms().stream()
        .filter(it -> it.id().equals(id))
        .findAny()
        .orElseThrow();
  }

  private List<String> bodies(String kind) {
    List<String> bodies = new ArrayList<>();
    new JournalReader(store)
        .rows(
            row -> {
              if (row.entry().kind().equals(kind)) {
                bodies.add(row.entry().body());
              }
            });
    return bodies;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 50, 4096, 12_288})
  void aJournalCutShortIsRefusedAndLeftAlone(int length) throws IOException {
    new AgentFixture(store).run(0, 1).close();
    byte[] cut = Arrays.copyOf(Files.readAllBytes(file), length);
    Files.write(file, cut);

    assertThatThrownBy(() -> new AgentFixture(store))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(file.toString(), "restore it from a backup");
    assertThat(file).hasBinaryContent(cut);
  }

  @Test
  void aLogWithoutItsJournalIsKept() throws IOException {
    Path log = Files.writeString(store.resolve("journal.db-wal"), "the last entries");

    assertThatThrownBy(() -> new AgentFixture(store))
        .hasMessageContaining("-wal file holds entries");
    Files.createFile(file);
    assertThatThrownBy(() -> new AgentFixture(store)).hasMessageContaining("is empty");
    assertThatThrownBy(() -> new JournalReader(store).reactors()).hasMessageContaining("is empty");

    assertThat(log).hasContent("the last entries");
  }

  @Test
  void verifyNamesTheCureForPagesThatAreOverwritten() throws IOException {
    new AgentFixture(store).run(0, 1).close();
    byte[] bytes = Files.readAllBytes(file);
    Arrays.fill(bytes, 4096, bytes.length, (byte) 7);
    Files.write(file, bytes);

    assertThat(new JournalReader(store).verify(Optional.empty()).faults().get(0))
        .contains("The file is damaged", "restore it from a backup");
    assertThatThrownBy(() -> new AgentFixture(store))
        .hasMessageContaining("restore it from a backup");
    assertThat(file).hasBinaryContent(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"as it was", "without its mark", "with a damaged mark"})
  void aMissingJournalIsAnAlarmAndKeepsTheAgentOffThePump(String state) throws IOException {
    new AgentFixture(store, true).run(0, 1).close();
    Files.delete(file);
    if (state.equals("without its mark")) {
      Files.delete(store.resolve("journal.mark"));
    } else if (state.equals("with a damaged mark")) {
      Files.writeString(store.resolve("journal.mark"), "{");
    }

    try (var fixture = new AgentFixture(store, true).run(2, 3)) {
      assertThat(fixture.setpointHours()).isEmpty();
      assertThat(alarm(fixture, "store:journal").priority()).isEqualTo(Priority.HIGH);
      assertThat(alarm(fixture, "store:journal").text()).contains("was missing", "backup");
      assertThat(bodies("note")).anyMatch(body -> body.contains("journal_lost"));

      fixture.first().order("ana", "archived", new Order.Acknowledge("store:journal")).join();
      assertThat(fixture.status().alarms()).extracting(Alarm::id).containsExactly("restart");
    }
  }

  @Test
  void aBackupInMidBatchRestoresAndIsKnownToBeBehind() throws IOException {
    try (var fixture = new AgentFixture(store, true).run(0, 1)) {
      Backup.write(store, elsewhere);
      fixture.run(2, 3);
    }
    var copy = new JournalReader(elsewhere);
    assertThat(copy.verify(Optional.empty()).faults()).isEmpty();
    assertThat(copy.decisionTrend(copy.latest("r0").orElseThrow()).points()).hasSize(2);
    Files.copy(elsewhere.resolve("journal.db"), file, REPLACE_EXISTING);

    try (var fixture = new AgentFixture(store, true).run(4)) {
      assertThat(fixture.setpointHours()).isEmpty();
      assertThat(alarm(fixture, "store:journal").text()).contains("but had reached entry");
      assertThat(fixture.agent.history().batches("r0")).hasSize(1);
      assertThat(fixture.agent.history().verify(Optional.empty()).faults()).isEmpty();
    }
  }

  @Test
  void rowsDeletedFromTheEndAreNoticedAndNotWrittenOver() throws SQLException {
    new AgentFixture(store).run(0, 1).close();
    sql("DELETE FROM entry");

    try (var fixture = new AgentFixture(store).run(2)) {
      assertThat(alarm(fixture, "store:journal").text()).contains("ends at entry 0");
      assertThat(fixture.agent.history().verify(Optional.empty()).faults().get(0))
          .contains("removed");
    }
  }

  @Test
  void aJournalMovedFromUnderTheAgentLosesNothingIfItIsPutBack() throws IOException {
    try (var fixture = new AgentFixture(store).run(0, 1)) {
      Path moved = Files.move(file, store.resolve("moved.db"));

      fixture.run(2).run(3);
      assertThat(fixture.setpointHours()).containsExactly(0.0, 1.0);
      assertThat(alarm(fixture, "agent").text()).contains("journal.db is gone. Put it back");
      assertThat(file).doesNotExist();

      Files.move(moved, file);
      AgentFixture.until(() -> fixture.agent.trouble().isEmpty());
      assertThat(fixture.agent.history().trend(fixture.batch()).readings().get(0).size())
          .isEqualTo(4);
      assertThat(fixture.agent.history().verify(Optional.empty()).faults()).isEmpty();
    }
  }

  @Test
  void aJournalEmptiedUnderTheAgentShedsControl() throws IOException {
    try (var fixture = new AgentFixture(store).run(0, 1)) {
      try (var channel = FileChannel.open(file, WRITE)) {
        channel.truncate(0);
      }

      fixture.run(2).run(3);

      assertThat(fixture.setpointHours()).containsExactly(0.0, 1.0);
      assertThat(alarm(fixture, "agent").text()).contains("was cut short");
    }
  }

  @Test
  void aDiskShortOfSpaceIsAnAlarmThatChangesNoDecision() {
    try (var fixture =
        new AgentFixture(store, new JournalLimits(Long.MAX_VALUE, Long.MAX_VALUE)).run(0)) {
      assertThat(alarm(fixture, "disk").text()).contains("GB free", "Free some space");

      fixture.first().order("ana", "seen", new Order.Acknowledge("disk")).join();

      assertThat(fixture.run(1).setpointHours()).containsExactly(0.0, 1.0);
      assertThat(alarm(fixture, "disk").acknowledged()).isTrue();
      assertThat(bodies("alarm")).hasSize(2);
      assertThat(fixture.agent.history().replay(fixture.batch()).differences()).isEmpty();
    }
  }

  @Test
  void anOrderThatFailedStaysUndoneThoughTheDiskIsBackAtOnce() throws SQLException {
    Queue<Runnable> work = new ConcurrentLinkedQueue<>();
    Runnable settle =
        () -> {
          while (!work.isEmpty()) {
            work.remove().run();
          }
        };
    ReactorConfig config = AgentFixture.reactor("r0", false, "{}");
    Clock clock = Clock.systemUTC();
    try (var journal = Journal.open(store, "", clock)) {
      var reactor =
          new Reactor(
              config,
              Recovery.of(config, new JournalReader(store), journal),
              new CommandSender("r0", config.process(), List.of(), 1),
              new Reactor.Services(
                  journal, work::add, 9, () -> 0, clock, ReactorConfig::policy, List.of()));
      reactor.receive(TankProcess.frame("b1", BatchState.RUNNING, 0));
      settle.run();
      AgentFixture.until(() -> reactor.snapshot().setpoints() == 1);
      sql("CREATE TRIGGER full BEFORE INSERT ON entry BEGIN SELECT RAISE(ABORT, 'full'); END");

      var reply = reactor.order("ana", "more feed", new Order.SetFeed(Map.of("feed", 0.07)));
      work.remove().run();
      assertThatThrownBy(reply::join).hasMessageContaining("was not carried out");
      sql("DROP TRIGGER full");
      AgentFixture.until(() -> journal.trouble().isEmpty());
      reactor.receive(TankProcess.frame("b1", BatchState.RUNNING, 1));
      settle.run();

      AgentFixture.until(
          () -> bodies("decision").stream().anyMatch(body -> body.contains("\"hours\":1,")));
      assertThat(reactor.snapshot().status().mode()).isEqualTo(Mode.ADVISORY);
      assertThat(reactor.snapshot().setpoints()).isEqualTo(1);
    }
  }

  private void sql(String statement) throws SQLException {
    try (var db = DriverManager.getConnection("jdbc:sqlite:" + file);
        var command = db.createStatement()) {
      command.execute("PRAGMA busy_timeout = 30000");
      command.execute(statement);
    }
  }
}
