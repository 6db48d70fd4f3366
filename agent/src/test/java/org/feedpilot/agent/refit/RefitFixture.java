package org.feedpilot.agent.refit;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Node;

/**
 * A real agent with its refits, on the {@link TankProcess}. The test is the other end of its link.
 */
final class RefitFixture implements AutoCloseable {
  static final String REACTOR = "BR1";

  final Agent agent;
  final RefitService refits;
  final PolicyVersions policies;
  private final InMemoryLink link = new InMemoryLink(command -> {});

  RefitFixture(Path store, String refit) {
    this(store, refit, Optional.empty(), Isolation.NONE);
  }

  RefitFixture(Path store, String refit, Optional<NamedPolicy> policy, Isolation isolation) {
    agent = Agent.open(file(store, refit, policy, Map.of("plant", link)));
    try {
      refits = RefitService.attach(agent, isolation);
    } catch (RuntimeException e) {
      agent.close();
      throw e;
    }
    policies = refits.policies();
    agent.connect();
  }

  /** The store as the policy command opens it, without an agent. */
  static PolicyVersions offline(Path store, String refit) {
    return PolicyVersions.of(file(store, refit, Optional.empty(), Map.of()));
  }

  /** Copies the store that the first release wrote: v1 has been promoted over the recipe. */
  static void copySample(Path store) throws IOException {
    Path sample = Path.of("agent/src/test/resources/org/feedpilot/agent/refit/store-1");
    try (Stream<Path> paths = Files.walk(sample)) {
      for (Path path : paths.filter(Files::isRegularFile).toList()) {
        Path copy = store.resolve(sample.relativize(path));
        Files.createDirectories(copy.getParent());
        Files.copy(path, copy);
      }
    }
  }

  private static AgentFile file(
      Path store, String refit, Optional<NamedPolicy> policy, Map<String, Link> links) {
    var reactor =
        new ReactorConfig(
            REACTOR,
            TankProcess.PROCESS,
            policy,
            Mode.AUTOMATIC,
            false,
            ControllerSettings.parse("{}", TankProcess.PROCESS),
            List.of("plant"),
            Optional.of(Node.parse("{" + refit + "}", "agent.yaml")));
    Optional<Node> shared = Optional.of(Node.parse("draws: 20", "agent.yaml"));
    return new AgentFile(store, store, links, List.of(reactor), Optional.empty(), shared, "c0");
  }

  /** Sends a whole batch, whose pump gives 0.02 L/h whatever its setpoint. */
  void batch(String id, BatchState end) {
    run(id, 0, 19);
    sendFrame(id, end, 20);
  }

  void run(String id, int from, int to) {
    IntStream.rangeClosed(from, to).forEach(hour -> sendFrame(id, BatchState.RUNNING, hour));
  }

  void sendFrame(String id, BatchState state, double hours) {
    link.deliver(REACTOR, TankProcess.frame(id, state, hours));
    // The reactor answers in order, and so does the journal.
    agent
        .reactors()
        .get(0)
        .order("", "", new Order.Acknowledge("none"))
        .exceptionally(e -> null)
        .join();
    if (state != BatchState.RUNNING) {
      until(() -> agent.history().latest(REACTOR).flatMap(BatchRecord::outcome).isPresent());
    }
  }

  /** The version that the batch under way is fed by. */
  String runningVersion() {
    var batch = agent.reactors().get(0).snapshot().status().batch().orElseThrow();
    return batch.policy().map(NamedPolicy::version).orElse("recipe");
  }

  RefitResult refit() {
    return refits.request(REACTOR, "ana", "to see").join();
  }

  RefitResult awaitRefit() {
    until(() -> refits.activity(REACTOR).last().isPresent());
    return refits.activity(REACTOR).last().orElseThrow();
  }

  /** The journal's notes, oldest first, each as "act version by who: why". */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    agent
        .history()
        .rows(
            row -> {
              if (row.entry().kind().equals("note")) {
                Node note = Node.parseJson(row.entry().body(), "note");
                notes.add(
                    note.get("act").text()
                        + note.find("version").map(version -> " " + version.text()).orElse("")
                        + (" by " + note.get("who").text() + ": " + note.get("why").text()));
              }
            });
    return notes;
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofMillis(10)).until(condition);
  }

  @Override
  public void close() {
    refits.close();
    agent.close();
  }
}
