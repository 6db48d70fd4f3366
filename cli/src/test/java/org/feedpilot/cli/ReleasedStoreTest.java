package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.cli.SandboxFixture.until;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.refit.Isolation;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * On a whole store that release 0.1.0 wrote, which is never edited. It has a batch on the recipe, a
 * refit that was promoted, a batch under that policy, and a third that the agent left at hour 7.
 */
class ReleasedStoreTest {
  private static final Path SAMPLE =
      Path.of("cli/src/test/resources/org/feedpilot/cli/release-0.1.0");
  private static final String HEAD =
      "b3304192d1a25132c2e9ac6cb78d88cbca05dbe97310a4710a25829a1a4a4a19";
  private static final String UNFINISHED = "BR1-261224T171436-001";
  private static final String REACTOR = "BR1";

  @TempDir Path folder;

  @BeforeEach
  void copyTheSample() throws IOException {
    try (Stream<Path> paths = Files.walk(SAMPLE)) {
      for (Path path : paths.skip(1).toList()) {
        Files.copy(path, folder.resolve(SAMPLE.relativize(path)));
      }
    }
  }

  @Test
  void itVerifiesListsAndReplays() {
    assertThat(feedpilot("journal", "verify")).contains("113 entries", HEAD);
    assertThat(feedpilot("journal", "list"))
        .containsPattern("complete +18.26  recipe")
        .containsPattern("complete +18.03  v1")
        .containsPattern("under way +v1");
    assertThat(feedpilot("policy", "list"))
        .containsPattern("v1 +active")
        .contains("by ana: it gains");
    assertThat(feedpilot("journal", "replay").lines())
        .map(line -> line.substring(line.indexOf(": ") + 2))
        .containsExactly(
            "21 decisions, all the same",
            "21 decisions, all the same",
            "8 decisions, all the same");
  }

  @Test
  void theAgentFinishesItsBatchUnderItsPolicyAndRefitsOnAllThree() {
    var link = new InMemoryLink(command -> {});
    try (Agent agent = Agent.open(agentFile(link));
        RefitService refits = RefitService.attach(agent, Isolation.NONE)) {
      agent.connect();
      for (int hour = 8; hour <= 20; hour++) {
        link.deliver(REACTOR, frame(hour));
      }
      until(() -> agent.history().latest(REACTOR).orElseThrow().outcome().isPresent());

      assertThat(agent.history().batches(REACTOR)).hasSize(3);
      BatchRecord resumed = agent.history().latest(REACTOR).orElseThrow();
      assertThat(resumed.policy()).contains("v1");
      assertThat(agent.history().trend(resumed).points())
          .map(Trend.Point::hours)
          .contains(0.0, 7.0, 8.0, 19.0, 20.0);
      assertThat(refits.next(REACTOR).orElseThrow().version()).isEqualTo("v1");

      RefitResult refit = refits.request(REACTOR, "ana", "three batches are in").join();
      assertThat(refit.version()).as(refit.text()).isPresent();
      assertThat(refit.version().orElseThrow().batches()).hasSize(3).endsWith(UNFINISHED);
      assertThat(refit.text()).contains("v2 is a candidate", "Expected gain over v1");
    }

    assertThat(feedpilot("journal", "verify", "--head", HEAD)).startsWith("The chain is whole");
    assertThat(feedpilot("journal", "replay")).doesNotContain("differ");
  }

  /** The sample's agent file, with the test in place of its OPC UA server. */
  private AgentFile agentFile(Link link) {
    AgentFile file = AgentFile.read(folder.resolve("agent.yaml"));
    return new AgentFile(
        folder,
        file.store(),
        Map.of("plant", link),
        file.reactors(),
        Optional.empty(),
        file.refit(),
        file.hash());
  }

  private static List<Signal> frame(int hour) {
    return List.of(
        Signal.Reading.of("sugar", 10),
        Signal.Reading.of("product", 1 + hour),
        Signal.Reading.of("volume", 1 + 0.02 * hour),
        new Signal.ReadBack("feed", 0.02),
        new Signal.BatchStatus(
            UNFINISHED, hour < 20 ? BatchState.RUNNING : BatchState.COMPLETE, hour));
  }

  private String feedpilot(String... words) {
    return Invocation.of(words, "--config", folder.resolve("agent.yaml")).result();
  }
}
