package org.feedpilot.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What logs, gateways and second agents do to a link, against a real broker. */
@Tag("slow")
class KafkaFaultsTest extends KafkaFixture {
  private static BatchStatus running(double hours) {
    return new BatchStatus("b1", BatchState.RUNNING, hours);
  }

  private List<Double> setpointHours() {
    return log("commands", "setpoint").stream().map(it -> it.get("hours").number()).toList();
  }

  @Test
  void unreadableRecordsAreCountedAndRefreshNothing() throws Exception {
    Link link = link(LONG_TIMEOUTS, "");
    List<Signal> received = listen(link);
    String good = readings(Instant.now(), 4, 99).replace('\'', '"');
    List<byte[]> bad =
        Arrays.asList(
            good.substring(0, good.length() - 2).getBytes(UTF_8),
            null,
            new byte[] {0, 0, 0, 0, 7, -1, -2, 3},
            (good + " ".repeat(300_000)).getBytes(UTF_8),
            "[".repeat(100_000).getBytes(UTF_8),
            (good + good).getBytes(UTF_8),
            good.replace("\"format\":1", "\"format\":2").getBytes(UTF_8));
    for (byte[] value : bad) {
      publish("readings", "BR1", value);
    }
    publish("readings", readings(Instant.now(), 8, 20));

    await().until(() -> received.contains(running(8)));
    assertThat(received)
        .containsExactly(Reading.of("volume", 0.6), Reading.of("oil", 20), running(8));
    assertThat(link.dropped()).isEqualTo(bad.size());
  }

  @Test
  void aBacklogIsReadButNoSetpointIsSentForItsHours() throws Exception {
    String file = agentText("store", LONG_TIMEOUTS + ", receipts: false", "", "BR1");
    Agent first = agent(file);
    publish("readings", readings(Instant.now(), 0, 30));
    await().until(() -> setpointHours().equals(List.of(0.0)));
    first.close();
    for (int hours = 4; hours <= 36; hours += 4) {
      publish("readings", readings(Instant.now(), hours, 25));
    }

    Agent second = agent(file);
    publish("readings", readings(Instant.now(), 40, 20));

    await().until(() -> setpointHours().contains(40.0));
    assertThat(setpointHours()).containsOnly(0.0, 40.0);
    assertThat(second.reactors().get(0).snapshot().readings()).isEqualTo(2 * (9 + 1));
  }

  @Test
  void aBlockedAndOverloadedReactorDelaysNoOther() throws Exception {
    var stuck = new CountDownLatch(1);
    var release = new CountDownLatch(1);
    String text = agentText("store", LONG_TIMEOUTS + ", receipts: false", "", "BR1", "BR2");
    Agent agent = closeAfter(Agent.open(AgentFile.parse(text, "agent.yaml", folder)));
    closeAfter(release::countDown);
    agent.choosePoliciesWith(
        reactor -> {
          if (reactor.name().equals("BR1")) {
            stuck.countDown();
            await().until(() -> release.getCount() == 0);
          }
          return Optional.empty();
        });
    agent.connect();
    await().until(() -> status(agent).links().containsValue(true));
    publish("readings", readings(Instant.now(), 0, 30));
    stuck.await();

    for (int i = 1; i <= 200; i++) {
      publish("readings", readings(Instant.now(), i / 1000.0, 30));
    }
    String other = readings(Instant.now(), 0, 30).replace("BR1", "BR2").replace('\'', '"');
    publish("readings", "BR2", other.getBytes(UTF_8));

    await().until(() -> agent.reactors().get(0).snapshot().readings() == 2 * 201);
    await().until(() -> !setpointHours().isEmpty());
    assertThat(log("commands", "setpoint")).map(it -> it.get("reactor").text()).containsOnly("BR2");
  }

