package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent and the sandbox as separate processes. The plant's own trace is the reference. */
@Tag("slow")
class HardwareInTheLoopTest {
  private static final int KILLS = 20;

  @TempDir private Path folder;
  private Path processFile;
  private Policy policy;

  private Bioprocess train(String name) {
    processFile = Path.of("config", name + ".yaml").toAbsolutePath();
    Bioprocess process = ProcessFile.read(processFile);
    var past = ExploratoryFeeds.batches(process, new Variation(1, 0, 0, 0.04), 8, 1);
    policy = Training.train(process, past, new Training.Options(Method.DBN, 1, 0), Progress.NONE);
    PolicyFile.write(folder.resolve("policy.json"), policy);
    return process;
  }

  /** Starts a sandbox, and writes the agent file for it. */
  private CliProcess sandbox(String... flags) throws IOException {
    var common = Stream.of("sandbox", "--process", processFile.toString(), "--port=0", "--trace");
    var plant =
        CliProcess.feedpilot(
            folder, Stream.concat(common, Stream.of(flags)).toArray(String[]::new));
    Files.writeString(
        folder.resolve("agent.yaml"),
        String.format(
            Locale.ROOT,
            """
            format: 1
            store: store
            connections:
              plant:
                opcua: {endpoint: "%s", namespace: "urn:feedpilot:sandbox", interval: 50ms}
            reactors:
              BR1:
                process: '%s'
                policy: policy.json
                mode: automatic
                resume: true
                links: {plant: {prefix: BR1}}
            console: {port: 0}
            """,
            plant.awaitOutput("opc\\.tcp://\\S+(?=\\s)"),
            processFile));
    return plant;
  }

  private CliProcess agent() throws IOException {
    return CliProcess.feedpilot(folder, "run", "--config", folder.resolve("agent.yaml").toString());
  }

  private JournalReader history() {
    return new JournalReader(folder.resolve("store"));
  }

  private List<ChainedEntry> journal() {
    var rows = new ArrayList<ChainedEntry>();
    history().rows(rows::add);
    return rows;
  }

  private List<Node> sentDecisions() {
    return journal().stream()
        .filter(row -> row.entry().kind().equals("decision"))
        .map(row -> row.entry().read())
        .filter(decision -> decision.find("setpoints").isPresent())
        .toList();
  }

  private static List<Double> accepted(CliProcess plant) {
    return plant
        .out()
        .lines()
        .filter(line -> line.startsWith("{") && line.endsWith("}"))
        .map(line -> Node.parseJson(line, "trace").get("value").number())
        .toList();
  }

  private static void awaitSetpoint(CliProcess plant, int acceptedBefore) {
    await()
        .atMost(CliProcess.TIMEOUT)
        .pollInterval(Duration.ofMillis(25))
        .until(() -> accepted(plant).size() > acceptedBefore);
  }

  /** Each value that the plant took uses up one recorded decision, in order. */
  private void assertEveryWriteWasRecordedOnce(CliProcess plant) {
    List<Double> recorded =
        sentDecisions().stream().map(it -> it.get("setpoints").get("feed").number()).toList();
    assertThat(recorded).containsSubsequence(accepted(plant));
    assertThat(history().verify(Optional.empty()).faults()).isEmpty();
    assertThat(history().batches("BR1"))
        .isNotEmpty()
        .allSatisfy(batch -> assertThat(history().replay(batch).differences()).isEmpty());
  }

  @Test
  void killedWithoutWarningTheAgentLosesNoDecisionAndRepeatsNone() throws Exception {
    train("yarrowia");
    var random = new Random(20);
    var recoveries = new ArrayList<Double>();
    try (CliProcess plant =
        sandbox("--speed=7200", "--pause=0", "--sensor-noise=4%", "--watchdog=2")) {
      List<ChainedEntry> before = List.of();
      for (int start = 0; start <= KILLS; start++) {
        int acceptedBefore = accepted(plant).size();
        long started = System.nanoTime();
        CliProcess agent = agent();
        try (agent) {
          if (start % 4 == 3) {
            // Every fourth dies while it starts up: opening its store, replaying or connecting.
            Thread.sleep(500 + random.nextInt(1500));
          } else {
            awaitSetpoint(plant, acceptedBefore);
            recoveries.add((System.nanoTime() - started) / 1e9);
            Thread.sleep(random.nextInt(2000));
          }
        }
        List<ChainedEntry> after = journal();
        assertThat(after.subList(0, before.size())).isEqualTo(before);
        before = after;
      }
      assertEveryWriteWasRecordedOnce(plant);
      assertThat(sentDecisions())
          .extracting(decision -> decision.get("sequence").number())
          .isSorted()
          .doesNotHaveDuplicates();
      plant.awaitOutput("the agent fell silent");
    }
    recoveries.remove(0);
    recoveries.sort(null);
    System.out.printf(
        Locale.ROOT,
        "From a restart to the next setpoint at the plant, over %d: median %.1f s, worst %.1f s%n",
        recoveries.size(),
        recoveries.get(recoveries.size() / 2),
        recoveries.get(recoveries.size() - 1));
  }

  @Test
  void theAgentCompletesABatchUnderEveryScheduledFault() throws Exception {
    train("yarrowia");
    try (CliProcess plant =
            sandbox(
                "--lock-step",
                "--speed=14400",
                "--faults=config/faults/rehearsal.yaml",
                "--pause=60");
        CliProcess agent = agent()) {
      agent.awaitOutput("-001 complete");
      assertThat(plant.err()).contains("held", "link lost", "server restarting");
      assertThat(agent.err()).contains("ALARM");
      assertThat(sentDecisions()).anyMatch(it -> it.get("hours").number() == 136);
      agent.terminate();
      assertEveryWriteWasRecordedOnce(plant);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"park-ramirez", "lee-ramirez", "integrated"})
  void anotherProcessEarnsUnderTheAgentWhatItsPolicyEarnsInSimulation(String name)
      throws Exception {
    Bioprocess process = train(name);
    double expected = ClosedLoop.run(new Culture(process, Variation.NONE, 1), policy).reward();
    try (CliProcess plant = sandbox("--lock-step", "--watchdog=600", "--pause=60");
        CliProcess agent = agent()) {
      agent.awaitOutput("-001 complete");
      double profit = Double.parseDouble(plant.awaitOutput("(?<=profit )\\S+(?=\\s)"));
      assertThat(profit).isCloseTo(expected, withinPercentage(0.5));
      assertThat(agent.err()).doesNotContain("ALARM (high)");
      assertThat(sentDecisions()).hasSizeGreaterThanOrEqualTo(process.grid().steps());
    }
  }
}
