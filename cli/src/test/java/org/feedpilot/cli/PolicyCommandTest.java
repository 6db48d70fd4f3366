package org.feedpilot.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.policy.PolicyFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PolicyCommandTest {
  @TempDir Path folder;

  @Test
  void aVersionIsMadeComparedPromotedRebuiltAndRolledBack() throws IOException {
    Files.copy(
        Path.of("agent/src/test/resources/org/feedpilot/agent/control/tank.yaml"),
        folder.resolve("tank.yaml"));
    Files.writeString(
        folder.resolve("past.csv"),
        IntStream.rangeClosed(0, 20)
            .mapToObj(t -> "A," + t + ",10," + (1 + t) + "," + (1 + t / 50.0) + ",0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")));
    Files.writeString(
        folder.resolve("agent.yaml"),
        """
        format: 1
        store: store
        connections: {plant: {opcua: {endpoint: "opc.tcp://127.0.0.1:4840"}}}
        reactors: {BR1: {process: tank.yaml, links: {plant: {prefix: BR1}}}}
        refit: {past: past.csv, draws: 20}
        """);

    assertThat(policy(0, "list")).containsPattern("BR1 +recipe +active");
    assertThat(folder.resolve("store")).doesNotExist();
    assertThat(policy(2, "compare")).contains("refit");
    String refit = policy(0, "refit");
    assertThat(refit).contains("Expected gain over recipe", "v1 is a candidate");
    assertThat(refit).startsWith(policy(0, "compare"));
    String verdict =
        PolicyFile.read(folder.resolve("store/policies/BR1/1/policy.json"))
            .verdict()
            .orElseThrow()
            .text();
    assertThat(List.of(refit, policy(0, "list"))).allMatch(out -> out.contains(verdict));
    assertThat(policy(2, "promote", "v1")).contains("--why");
    policy(0, "promote", "v1", "--who", "ana", "--why", "it gains");
    assertThat(policy(0, "list")).containsPattern("v1 +active").contains("by ana: it gains");
    assertThat(policy(0, "rebuild", "v1")).contains("the same bytes");
    assertThat(policy(0, "rollback", "--why", "foam")).contains("BR1 gets recipe");
  }

  private String policy(int exit, String... words) {
    Invocation run = Invocation.of("policy", words, "--config", folder.resolve("agent.yaml"));
    assertThat(run.exit()).as(run.err()).isEqualTo(exit);
    return exit == 0 ? run.out() : run.err();
  }
}
