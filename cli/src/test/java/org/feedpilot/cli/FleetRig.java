package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.policy.Region;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.kafka.TopicClients;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;

/** A broker, a plant and three agents as processes, each with a network of its own to both. */
final class FleetRig implements AutoCloseable {
  static final List<String> MEMBERS = List.of("a", "b", "c");
  static final List<String> ON_OPC_UA = List.of("BR1", "BR6");
  static final int FEED = 0;
  static final int DOSE = 1;

  /** A step takes six seconds, of which its dose is pumped for about two. */
  private static final double SPEED = 600;

  private static final String PROCESS =
      """
      format: 2
      name: fleet-tank
      time: {step: 1, end: %d}
      states:
        sugar:   {unit: g/L, start: 8, spread: 5%%, noise: 1%%}
        product: {unit: g/L, start: 1, noise: 1%%}
        volume:  {unit: L, start: 1, spread: 0, noise: 0.2%%}
      actions:
        feed:  {unit: L/h, max: 0.002, recipe: 0.001}
        bolus: {unit: L, dose: true, max: 0.0015, recipe: 0}
      vessel: {volume: volume, capacity: 3, feeds: [feed, bolus]}
      reward: product * volume
      balance: {cells: product, feeds: {bolus: {sugar: 200}}}
      kinetics:
        remainder: 0
        parameters: {uptake: {value: 0.025, spread: 10%%}}
        derivatives: {sugar: -uptake * sugar, product: 0.01 * sugar, volume: feed}
      """;

  /** A Write call that the OPC UA server has carried out. */
  record ServerWrite(String member, String request, Instant time) {}

  final Plant plant;
  final TopicClients topics;
  final List<ServerWrite> serverWrites = Collections.synchronizedList(new ArrayList<>());
  final Map<String, TcpProxy> toBroker = new HashMap<>();
  final Map<String, TcpProxy> toServer = new HashMap<>();
  final Map<String, CliProcess> agents = new HashMap<>();
  private final Map<String, String> consoles = new HashMap<>();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final Path folder;

  FleetRig(Path folder, int reactors, int steps) throws Exception {
    this.folder = folder;
    LocalBroker broker = keep(broker());
    Bioprocess process =
        ProcessFile.read(
            Files.writeString(folder.resolve("process.yaml"), PROCESS.formatted(steps)));
    PolicyFile.write(folder.resolve("policy.json"), policy(process));
    var pace = new Pace(SPEED, false, 6, Duration.ZERO);
    var watchdog = new Watchdog(Duration.ofSeconds(10), Watchdog.Fallback.HOLD);
    plant =
        keep(
            new Plant(
                new PlantSettings(
                    process,
                    new Variation(0, 0, 0, 0.01),
                    1,
                    "t",
                    reactors,
                    1,
                    pace,
                    watchdog,
                    List.of())));
    topics = new TopicClients(broker.await(), "feedpilot");
    keep(new KafkaPlantServer(plant, topics.servers(), topics.prefix()));
    int server =
        URI.create(keep(new OpcUaPlantServer(plant, 0, new ServerSecurity.Open())).endpoint())
            .getPort();
    for (String member : MEMBERS) {
      Consumer<OpcUaWriteTap.WriteCall> written =
          call -> serverWrites.add(new ServerWrite(member, call.request(), call.time()));
      toServer.put(member, keep(new TcpProxy(server, () -> new OpcUaWriteTap(written))));
      Files.writeString(folder.resolve(member + ".yaml"), agentFile(member, reactors));
    }
  }

  /** Each member has a listener of its own, which the broker advertises at that member's proxy. */
  private LocalBroker broker() throws IOException {
    int port = CliProcess.freePort();
    int controller = CliProcess.freePort();
    var listeners =
        new StringBuilder(
            "CONTROLLER://127.0.0.1:" + controller + ",PLAINTEXT://127.0.0.1:" + port);
    var advertised = new StringBuilder("PLAINTEXT://127.0.0.1:" + port);
    var protocols = new StringBuilder("CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT");
    for (String member : MEMBERS) {
      int own = CliProcess.freePort();
      TcpProxy proxy = keep(new TcpProxy(own, () -> (toServer, bytes, count) -> {}));
      toBroker.put(member, proxy);
      String name = "," + member.toUpperCase(Locale.ROOT);
      listeners.append(name + "://127.0.0.1:" + own);
      advertised.append(name + "://127.0.0.1:" + proxy.port());
      protocols.append(name + ":PLAINTEXT");
    }
    return new LocalBroker(
        port,
        0,
        Map.of(
            "listeners",
            listeners.toString(),
            "advertised.listeners",
            advertised.toString(),
            "listener.security.protocol.map",
            protocols.toString(),
            "controller.quorum.voters",
            "1@127.0.0.1:" + controller));
  }

  /** Feed and dose both follow the estimate, so a successor with another would decide otherwise. */
  private static Policy policy(Bioprocess process) {
    Policy trained =
        Training.train(
            process, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    int steps = process.grid().steps();
    double[][] gain = {{-1e-4, 0, 0}, {-1e-4, 0, 0}};
    var law =
        new Law(
            rows(steps, 0.001, 0.001),
            Collections.nCopies(steps, gain).toArray(double[][][]::new),
            rows(steps + 1, 8, 0, 0));
    var region = new Region(rows(steps + 1, 0, 0, 0), rows(steps + 1, 50, 100, 3));
    return new Policy(trained.provenance(), law, trained.model(), region, List.of());
  }

  private static double[][] rows(int count, double... row) {
    return Collections.nCopies(count, row).toArray(double[][]::new);
  }

  private String agentFile(String member, int reactors) {
    var text =
        new StringBuilder(
            """
        format: 1
        store: store-%s
        console: {port: 0}
        connections:
          site: {kafka: {servers: "127.0.0.1:%d", fleet: site, member: %1$s}}
          plc: {opcua: {endpoint: "opc.tcp://127.0.0.1:%d/feedpilot", namespace: "urn:feedpilot:sandbox"}}
        reactors:
        """
                .formatted(member, toBroker.get(member).port(), toServer.get(member).port()));
    for (String reactor : PlantSettings.names(reactors)) {
      String links =
          ON_OPC_UA.contains(reactor)
              ? "plc: {prefix: %s}, site: {key: lab-%1$s, setpoints: false}".formatted(reactor)
              : "site: {}";
      text.append(
          "  %s: {process: process.yaml, policy: policy.json, mode: automatic, resume: true, dose_rates: {bolus: 0.003}, links: {%s}}%n"
              .formatted(reactor, links));
    }
    return text.toString();
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  void start(String member) throws IOException {
    var options = List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + folder);
    var command =
        CliProcess.command(options, "run", "--config", folder.resolve(member + ".yaml").toString());
    agents.put(member, keep(new CliProcess(folder, command)));
    consoles.remove(member);
  }

  /** From a member's API, once it has started. */
  Node get(String member, String path) throws IOException {
    String console =
        consoles.computeIfAbsent(
            member, unused -> agents.get(member).awaitOutput("http://127[\\d.:]+/"));
    try (InputStream body = URI.create(console + "api/v1/" + path).toURL().openStream()) {
      return Node.parseJson(new String(body.readAllBytes(), UTF_8), path);
    }
  }

  JournalReader journal(String member) {
    return new JournalReader(folder.resolve("store-" + member));
  }

  @Override
  public void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
