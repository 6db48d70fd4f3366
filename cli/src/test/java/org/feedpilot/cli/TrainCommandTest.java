package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.PolicyFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainCommandTest {
  private static final String PROCESS = "engine/src/test/resources/formats/process-1.yaml";
  private static final String BATCHES =
      """
      batch,time,cells,sugar,volume,feed
      a,0,1,5,1,0.02
      a,8,5.8,7.5,1.16,0.02
      a,16,14.6,0.1,1.32,
      b,0,1.05,5.1,1,0.05
      b,8,5.2,23,1.4,0.05
      b,16,23,1.9,1.8,
      """;

  @TempDir Path folder;
  private Path batches;
  private Path policy;

  @BeforeEach
  void writeFiles() throws IOException {
    batches = Files.writeString(folder.resolve("batches.csv"), BATCHES);
    policy = Files.writeString(folder.resolve("policy.json"), "the old policy");
  }

  @Test
  void aProcessWithKineticsTrainsByHybridAndShowsProgressApartFromResults() {
    Invocation run =
        Invocation.of("train", "--process", PROCESS, "--out", policy, "--seed", 5, batches);
    assertThat(run.exit()).isZero();
    assertThat(run.out()).contains("hybrid on 2 batches").hasLineCount(2);
    assertThat(run.out().lines().toList().get(1))
        .startsWith("Expected gain over the recipe: +")
        .isEqualTo(PolicyFile.read(policy).verdict().orElseThrow().text());
    assertThat(run.err()).contains("calibrating", "optimising");
    assertThat(Node.readJson(policy).get("seed").integer()).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nowhere.csv      | nowhere.csv",
        "--caution=2      | from 0 to 1",
        "--point-estimate | need --method published",
        "--equations=twin.yaml | writes the rates that are learnt from a balance",
        "--method=best    | hybrid",
        "--method=balance | needs a balance, and the process toy has none",
      })
  void badInputExitsWithTwoAndLeavesTheOldPolicy(String argument, String message) {
    Invocation run =
        Invocation.of("train", "--process", PROCESS, "--out", policy, batches, argument);
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message).doesNotContain("\tat ");
    assertThat(policy).hasContent("the old policy");
  }

  @Test
  void withOnlyABalanceItWritesEquationsThatSimulateRunsButNeverOverTheProcessFile()
      throws IOException {
    String text =
        Files.readString(Path.of(PROCESS))
            .replaceAll("(?s)kinetics:.*", "balance: {cells: cells, feeds: {feed: {sugar: 100}}}");
    Path process = Files.writeString(folder.resolve("process.yaml"), text);
    Path twin = folder.resolve("twin.yaml");

    Invocation refused =
        Invocation.of(
            "train", "--process", process, "--out", policy, "--equations", process, batches);
    assertThat(refused.exit()).isEqualTo(2);
    assertThat(process).hasContent(text);

    Invocation run =
        Invocation.of("train", "--process", process, "--out", policy, "--equations", twin, batches);
    assertThat(run.out()).contains("hybrid on 2 batches", "Expected gain over the recipe");
    assertThat(Invocation.of("simulate", "--process", twin, "--policy", policy).err())
        .contains("policy: profit");
  }

  @Test
  void samplerDiagnosticsAreShownOnlyOnRequest() {
    Object[] train = {
      "train", "--process", PROCESS, "--out", policy, "--method=published", batches
    };
    Invocation plain = Invocation.of(train, "--json");
    assertThat(plain.err() + plain.out()).doesNotContain("R-hat", "ascent");
    assertThat(plain.json().get("validation").text()).isEqualTo("unchecked");
    assertThat(Invocation.of(train, "--verbose").err()).contains("split R-hat", "gradient ascent");
  }

  @Test
  void validatePrintsBothBaselinesAsATableOrAsJson() {
    assertThat(Invocation.of("validate", "--process", PROCESS, batches).out())
        .contains("straight line", "from hour 8", "With 2 batches");
    Node json =
        Node.parseJson(
            Invocation.of("validate", "--process", PROCESS, "--json", "--at", 8, batches).out(),
            "out");
    assertThat(json.get("harvest").items().get(0).get("meanError").number())
        .isBetween(8.399, 8.401);
  }
}
