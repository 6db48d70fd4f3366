package org.feedpilot.cli.simulation;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.cli.operation.AgentLog;
import org.feedpilot.cli.operation.ShutdownList;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Action;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Harvest;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.SimulatedReactor;

/**
 * A simulated reactor and an agent in one process, joined only by sockets. The agent is set up by
 * an ordinary agent file, in a temporary folder.
 */
final class Demo implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  /** How long a pump takes for its largest dose. */
  private static final double DOSE_HOURS = 0.2;

  private final PlantSettings scenario;
  private final PlantOptions options;
  private final PrintWriter err;
  private final ShutdownList closers = new ShutdownList();
  private final Path folder;
  private final Plant plant;
  private final Function<Plant, String> endpoint;
  private final SimulatedReactor reactor;
  private final BlockingQueue<Harvest> harvests = new LinkedBlockingQueue<>();

  Demo(PlantSettings scenario, PlantOptions options, PrintWriter err) throws IOException {
    this.scenario = scenario;
    this.options = options;
    this.err = err;
    plant = new Plant(scenario);
    closers.push(plant::close);
    endpoint = options.endpoint(0, new ServerSecurity.Open(), closers);
    TemporaryFolder temporary = TemporaryFolder.create("feedpilot-demo");
    folder = temporary.path();
    closers.push(() -> remove(temporary));
    reactor = plant.reactors().get(0);
    reactor.onHarvest(harvests::add);
    Runtime.getRuntime().addShutdownHook(new Thread(this::close, "shutdown"));
  }

  /**
   * Starts the agent, and inoculates the first batch once the agent is connected.
   *
   * @param console the agent file's section
   * @return a link to the console that signs an operator in
   */
  String start(Policy policy, List<Batch> past, Map<String, ?> console)
      throws InterruptedException {
    String address = endpoint.apply(plant);
    err.println("The simulated reactor is at " + address);
    PolicyFile.write(folder.resolve("policy.json"), policy);
    Documents.write(folder.resolve("past.csv"), BatchTable.text(scenario.process(), past));
    var file = new LinkedHashMap<String, Object>();
    file.put("format", 1);
    file.put("store", "store");
    file.put("connections", Map.of("plant", connection(address)));
    file.put("reactors", Map.of(reactor.name(), settings()));
    file.put("console", console);
    file.put("refit", Map.of("past", "past.csv", "after_batch", scenario.batches() > 1));
    var application = new AgentApplication(AgentFile.parse(Json.pretty(file), "demo", folder), err);
    closers.push(application::close);
    Agent agent = application.agent();
    startLog(agent);
    agent.connect();
    await(() -> agent.reactors().get(0).snapshot().status().links().containsValue(true));
    plant.start();
    return application.console().signInLink("demo");
  }

  /** The time limits are long, so that a busy machine changes no result. */
  private Map<String, ?> connection(String address) {
    var settings = new LinkedHashMap<String, String>(Map.of("timeout", "60s"));
    if (options.kafka()) {
      settings.putAll(Map.of("servers", address, "topics", KafkaPlantServer.TOPICS));
      settings.put("max_age", "60s");
      return Map.of("kafka", settings);
    }
    settings.putAll(Map.of("endpoint", address, "namespace", OpcUaPlantServer.NAMESPACE));
    settings.put("heartbeat_timeout", "60s");
    return Map.of("opcua", settings);
  }

  private Map<String, ?> settings() {
    var settings = new LinkedHashMap<String, Object>();
    settings.put("process", options.processFile.toAbsolutePath().toString());
    settings.put("policy", "policy.json");
    settings.put("mode", "automatic");
    var doseRates = new LinkedHashMap<String, Double>();
    scenario.process().actions().stream()
        .filter(Action::dose)
        .forEach(dose -> doseRates.put(dose.name(), dose.max() / DOSE_HOURS));
    settings.put("dose_rates", doseRates);
    settings.put(
        "links", Map.of("plant", Map.of(options.kafka() ? "key" : "prefix", reactor.name())));
    return settings;
  }

  private void startLog(Agent agent) {
    var log = new AgentLog();
    agent.observe(log);
    var printer = new Thread(() -> log.printTo(err), "agent-log");
    printer.start();
    closers.push(printer::interrupt);
  }

  Harvest nextHarvest() throws InterruptedException {
    while (harvests.isEmpty()) {
      long sample = reactor.snapshot().sample();
      await(() -> !harvests.isEmpty() || reactor.snapshot().sample() != sample);
    }
    return harvests.remove();
  }

  private void await(BooleanSupplier progress) throws InterruptedException {
    long start = System.nanoTime();
    while (!progress.getAsBoolean()) {
      plant.check();
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        throw new IllegalStateException("the demo has stalled. The agent's alarms above say why.");
      }
      MILLISECONDS.sleep(20);
    }
  }

  private void remove(TemporaryFolder temporary) {
    try {
      temporary.close();
    } catch (IOException e) {
      err.println("Could not remove " + folder + ": " + e.getMessage());
    }
  }

  @Override
  public void close() {
    closers.close();
  }
}
