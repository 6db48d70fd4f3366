package org.feedpilot.cli;

import static org.awaitility.Awaitility.await;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.feedpilot.agent.access.Tokens;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.FaultFile;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;

/** The sandbox and an agent in advisory mode, joined by OPC UA. The test advances batch time. */
final class SandboxFixture implements AutoCloseable {
  static final String OPERATOR = Tokens.create();
  static final String VIEWER = Tokens.create();
  private static final String FILE =
      """
      format: 1
      store: store
      connections:
        plant: {opcua: {endpoint: "%s", namespace: "%s", interval: 50ms}}
      reactors:
        BR1:
          process: %s
          policy: first.json
          # The offset keeps the plant from stepping on the agent's word, so it waits for the test's.
          links: {plant: {prefix: BR1, decided_at: {node: BR1.DecidedAt, offset: -10000}}}
          sensors: {silence_seconds: 3600}
          alarms: {delay_seconds: 0}
      refit: {past: [past.csv], method: dbn, after_batch: false}
      console:
        port: 0
        users:
          "Ana <b>": {role: operator, token_sha256: "%s"}
          wall: {role: viewer, token_sha256: "%s"}
      """;

  final AgentApplication application;
  final SimulatedReactor reactor;
  private final Plant plant;
  private final OpcUaPlantServer server;

  SandboxFixture(Path folder, Path processFile, String... faults) {
    Bioprocess process = ProcessFile.read(processFile);
    var variation = new Variation(1, 0, 0, 0.04);
    List<Batch> past = ExploratoryFeeds.batches(process, variation, 8, 1);
    Documents.write(folder.resolve("past.csv"), BatchTable.text(process, past));
    PolicyFile.write(
        folder.resolve("first.json"),
        Training.train(process, past, new Training.Options(Method.DBN, 1, 0), Progress.NONE));

    var pace = new Pace(3600, /* lockStep= */ true, 1, Duration.ofSeconds(1));
    var watchdog = new Watchdog(Duration.ofDays(1), Watchdog.Fallback.STOP);
    var reader = new FaultFile(process, PlantSettings.names(1));
    plant =
        new Plant(
            new PlantSettings(
                process,
                variation,
                2,
                "test",
                1,
                2,
                pace,
                watchdog,
                List.of(faults).stream().map(reader::parse).toList()));
    reactor = plant.reactors().get(0);
    server = new OpcUaPlantServer(plant, 0, new ServerSecurity.Open());

    String path = Json.line(processFile.toAbsolutePath().toString());
    String text =
        FILE.formatted(
            server.endpoint(),
            OpcUaPlantServer.NAMESPACE,
            path,
            Tokens.hash(OPERATOR),
            Tokens.hash(VIEWER));
    application =
        new AgentApplication(
            AgentFile.parse(text, "agent.yaml", folder), new PrintWriter(Writer.nullWriter()));
    application.agent().connect();
    until(() -> status().links().containsValue(true));
    plant.start();
    until(() -> !application.agent().history().batches("BR1").isEmpty());
  }

  /** Lets the batch run to this decision time, or to its end. */
  void runTo(double hours) {
    double now = reactor.snapshot().hours();
    for (double next : reactor.process().grid().times()) {
      if (next > now && next <= hours) {
        awaitDecision();
        reactor.decidedAt(reactor.snapshot().hours());
      }
    }
    if (hours < reactor.process().grid().end()) {
      awaitDecision();
    }
  }

  private void awaitDecision() {
    double now = reactor.snapshot().hours();
    until(
        () ->
            status()
                .batch()
                .flatMap(ControllerStatus.Batch::decision)
                .filter(it -> it.hours() == now)
                .isPresent());
    until(
        () -> {
          double sent = status().batch().orElseThrow().sent()[0];
          return Double.isNaN(sent) || sent == reactor.snapshot().setpoints()[0];
        });
  }

  ControllerStatus status() {
    return application.agent().reactors().get(0).snapshot().status();
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(CliProcess.TIMEOUT).pollInterval(Duration.ofMillis(10)).until(condition);
  }

  @Override
  public void close() {
    application.close();
    server.close();
    plant.close();
  }
}
