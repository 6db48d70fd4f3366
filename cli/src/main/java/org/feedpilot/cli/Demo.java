package org.feedpilot.cli;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.Status;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.sandbox.opcua.Admission;
import org.feedpilot.sandbox.opcua.OpcUaFace;
import org.feedpilot.sandbox.plant.Harvest;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.Reactor;
import org.feedpilot.sandbox.plant.Scenario;
import org.jspecify.annotations.Nullable;

/**
 * A simulated reactor and an agent in one process, joined only by sockets. The agent is set up by
 * an ordinary agent file, in a folder that goes when the demo does.
 */
final class Demo implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 60;

  private final Scenario scenario;
  private final PrintWriter err;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final Path folder;
  private final Plant plant;
  private final Reactor reactor;
  private final BlockingQueue<Harvest> harvests = new LinkedBlockingQueue<>();
  private final Wire wire;
  private @Nullable Agent agent;

  /** The agent file's words for reaching the reactor. */
  private record Wire(Map<String, Object> connection, Map<String, Object> link) {}

  Demo(Scenario scenario, Transport transport, PrintWriter err) throws IOException {
    this.scenario = scenario;
    this.err = err;
    folder = Files.createTempDirectory("feedpilot-demo");
    closers.push(this::removeFolder);
    plant = new Plant(scenario);
    closers.push(plant::close);
    reactor = plant.reactors().get(0);
    reactor.onHarvest(harvests::add);
    Runtime.getRuntime().addShutdownHook(new Thread(this::close, "shutdown"));
    wire = opcUa();
  }

  private Wire opcUa() {
    var face = new OpcUaFace(plant, 0, new Admission.Open());
    closers.push(face::close);
    err.println("The simulated reactor is at " + face.endpoint());
    var server =
        Map.of("endpoint", face.endpoint(), "namespace", OpcUaFace.NAMESPACE, "interval", "50ms");
    return new Wire(Map.of("opcua", server), Map.of("prefix", reactor.name()));
  }

  /** Starts the agent, and inoculates the first batch once the agent is watching. */
  void start(Path processFile, Policy policy, List<Batch> past, int consolePort)
      throws InterruptedException {
    PolicyFile.write(folder.resolve("policy.json"), policy);
    Documents.write(folder.resolve("past.csv"), BatchTable.text(scenario.process(), past));
    var settings =
        Map.of(
            "process",
            processFile.toAbsolutePath().toString(),
            "policy",
            "policy.json",
            "mode",
            "automatic",
            "links",
            Map.of("plant", wire.link()));
    var file =
        Map.of(
            "format",
            1,
            "store",
            "store",
            "connections",
            Map.of("plant", wire.connection()),
            "reactors",
            Map.of(reactor.name(), settings));
    var station = new Station(AgentFile.parse(Json.pretty(file), "demo", folder), err);
    closers.push(station::close);
    agent = station.agent();
    narrate(agent);
    agent.connect();
    for (int waited = 0; !status().links().containsValue(true); waited++) {
      if (waited > 100 * PATIENCE_SECONDS) {
        throw stalled();
      }
      Thread.sleep(10);
    }
    plant.start();
  }

  private void narrate(Agent agent) {
    var commentary = new Commentary();
    agent.observe(commentary);
    var printer =
        new Thread(
            () -> {
              try {
                commentary.printTo(err);
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
            },
            "commentary");
    printer.start();
    closers.push(printer::interrupt);
  }

  /** Waits for a batch to end, for as long as batch time keeps moving. */
  Harvest nextHarvest() throws InterruptedException {
    while (true) {
      long sample = reactor.snapshot().sample();
      Harvest harvest = harvests.poll(PATIENCE_SECONDS, SECONDS);
      if (harvest != null) {
        return harvest;
      } else if (reactor.snapshot().sample() == sample) {
        throw stalled();
      }
    }
  }

  private Status status() {
    return java.util.Objects.requireNonNull(agent).reactors().get(0).snapshot().status();
  }

  private IllegalStateException stalled() {
    String alarms = status().alarms().stream().map(Alarm::text).collect(joining(" "));
    return new IllegalStateException("the demo has stalled. " + alarms);
  }

  private void removeFolder() {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      err.println("Could not remove " + folder + ": " + e.getMessage());
    }
  }

  @Override
  public synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
