package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentTest {
  @TempDir Path store;

  @Test
  void aDecisionIsOnDiskBeforeItIsSent() {
    try (var fixture = new AgentFixture(store)) {
      List<Integer> onDisk = new CopyOnWriteArrayList<>();
      fixture.agent.observe(
          new Observer() {
            @Override
            public void sent(Reactor reactor, long latencyNanos) {
              onDisk.add(fixture.agent.history().decisionTrend(fixture.batch()).points().size());
            }
          });

      fixture.run(0).run(1).run(2);

      assertThat(onDisk).containsExactly(1, 2, 3);
      assertThat(fixture.first().snapshot().setpoints()).isEqualTo(3);
    }
  }

  @Test
  void aFullDiskEndsAutomaticModeAndTheHeartbeatAndLosesNothing() throws SQLException {
    try (var fixture = new AgentFixture(store).run(0, 1)) {
      AgentFixture.until(() -> !fixture.sent(Command.Heartbeat.class).isEmpty());
      sql("CREATE TRIGGER full BEFORE INSERT ON entry BEGIN SELECT RAISE(ABORT, 'disk full'); END");

      fixture.run(2).run(3);
      int beats = fixture.sent(Command.Heartbeat.class).size();
      assertThat(fixture.status().mode()).isEqualTo(Mode.ADVISORY);
      assertThat(fixture.status().alarms().get(0).text()).contains("disk full");
      assertThat(fixture.sent(Command.Notice.class).toString()).contains("disk full");

      sql("DROP TRIGGER full");
      AgentFixture.until(() -> fixture.agent.trouble().isEmpty());
      fixture.first().tick();
      fixture.run(4);
      assertThat(fixture.setpointHours()).containsExactly(0.0, 1.0);
      assertThat(fixture.sent(Command.Heartbeat.class)).hasSize(beats);
      assertThat(fixture.agent.history().verify(Optional.empty()).faults()).isEmpty();
      assertThat(fixture.agent.history().replay(fixture.batch()).differences()).isEmpty();
    }
  }

  @Test
  void aRestartResumesTheBatchButNotTheCommand() {
    double[] fed;
    try (var fixture = new AgentFixture(store).run(0, 1, 2, 2.5)) {
      fed = fixture.status().batch().orElseThrow().fed();
    }
    try (var fixture = new AgentFixture(store).run(2.5)) {
      assertThat(fixture.status().batch().orElseThrow().fed()).isEqualTo(fed);
      assertThat(fixture.run(3).sent).hasOnlyElementsOfType(Command.Notice.class);
      assertThat(fixture.status().alarms()).extracting(Alarm::id).containsExactly("restart");
      assertThat(fixture.agent.history().batches("r0")).hasSize(1);
    }
  }

  @Test
  void ifConfiguredARestartReturnsToAutomaticOnceThePlantReports() {
    long epoch;
    try (var fixture = new AgentFixture(store, true).run(0, 1, 2)) {
      epoch = fixture.sent(Command.Setpoint.class).get(0).epoch();
    }
    var yesterday = Clock.offset(Clock.systemUTC(), Duration.ofDays(-1));
    String tighter = "guard: {max_total: {feed: 0.055}}";
    try (var fixture =
        new AgentFixture(store, yesterday, List.of(AgentFixture.reactor("r0", true, tighter)))) {
      AgentFixture.until(() -> !fixture.sent(Command.Heartbeat.class).isEmpty());
      assertThat(fixture.setpointHours()).isEmpty();

      Command.Setpoint first = fixture.run(2.5).sent(Command.Setpoint.class).get(0);
      assertThat(first.hours()).isEqualTo(2.5);
      assertThat(first.epoch()).isGreaterThan(epoch);
      assertThat(first.values().get("feed")).isCloseTo(0.01, within(1e-9));
      assertThat(fixture.agent.history().replay(fixture.batch()).differences()).isEmpty();
    }
  }

  @Test
  void aManualFeedIsNeverResumed() {
    try (var fixture = new AgentFixture(store, true).run(0, 1)) {
      fixture.first().order("ana", "more feed", new Order.SetFeed(Map.of("feed", 0.07))).join();
    }
    try (var fixture = new AgentFixture(store, true).run(1.5, 2)) {
      assertThat(fixture.setpointHours()).isEmpty();
    }
  }

  @Test
  void aResumedBatchKeepsItsPolicy() {
    try (var fixture = new AgentFixture(store, true)) {
      fixture.agent.choosePoliciesWith(reactor -> Optional.of(TankProcess.policy("v2", 0.03)));
      fixture.run(0, 1);
    }
    try (var fixture = new AgentFixture(store, true).run(2)) {
      assertThat(fixture.status().batch().orElseThrow().policy().orElseThrow().version())
          .isEqualTo("v2");
    }
  }

  @Test
  void aSecondAgentOnTheSameStoreIsRefused() {
    try (var fixture = new AgentFixture(store)) {
      assertThatThrownBy(() -> new AgentFixture(store))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("another agent is using this store");
      assertThat(fixture.run(0).setpointHours()).hasSize(1);
    }
  }

  @Test
  void aWallClockThatJumpsChangesNoDecision() {
    var random = new SplittableRandom(1);
    var erratic =
        new Clock() {
          @Override
          public synchronized Instant instant() {
            return Instant.ofEpochSecond(random.nextLong(4_000_000_000L));
          }

          @Override
          public ZoneId getZone() {
            return ZoneOffset.UTC;
          }

          @Override
          public Clock withZone(ZoneId zone) {
            return this;
          }
        };
    try (var steady = new AgentFixture(store.resolve("a")).run(0, 0.5, 1, 2, 3);
        var jumping =
            new AgentFixture(store.resolve("b"), erratic, AgentFixture.reactors(1))
                .run(0, 0.5, 1, 2, 3)) {
      assertThat(jumping.sent(Command.Setpoint.class).stream().map(Command.Setpoint::values))
          .hasSize(4)
          .isEqualTo(
              steady.sent(Command.Setpoint.class).stream().map(Command.Setpoint::values).toList());
    }
  }

  @Test
  void aFencedAgentSendsNothingAtAll() {
    try (var fixture = new AgentFixture(store).run(0)) {
      fixture.plant.accept("r0", List.of(new Signal.Fenced("epoch 9")));
      fixture.run(0.5).sent.clear();

      fixture.first().tick();
      assertThat(fixture.run(1, 2).sent).isEmpty();
    }
  }

  @Test
  void aFinishedBatchIsOnDiskWhenObserversAreNotified() {
    try (var fixture = new AgentFixture(store)) {
      var notified = new CompletableFuture<BatchRecord>();
      fixture.agent.observe(
          new Observer() {
            @Override
            public void recorded(Reactor reactor, Effect effect) {
              if (effect instanceof Effect.Finished) {
                notified.complete(fixture.batch());
              }
            }
          });

      fixture.run(0, 10).show(COMPLETE, 20);

      assertThat(notified.join().outcome()).contains(Effect.Outcome.COMPLETE);
    }
  }

  @Test
  void aReactorThatIsStuckAndFloodedDelaysNoOtherAndCountsWhatItDrops() {
    var release = new CompletableFuture<Void>();
    try (var fixture = new AgentFixture(store, Clock.systemUTC(), AgentFixture.reactors(200))) {
      fixture.agent.choosePoliciesWith(
          reactor -> {
            if (reactor.name().equals("r1")) {
              release.join();
            }
            return reactor.policy();
          });
      for (int i = 0; i < 2000; i++) {
        fixture.plant.accept("r1", TankProcess.frame("b1", RUNNING, i / 1000.0));
      }

      assertThat(fixture.run(0, 1).setpointHours()).containsExactly(0.0, 1.0);

      Reactor flooded = fixture.agent.reactor("r1").orElseThrow();
      assertThat(flooded.snapshot().dropped()).isGreaterThan(1400);
      release.complete(null);
      AgentFixture.until(
          () -> flooded.snapshot().status().batch().filter(b -> b.hours() == 1.999).isPresent());
    }
  }

  @Test
  void aBatchThatCannotBeReplayedIsNotResumed() throws SQLException {
    try (var fixture = new AgentFixture(store, true).run(0, 1)) {
      fixture.first().order("ana", "foam", new Order.SetMode(Mode.ADVISORY)).join();
    }
    sql("UPDATE entry SET body = '[[' WHERE kind = 'inputs'");

    try (var fixture = new AgentFixture(store, true).run(1.5, 2)) {
      assertThat(fixture.setpointHours()).isEmpty();
      assertThat(fixture.status().alarms()).extracting(Alarm::id).contains("restart");
    }
  }

  @Test
  @Tag("slow")
  void whatWaitedForAStalledDiskIsNotSentOnceThePumpIsGivenUp() {
    var disk = new AtomicReference<>(CompletableFuture.completedFuture(true));
    // The journal reads the clock as it writes.
    InstantSource stalling =
        () -> {
          if (Thread.currentThread().getName().equals("journal")) {
            disk.get().join();
          }
          return Instant.now();
        };
    try (var fixture =
        new AgentFixture(store, stalling.withZone(ZoneOffset.UTC), AgentFixture.reactors(1))
            .run(0)) {
      disk.set(new CompletableFuture<>());
      fixture.plant.accept("r0", TankProcess.frame("b1", RUNNING, 1));
      try {
        AgentFixture.until(() -> fixture.status().mode() == Mode.ADVISORY);
        fixture.sent.clear();
      } finally {
        disk.get().complete(true);
      }

      assertThat(fixture.run(1.5).sent).isNotEmpty().hasOnlyElementsOfType(Command.Notice.class);
    }
  }

  @Test
  void aHarvestAssayCountsThoughItsFrameEndsInAStatus() {
    try (var fixture = new AgentFixture(store).run(0, 10, 19.99).show(COMPLETE, 20)) {
      fixture.plant.accept("r0", assay(24, 20, new Signal.BatchStatus("b1", COMPLETE, 20)));
      fixture.plant.accept("r0", assay(99, 20, new Signal.BatchStatus("other", COMPLETE, 20)));

      AgentFixture.until(() -> productAssays(fixture).length > 0);
      assertThat(productAssays(fixture)).containsExactly(24);
    }
  }

  @Test
  void aFullMailboxKeepsAssays() {
    var release = new CompletableFuture<Void>();
    try (var fixture = new AgentFixture(store, Clock.systemUTC(), AgentFixture.reactors(200))) {
      fixture.agent.choosePoliciesWith(reactor -> release.thenApply(go -> reactor.policy()).join());
      fixture.plant.accept("r0", TankProcess.frame("b1", RUNNING, 0));
      fixture.plant.accept("r0", assay(1.5, 0.5, new Signal.BatchStatus("b1", RUNNING, 1)));
      for (int i = 1000; i < 2000; i++) {
        fixture.plant.accept("r0", TankProcess.frame("b1", RUNNING, i / 1000.0));
      }
      release.complete(null);

      assertThat(fixture.run(2).first().snapshot().dropped()).isPositive();
      assertThat(productAssays(fixture)).containsExactly(1.5);
    }
  }

  private static List<Signal> assay(double value, double hours, Signal.BatchStatus status) {
    var sampled = new Signal.Sampled.AtHours(hours);
    return List.of(new Signal.Reading("product", value, Signal.Quality.GOOD, sampled), status);
  }

  private static double[] productAssays(AgentFixture fixture) {
    return fixture.agent.history().trend(fixture.batch()).assays().get(1).values();
  }

  @Test
  @Tag("slow")
  void threadsGrowNeitherWithReactorsNorWithBatches() {
    try (var fixture = new AgentFixture(store, Clock.systemUTC(), AgentFixture.reactors(50))) {
      for (int batch = 0; batch < 10; batch++) {
        for (Reactor reactor : fixture.agent.reactors()) {
          fixture.plant.accept(reactor.name(), TankProcess.frame("b" + batch, RUNNING, 0));
          fixture.plant.accept(reactor.name(), TankProcess.frame("b" + batch, COMPLETE, 0.5));
        }
      }
      AgentFixture.until(() -> fixture.setpointHours().size() == 50 * 10 * 2);
      assertThat(agentThreads()).isLessThanOrEqualTo(10);
    }
    AgentFixture.until(() -> agentThreads() == 0);
  }

  private static long agentThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> List.of("control", "tick", "journal").contains(thread.getName()))
        .count();
  }

  private void sql(String statement) throws SQLException {
    try (var db = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
        var command = db.createStatement()) {
      command.execute("PRAGMA busy_timeout = 30000");
      command.execute(statement);
    }
  }
}
