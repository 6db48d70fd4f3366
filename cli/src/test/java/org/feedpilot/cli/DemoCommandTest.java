package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoCommandTest {
  private static final String LAB = "../shared/data/lab-batches";

  @TempDir private Path folder;

  private String once(String... flags) throws Exception {
    String[] arguments =
        Stream.concat(Stream.of("demo", "--once", "--json"), Stream.of(flags))
            .toArray(String[]::new);
    try (CliProcess demo = CliProcess.feedpilot(folder, arguments)) {
      return demo.result();
    }
  }

  private static void assertBeatsTheLabsRecipe(String json) {
    Node result = Node.parseJson(json, "demo");
    assertThat(result.get("recipe").get("profit").number()).isCloseTo(75.4, within(0.05));
    assertThat(result.get("profit").number()).isGreaterThan(80);
    assertThat(result.get("harvest").get("citrate").number()).isBetween(100.0, 130.0);
  }

  @Test
  @Tag("slow")
  void trainedOnTheLabsBatchesTheAgentBeatsTheirRecipeAndLeavesNothingBehind() throws Exception {
    assumeTrue(Files.exists(Path.of(LAB)) || "true".equals(System.getenv("CI")));
    assertBeatsTheLabsRecipe(once("--data", LAB));
    assertThat(folder).isDirectoryNotContaining("glob:**/feedpilot-demo*");
  }

  @Test
  @Tag("slow")
  void aPolicyFromTheLabsBatchesAndOnlyTheirBalanceBeatsTheirRecipe() throws Exception {
    assumeTrue(Files.exists(Path.of(LAB)) || "true".equals(System.getenv("CI")));
    Node result = Node.parseJson(once("--data", LAB, "--method=balance"), "demo");
    assertThat(result.get("profit").number())
        .isGreaterThan(result.get("recipe").get("profit").number());
  }

  @Test
  @Tag("slow")
  void overKafkaAndOnSimulatedBatchesItBeatsTheRecipeToo() throws Exception {
    assertBeatsTheLabsRecipe(once("--transport=kafka"));
  }

  @Test
  @Tag("slow")
  void pumpedDosesBeatTheRecipeAndEarnTheSameOnBothTransports() throws Exception {
    String process = "--process=config/antibody-daily.yaml";
    Node result = Node.parseJson(once(process), "demo");
    double profit = result.get("profit").number();
    assertThat(profit).isGreaterThan(result.get("recipe").get("profit").number());
    assertThat(Node.parseJson(once(process, "--transport=kafka"), "demo").get("profit").number())
        .isCloseTo(profit, within(0.005 * profit));
  }

  @Test
  @Tag("slow")
  void theSameSeedGivesTheSameBytes() throws Exception {
    String process = "--process=config/park-ramirez.yaml";
    assertThat(once(process, "--seed=5"))
        .isEqualTo(once(process, "--seed=5"))
        .isNotEqualTo(once(process, "--seed=6"));
  }

  @Test
  @Tag("slow")
  void leftToRunItPrintsAReadyLinkAndTidiesUpWhenStopped() throws Exception {
    try (CliProcess demo =
        CliProcess.feedpilot(folder, "demo", "--port=0", "--process=config/park-ramirez.yaml")) {
      demo.awaitOutput("Open the console: http://127.0.0.1:\\d+/#token=");
      demo.awaitOutput("sets feed");
      demo.terminate();
    }
    assertThat(folder).isDirectoryNotContaining("glob:**/feedpilot-demo*");
  }

  @Test
  void aProcessWithoutEquationsIsRefusedBeforeAnyWork() throws Exception {
    try (CliProcess demo = CliProcess.feedpilot(folder, "demo", "--process=config/yeast.yaml")) {
      assertThat(demo.awaitExit()).isEqualTo(2);
      assertThat(demo.err()).contains("kinetics");
    }
  }
}
