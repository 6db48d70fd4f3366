package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.CheckResult.Level;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class KafkaSourcesTest extends KafkaFixture {
  @Test
  void aGatewayWithNoBatchIdAndABottleOnAScaleGivesTheAmountFed() throws Exception {
    String gateway =
        "gateways: [{shape: telegraf, topic: "
            + prefix
            + ".gateway, batch: {state: run, time: age}, readings: {volume: {field: inputs, index: 1}},"
            + " read_backs: {feed: {field: bottle, kind: cumulative, scale: -1, unit: g, density: 0.9}}}]";
    Agent agent =
        agent(agentText("store", LONG_TIMEOUTS, gateway, "BR1").replace("automatic", "advisory"));
    for (int k = 0; k <= 40; k++) {
      double fed = 0.002 * k / 2;
      double grams = (k < 20 ? 500 : 900) - 900 * fed;
      publish(
          "gateway",
          "{'fields':{'run':true,'age':"
              + k / 2.0
              + ",'inputs':[0,"
              + (0.6 + fed)
              + "],'bottle':'"
              + grams
              + "'}}");
      double sent = k / 2.0;
      await().until(() -> hours(agent) == sent);
    }
    assertThat(status(agent).batch().orElseThrow().fed()[0]).isCloseTo(0.04, within(0.002));
  }

  @Test
  void probesOnOpcUaAndAnAssayOnKafkaMeetInOneEstimate() throws Exception {
    var past = ExploratoryFeeds.batches(PROCESS, new Variation(1, 0, 0, 0.04), 8, 1);
    PolicyFile.write(
        folder.resolve("policy.json"),
        Training.train(PROCESS, past, new Training.Options(Method.DBN, 1, 0), Progress.NONE));
    Plant plant = plant(1, LOCK_STEP);
    SimulatedReactor vessel = plant.reactors().get(0);
    OpcUaPlantServer server = closeAfter(new OpcUaPlantServer(plant, 0, new ServerSecurity.Open()));
    Agent agent =
        agent(
            """
            format: 1
            store: store
            connections:
              plc: {opcua: {endpoint: '%s', namespace: '%s', interval: 50ms}}
              lab: {kafka: {servers: '%s', topics: {readings: %s.readings}}}
            reactors:
              BR1:
                process: '%s'
                policy: policy.json
                links:
                  plc: {prefix: BR1, readings: {oil: BR1.Sensors.oil, volume: BR1.Sensors.volume}}
                  lab: {}
            """
                .formatted(
                    server.endpoint(), OpcUaPlantServer.NAMESPACE, servers, prefix, PROCESS_FILE));
    plant.start();
    int citrate = PROCESS.stateIndex("citrate");
    double drawn = Double.NaN;
    for (double hours = 0; hours < 48; hours += 4) {
      double now = hours;
      await().until(() -> hours(agent) == now);
      drawn = hours == 44 ? vessel.snapshot().readings()[citrate] : drawn;
      vessel.decidedAt(hours);
    }
    await().until(() -> hours(agent) == 48);
    double before = sd(agent, citrate);
    long readings = agent.reactors().get(0).snapshot().readings();

    String batch = "'batch':'" + vessel.snapshot().batch() + "'";
    publish("readings", message("assay", batch + ",'hours':44,'values':{'citrate':" + drawn + "}"));
    await().until(() -> agent.reactors().get(0).snapshot().readings() > readings);
    var sds = new CopyOnWriteArrayList<Double>();
    agent.observe(
        new Observer() {
          @Override
          public void recorded(org.feedpilot.agent.runtime.Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Decided it && it.decision().hours() == 48) {
              sds.add(it.decision().estimate().orElseThrow().sd()[citrate]);
            }
          }
        });
    agent.reactors().get(0).order("ada", "test", new Order.SetMode(Mode.AUTOMATIC)).get();

    await().until(() -> vessel.snapshot().hours() == 140);
    assertThat(sds).last().matches(sd -> sd < 0.9 * before, "narrower than " + before);
    assertThat(log("commands")).isEmpty();
  }

  private static double sd(Agent agent, int state) {
    return status(agent).batch().orElseThrow().estimate().orElseThrow().sd()[state];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          telegraf | {'name':'br1','tags':{'id':'x'},'fields':{'Oil':21500},'timestamp':NOW}
          kepware  | {'timestamp':NOW500,'values':[{'id':'Oil','v':21500,'q':true,'t':NOW120}]}
          pubsub   | {'MessageType':'ua-data','Messages':[{'Payload':{'Oil':{'Value':21500}}}]}
          """)
  void aGatewayIsReadByConfigurationAlone(String shape, String message) throws Exception {
    String gateway = "shape: " + shape + ", topic: " + prefix + ".gateway";
    String fields = "readings: {oil: {field: Oil, unit: mg/L}}";
    List<Signal> received =
        listen(link(LONG_TIMEOUTS, "gateways: [{" + gateway + ", " + fields + "}]"));

    publish("gateway", message.replace("NOW", String.valueOf(Instant.now().getEpochSecond())));

    await().until(() -> !received.isEmpty());
    assertThat(received).containsExactly(Signal.Reading.of("oil", 21.5));
  }

  @Test
  void aCompressedRecordOnAPartitionThatIsAddedLaterIsRead() throws Exception {
    Link link = link(LONG_TIMEOUTS, "");
    List<Signal> received = listen(link);
    link.send("BR1", new Command.Notice(Command.Notice.Kind.DECISION, Map.of("batch", "b1")));
    String topic = prefix + ".readings";
    Map<String, Object> client = Map.of("bootstrap.servers", servers, "compression.type", "zstd");
    try (Admin admin = Admin.create(client)) {
      admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(3))).all().get();
    }
    var text = new StringSerializer();
    try (var producer = new KafkaProducer<>(client, text, text)) {
      String value = message("readings", "'values':{'oil':21.5}").replace('\'', '"');
      producer.send(new ProducerRecord<>(topic, 2, "BR1", value)).get();
    }

    await()
        .until(
            () ->
                received.stream()
                    .anyMatch(s -> s instanceof Signal.Reading r && r.value() == 21.5));
  }

  @Test
  void aCheckReportsWhatItReadAndWritesNothing() throws Exception {
    publish("readings", "{'format':1,'rea");
    publish("readings", readings(Instant.now().minus(Duration.ofHours(2)), 8, 21.5));

    List<CheckResult> results = link("timeout: 8s", "").check();

    assertThat(results).noneMatch(result -> result.level() == Level.FAULT);
    assertThat(results)
        .map(result -> result.level() + " " + result.text())
        .anyMatch(text -> text.startsWith("OK volume 0.6, oil 21.5, batch id b1"))
        .anyMatch(text -> text.matches("WARNING 1 would be skipped.*not whole JSON."))
        .anyMatch(text -> text.matches("WARNING .*clocks agree."));
    assertThat(log("commands")).isEmpty();
    assertThat(log("events")).isEmpty();
  }

  @Test
  void aCheckNamesAMissingTopic() throws Exception {
    String gateway = "gateways: [{shape: kepware, topic: absent, readings: {oil: Oil}}]";
    assertThat(link(LONG_TIMEOUTS, gateway).check())
        .filteredOn(result -> result.level() == Level.FAULT)
        .map(CheckResult::subject)
        .containsExactly("absent");
  }
}
