package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Decider;
import org.feedpilot.agent.runtime.SheetReplay;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Harvest;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A culture whose cells are never read, so that only its online signals can reveal them. */
@Tag("slow")
class MeasurementLoopTest {
  private static final String TEXT =
      """
      format: 2
      name: measured
      time: {step: 2, end: 8}
      states:
        cells:  {unit: g/L, start: 1, spread: 30%, measured: false}
        volume: {unit: L, start: 1, spread: 0}
      actions:
        feed: {unit: L/h, max: 0.1, recipe: 0.02, delivery: 0}
      measurements:
        co2:  {unit: "%", noise: 1%}
        base: {unit: mL, noise: 1%, cumulative: true}
      vessel: {volume: volume, capacity: 3, feeds: [feed]}
      reward: cells * volume - total(feed)
      kinetics:
        remainder: 0
        derivatives: {cells: (0.2 - feed / volume) * cells, volume: feed}
        measurements: {co2: 0.04 + 0.5 * cells * volume, base: 0.3 * cells * volume}
      """;

  private static final String AGENT =
      """
      format: 1
      store: store
      connections: {plant: %s}
      reactors:
        BR1: {process: process.yaml, policy: policy.json, mode: automatic, links: {plant: %s}}
      console: {port: 0}
      """;

  private static final Bioprocess PROCESS = ProcessFile.parse(TEXT, "process.yaml");
  private static final Policy POLICY =
      Training.train(PROCESS, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);

  @TempDir private Path folder;

  private static Plant plant() {
    return new Plant(
        new PlantSettings(
            PROCESS,
            new Variation(1, 0, 0, 0.002),
            2,
            "test",
            1,
            1,
            new Pace(3600, /* lockStep= */ true, 1, Duration.ofSeconds(1)),
            new Watchdog(Duration.ofDays(1), Watchdog.Fallback.STOP),
            List.of()));
  }

  @Test
  void overOpcUa() {
    try (Plant plant = plant();
        var server = new OpcUaPlantServer(plant, 0, new ServerSecurity.Open())) {
      run(
          plant,
          "{opcua: {endpoint: '%s', namespace: '%s', interval: 50ms, timeout: 60s, heartbeat_timeout: 60s}}"
              .formatted(server.endpoint(), OpcUaPlantServer.NAMESPACE),
          "{prefix: BR1}");
    }
  }

  @Test
  void overKafka() throws Exception {
    String servers = SharedBroker.get().broker.await();
    try (Plant plant = plant();
        var unused = new KafkaPlantServer(plant, servers, "measured")) {
      run(
          plant,
          "{kafka: {servers: '%s', topics: measured, timeout: 60s, max_age: 60s}}"
              .formatted(servers),
          "{key: BR1}");
    }
  }

  private void run(Plant plant, String connection, String link) {
    Documents.write(folder.resolve("process.yaml"), TEXT);
    PolicyFile.write(folder.resolve("policy.json"), POLICY);
    var harvest = new AtomicReference<Harvest>();
    plant.reactors().get(0).onHarvest(harvest::set);
    var journal = new JournalReader(folder.resolve("store"));
    try (var application =
        new AgentApplication(
            AgentFile.parse(AGENT.formatted(connection, link), "agent.yaml", folder),
            new PrintWriter(Writer.nullWriter()))) {
      Agent agent = application.agent();
      agent.connect();
      await()
          .atMost(Duration.ofMinutes(4))
          .until(() -> agent.reactors().get(0).snapshot().status().links().containsValue(true));
      plant.start();
      await()
          .atMost(Duration.ofMinutes(4))
          .until(() -> journal.latest("BR1").flatMap(BatchRecord::outcome).isPresent());
    }
    BatchRecord record = journal.latest("BR1").orElseThrow();
    Batch batch = journal.trend(record).forTraining();
    double[] truth = harvest.get().states();
    Series estimates = journal.trend(record).of(Trend.Point::estimate, 0);

    assertThat(Math.abs(truth[0] * truth[1] / Math.exp(0.2 * 8) - 1))
        .as("the inoculum's error")
        .isGreaterThan(0.05);
    assertThat(estimates.held(8)).isCloseTo(truth[0], withinPercentage(2));
    assertThat(journal.replay(record).differences()).isEmpty();
    assertThat(batch.measurements()).containsOnlyKeys("base", "co2");
    assertThat(batch.measurement("co2").times()).contains(2, 4, 6);
  }

  @Test
  void decideAndAdviseUseThemToo() {
    var decider = new Decider(PROCESS, NamedPolicy.parse("v1", PolicyFile.text(POLICY)), 1);
    double cells = 1.3 * Math.exp(0.2 * 2);
    double co2 = 0.04 + 0.5 * cells;
    decider.answer(new DecisionRequest("b", 0, Map.of("volume", 1.0), Map.of()));
    Map<String, Object> reply =
        decider.answer(new DecisionRequest("b", 2, Map.of("co2", co2), Map.of("feed", 0.0)));
    Batch sheet =
        Batch.of(
            "b",
            PROCESS,
            new double[][] {{Double.NaN, 1, Double.NaN, 0}, {Double.NaN, 1, co2, Double.NaN}},
            new double[][] {{0}});

    assertThat(reply).doesNotContainKey("warnings");
    assertThat(Node.parseJson(Json.line(reply), "reply").get("estimate").get("cells").number())
        .isCloseTo(cells, withinPercentage(2));
    assertThat(
            SheetReplay.of(PROCESS, POLICY, sheet)
                .batch()
                .orElseThrow()
                .estimate()
                .orElseThrow()
                .state()[0])
        .isCloseTo(cells, withinPercentage(2));
  }
}
