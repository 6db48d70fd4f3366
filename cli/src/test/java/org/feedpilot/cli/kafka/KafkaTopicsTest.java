package org.feedpilot.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Topics, producers and settings that could leave a link up without input, or never up. */
@Tag("slow")
class KafkaTopicsTest extends KafkaFixture {
  private static final Signal UP = new Signal.LinkUp("bus");

  private String gateway(String shape) {
    return "gateways: [{shape: %s, topic: %s.gateway, readings: {oil: Oil}}]"
        .formatted(shape, prefix);
  }

  /** The link starts far into the old topic, so that the new one's offsets are all behind it. */
  @ParameterizedTest
  @ValueSource(strings = {"readings", "gateway"})
  void aTopicThatIsCreatedAgainIsReadFromItsStart(String use) throws Exception {
    fill(use, 50);
    List<Signal> received = listen(link(LONG_TIMEOUTS, gateway("telegraf")));

    recreate(use);
    await().until(() -> received.contains(UP));
    publish(
        use, use.equals("gateway") ? "{'fields':{'Oil':21.5}}" : readings(Instant.now(), 4, 21.5));

    await().until(() -> received.contains(Reading.of("oil", 21.5)));
    assertThat(reasons(received)).anyMatch(reason -> reason.contains(prefix + "." + use));
  }

  @Test
  void noAssayIsSkippedInANewTopicThatHasOutgrownTheOld() throws Exception {
    fill("readings", 5);
    List<Signal> received = listen(link(LONG_TIMEOUTS, ""));

    recreate("readings");
    publish("readings", message("assay", "'batch':'b1','hours':2,'values':{'citrate':3.1}"));
    fill("readings", 10);
    await().until(() -> received.contains(UP));
    publish("readings", readings(Instant.now(), 4, 21.5));

    var assay = new Reading("citrate", 3.1, Quality.GOOD, new Signal.Sampled.AtHours(2));
    await().until(() -> received.contains(assay));
  }

  @Test
  void aNewCommandsTopicCarriesSetpointsAndFences() throws Exception {
    fill("commands", 50);
    Link link = link(LONG_TIMEOUTS + ", receipts: false", "");
    List<Signal> received = listen(link);

    recreate("commands");
    await().until(() -> received.contains(UP));
    link.send("BR1", setpoint());
    await().until(() -> received.contains(new Signal.Written(1, Signal.Outcome.ACCEPTED, "")));
    publish("commands", message("heartbeat", "'epoch':9,'counter':1"));

    await().until(() -> received.stream().anyMatch(Signal.Fenced.class::isInstance));
  }

  @ParameterizedTest
  @ValueSource(strings = {"readings", "commands", "gateway"})
  void anOpenTransactionTakesTheLinkDownUntilItEnds(String use) throws Exception {
    List<Signal> received = listen(link("max_age: 2s, timeout: 60s", gateway("telegraf")));

    KafkaProducer<String, String> other = leaveTransactionOpen(use);
    await().until(() -> !reasons(received).isEmpty());
    assertThat(reasons(received))
        .singleElement()
        .asString()
        .contains("transaction open", prefix + "." + use, "Restart that producer");
    assertThat(received).doesNotContain(UP);

    other.abortTransaction();
    await().until(() -> received.contains(UP));
    assertThat(received).noneMatch(Reading.class::isInstance);
  }

  @Test
  void aCheckNamesAnOpenTransaction() throws Exception {
    publish("readings", readings(Instant.now(), 4, 21.5));
    leaveTransactionOpen("readings");
    assertThat(faults(link("max_age: 8s, timeout: 8s", "")))
        .singleElement()
        .asString()
        .contains("transaction open", prefix + ".readings");
  }

  @Test
  void aLongRequestTimeoutPassesTheCheckAndComesUp() throws Exception {
    publish("readings", readings(Instant.now(), 4, 21.5));
    Link link = link("max_age: 120s, receipts: false, client: {request.timeout.ms: 30000}", "");
    assertThat(faults(link)).isEmpty();

    List<Signal> received = listen(link);
    link.send("BR1", setpoint());
    await().until(() -> received.contains(new Signal.Written(1, Signal.Outcome.ACCEPTED, "")));
  }

  /** The class exists, so only building the producer shows that it is of the wrong kind. */
  @Test
  void aCheckFailsIfAProducerCannotBeBuilt() throws Exception {
    publish("readings", readings(Instant.now(), 4, 21.5));
    assertThat(faults(link(LONG_TIMEOUTS + ", client: {partitioner.class: java.lang.String}", "")))
        .singleElement()
        .asString()
        .contains("Partitioner", "client");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pubsub", "telegraf"})
  void aBadStatusFromAGatewayIsNoReading(String shape) throws Exception {
    List<Signal> received = listen(link(LONG_TIMEOUTS, gateway(shape)));
    publish(
        "gateway",
        shape.equals("pubsub")
            ? "{'Payload':{'Oil':{'Type':19,'Body':2156658688}}}"
            : "{'fields':{'Oil':21.5,'Quality':'0x808C0600'}}");

    await().until(() -> !received.isEmpty());
    assertThat(received)
        .containsExactly(new Reading("oil", Double.NaN, Quality.BAD, Signal.Sampled.NOW));
  }

  private static Command setpoint() {
    return new Command.Setpoint("b1", 4, Map.of("feed", 0.002), 1, 1, Duration.ofMinutes(1));
  }

  private static List<String> faults(Link link) {
    return link.check().stream()
        .filter(result -> result.level() == CheckResult.Level.FAULT)
        .map(CheckResult::text)
        .toList();
  }

  private static List<String> reasons(List<Signal> received) {
    return received.stream()
        .filter(Signal.LinkDown.class::isInstance)
        .map(signal -> ((Signal.LinkDown) signal).reason())
        .toList();
  }

  private void fill(String use, int records) throws Exception {
    for (int i = 0; i < records; i++) {
      publish(use, "BR1", "filler".getBytes(UTF_8));
    }
  }

  private void recreate(String use) throws Exception {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      admin.deleteTopics(List.of(prefix + "." + use)).all().get();
      var topic = new NewTopic(prefix + "." + use, 2, (short) 1);
      await()
          .ignoreException(ExecutionException.class)
          .untilAsserted(() -> admin.createTopics(List.of(topic)).all().get());
    }
  }

  private KafkaProducer<String, String> leaveTransactionOpen(String use) throws Exception {
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            servers,
            "transactional.id",
            prefix,
            "transaction.timeout.ms",
            600_000);
    var other = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
    closeAfter(() -> other.close(Duration.ZERO));
    other.initTransactions();
    other.beginTransaction();
    String value = readings(Instant.now(), 4, 99).replace('\'', '"');
    other.send(new ProducerRecord<>(prefix + "." + use, "BR1", value)).get();
    return other;
  }
}