  @Test
  void theOlderAgentIsFencedUntilItsOperatorTakesTheReactorBack() throws Exception {
    Plant plant = kafkaPlant(1, REAL_TIME);
    SimulatedReactor vessel = plant.reactors().get(0);
    plant.start();
    String olderFile = agentText("older", LONG_TIMEOUTS, "", "BR1");
    Agent older = agent(olderFile);
    await().until(() -> !log("readings", "receipt").isEmpty());
    long olderEpoch = epochs().get(0);

    Agent newer = agent(agentText("newer", LONG_TIMEOUTS, "", "BR1"));
    await().until(() -> fenced(older));
    int before = epochs().size();
    await().until(() -> epochs().size() >= before + 4);
    assertThat(epochs().subList(before + 1, before + 4)).allMatch(epoch -> epoch > olderEpoch);
    assertThat(status(older).mode()).isEqualTo(Mode.ADVISORY);
    assertThat(fenced(newer)).isFalse();

    older.close();
    Agent restarted = agent(olderFile);
    long heartbeat = vessel.snapshot().heartbeat();
    await().until(() -> vessel.snapshot().heartbeat() > heartbeat + 3);
    assertThat(fenced(restarted)).isTrue();
    assertThat(fenced(newer)).isFalse();

    restarted.reactors().get(0).order("ada", "back", new Order.SetMode(Mode.AUTOMATIC)).get();
    await().until(() -> fenced(newer));
    newer.reactors().get(0).order("bob", "mine", new Order.SetMode(Mode.AUTOMATIC)).get();
    await().until(() -> fenced(restarted));
    assertThat(status(newer).mode()).isEqualTo(Mode.AUTOMATIC);
  }

  private static boolean fenced(Agent agent) {
    return status(agent).alarms().stream()
        .anyMatch(it -> it.kind() == AlarmKind.FENCED && it.active());
  }

  private List<Long> epochs() {
    return log("commands").stream()
        .map(value -> (long) Node.parseJson(value, "command").get("epoch").number())
        .toList();
  }

  @Test
  void thePlantRefusesExpiredRepeatedAndFencedCommands() throws Exception {
    Plant plant = kafkaPlant(1, REAL_TIME);
    plant.start();
    String batch = plant.reactors().get(0).snapshot().batch();
    Instant soon = Instant.now().plusSeconds(200);

    command(batch, 5, 2, soon, 0.001);
    command(batch, 9, 3, Instant.now().minusSeconds(180), 0.002);
    command(batch, 9, 3, soon.plus(Duration.ofDays(365)), 0.003);
    command(batch, 5, 2, soon, 0.004);
    command(batch, 5, 1, soon, 0.005);
    command(batch, 4, 9, soon, 0.006);
    command("before", 5, 4, soon, 0.007);
    publish("commands", "{'format':1,'type':'setp");
    command(batch, 5, 5, soon, 5);

    await().until(() -> log("readings", "receipt").size() == 8);
    assertThat(log("readings", "receipt"))
        .map(receipt -> receipt.find("reason").map(Node::text).orElse("accepted"))
        .containsExactly(
            "accepted",
            "it has expired.",
            "it expires too far in the future.",
            "it is no newer than the setpoint in force.",
            "it is no newer than the setpoint in force.",
            "a newer agent commands this reactor.",
            "it is for another batch.",
            "feed is missing or out of range.");
    assertThat(plant.reactors().get(0).snapshot().setpoints()).containsExactly(0.001);

    command(batch, 6, 1, soon, 0.008);
    await().until(() -> plant.reactors().get(0).snapshot().setpoints()[0] == 0.008);
  }

  private void command(String batch, int epoch, int sequence, Instant expires, double feed)
      throws Exception {
    String order = "'epoch':" + epoch + ",'sequence':" + sequence + ",'expires':'" + expires + "'";
    String what = "'batch':'" + batch + "','hours':0,'values':{'feed':" + feed + "}";
    publish("commands", message("setpoint", order + "," + what));
  }

  @Test
  void duplicateReorderedAndFutureRecordsAreDropped() throws Exception {
    Link link = link(LONG_TIMEOUTS, "");
    List<Signal> received = listen(link);
    Instant now = Instant.now();

    publish("readings", readings(now, 8, 20));
    publish("readings", readings(now, 8, 20));
    publish("readings", readings(now.minusSeconds(1), 4, 19));
    publish("readings", readings(now.plus(Duration.ofDays(365)), 100, 99));
    publish("readings", readings(now.plusSeconds(1), 12, 21));

    await().until(() -> received.contains(running(12)));
    assertThat(received)
        .filteredOn(BatchStatus.class::isInstance)
        .containsExactly(running(8), running(12));
    assertThat(received)
        .filteredOn(signal -> signal instanceof Reading it && it.variable().equals("oil"))
        .containsExactly(Reading.of("oil", 20), Reading.of("oil", 21));
    assertThat(link.dropped()).isEqualTo(3);
  }
}
