package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class KafkaOutageTest extends KafkaFixture {
  /** Were any of these calls to wait for the broker, it would wait an hour and fail the test. */
  @Test
  void neitherControlNorShutdownWaitsForADeadBroker() throws Exception {
    Agent agent = agent(agentText("store", "max_age: 120s, timeout: 60min", "", "BR1"));
    Link link = link("timeout: 60min", "");
    List<Signal> received = listen(link);
    publish("readings", readings(Instant.now(), 0, 30));
    await().until(() -> hours(agent) == 0);
    broker.kill();
    closeAfter(broker::restart);

    var work =
        CompletableFuture.runAsync(
            () -> {
              var feed = new Order.SetFeed(Map.of("feed", 0.001));
              agent.reactors().get(0).order("ada", "test", feed).join();
              var notice =
                  new Command.Notice(Command.Notice.Kind.ALARM, Map.of("text", "x".repeat(999)));
              for (int i = 0; i < 50_000; i++) {
                link.send(
                    "BR1",
                    new Command.Setpoint(
                        "b1", 0, Map.of("feed", 0.0), 1, i, Duration.ofSeconds(30)));
                link.send("BR1", notice);
              }
              link.close();
              agent.close();
            });

    await().until(work::isDone);
    work.get();
    assertThat(status(agent).mode()).isEqualTo(Mode.MANUAL);
    assertThat(link.dropped()).isGreaterThan(30_000);
    assertThat(received)
        .noneMatch(s -> s instanceof Signal.Written w && w.outcome() == Signal.Outcome.ACCEPTED);
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(KafkaOutageTest::isLinkThread));
  }

  @Test
  void afterTheBrokerFreezesForLongerThanAWatchdogWaitsTheSetpointIsSentAgain() throws Exception {
    Agent agent = agent(agentText("store", LONG_TIMEOUTS + ", receipts: false", "", "BR1"));
    publish("readings", readings(Instant.now(), 24, 30));
    await().until(() -> log("commands", "heartbeat").size() > 1);
    int before = log("commands", "setpoint").size();

    signalBroker("STOP");
    try {
      Thread.sleep(7000);
    } finally {
      signalBroker("CONT");
    }

    await()
        .pollInterval(Duration.ofSeconds(1))
        .until(
            () -> {
              publish("readings", readings(Instant.now(), 24.1, 30));
              return log("commands", "setpoint").size() > before;
            });
    assertThat(status(agent).mode()).isEqualTo(Mode.AUTOMATIC);
  }

  private void signalBroker(String signal) throws Exception {
    var kill = new ProcessBuilder("sh", "-c", "kill -" + signal + " " + broker.pid());
    assertThat(kill.start().waitFor()).isZero();
  }

  @Test
  void aSetpointThatThePlantShowsChangedIsRestored() throws Exception {
    Agent agent = agent(agentText("store", LONG_TIMEOUTS + ", receipts: false", "", "BR1"));
    publish("readings", readings(Instant.now(), 24, 30));
    await().until(() -> log("commands", "heartbeat").size() > 1);

    String now = readings(Instant.now(), 24.1, 30);
    publish("readings", now.replace("'values'", "'setpoints':{'feed':0.0001},'values'"));

    await()
        .until(() -> status(agent).batch().orElseThrow().decision().orElseThrow().hours() == 24.1);
    assertThat(status(agent).alarms()).anyMatch(alarm -> alarm.id().equals("override"));
    await().until(() -> log("commands", "setpoint").size() > 1);
  }

  private static boolean isLinkThread(Thread thread) {
    return thread.getName().equals("kafka-read") || thread.getName().equals("kafka-send");
  }

  @Test
  void aBatchOutlivesACrashOfTheBroker() throws Exception {
    Plant plant = kafkaPlant(1, LOCK_STEP);
    SimulatedReactor vessel = plant.reactors().get(0);
    var crashed = new CompletableFuture<Void>();
    vessel.watch(
        now -> {
          if (now.hours() == 60 && !crashed.isDone()) {
            broker.kill();
            crashed.complete(null);
          }
        });
    Agent agent = agent(agentText("store", "max_age: 120s, timeout: 8s", "", "BR1"));
    plant.start();
    await().until(crashed::isDone);
    try {
      await().until(() -> !status(agent).links().get("bus"));
    } finally {
      broker.restart();
    }

    await().until(() -> status(agent).batch().orElseThrow().state() == BatchState.COMPLETE);
    assertThat(status(agent).mode()).isEqualTo(Mode.AUTOMATIC);
    agent.close();
    assertThat(agent.history().batches("BR1")).hasSize(1);
    assertThat(log("commands", "setpoint"))
        .map(it -> it.get("hours").number())
        .isSorted()
        .contains(56.0, 60.0, 136.0);
  }
}
