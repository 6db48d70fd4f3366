package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExplainCommandTest {
  private static final String PROCESS = "config/yarrowia.yaml";

  @TempDir private static Path folder;
  private static SimulatedBatch fed;

  @BeforeAll
  static void trainAndRunTwoBatches() throws IOException {
    Bioprocess process = ProcessFile.read(Path.of(PROCESS));
    List<Batch> history = ExploratoryFeeds.batches(process, new Variation(1, 1, 0, 0.05), 20, 1);
    PolicyFile.write(
        folder.resolve("policy.json"),
        Training.train(process, history, new Training.Options(Method.DBN, 1, 0), Progress.NONE));
    fed = ClosedLoop.run(new Culture(process, Variation.NONE, 1), process.recipe());
    double[][] half = process.recipe();
    Stream.of(half).forEach(feed -> feed[0] /= 2);
    SimulatedBatch starved = ClosedLoop.run(new Culture(process, Variation.NONE, 1), half);
    List<Batch> batches = List.of(fed.asBatch("fed", process), starved.asBatch("starved", process));
    String table = BatchTable.text(process, batches);
    Files.writeString(folder.resolve("both.csv"), table);
    Files.write(folder.resolve("running.csv"), table.lines().limit(1 + 16).toList());
  }

  private static Invocation explain(String file, String... flags) {
    Path policy = folder.resolve("policy.json");
    return Invocation.of(
        "explain", "--process", PROCESS, "--policy", policy, folder.resolve(file), flags);
  }

  @Test
  void aStarvedBatchIsForecastLowAndTheEffectsSumToTheForecast() {
    Node why = explain("both.csv", "--batch", "starved", "--at", "60", "--json").json();

    List<Node> inputs = why.get("contributions").items();
    double effects = inputs.stream().mapToDouble(input -> input.get("effect").number()).sum();
    assertThat(why.get("state").text()).isEqualTo("citrate");
    assertThat(inputs)
        .extracting(input -> input.get("name").text())
        .containsExactly("biomass", "citrate", "oil", "nitrogen", "volume", "feed");
    assertThat(effects).isLessThan(-1);
    assertThat(why.get("baseline").number() + effects + why.get("remainder").number())
        .isCloseTo(why.get("harvest").get("mean").number(), within(1e-9));
    assertThat(why.get("states").get("oil").get("mean").numbers())
        .hasSameSizeAs(why.get("times").numbers());
  }

  @Test
  void withItsOwnFeedsTheBandHoldsTheTrueHarvestAndReward() {
    Node why = explain("both.csv", "--batch", "fed", "--at", "60", "--as-fed", "--json").json();

    assertThat(fed.states()[35][1])
        .isBetween(why.get("harvest").get("low").number(), why.get("harvest").get("high").number());
    assertThat(fed.reward())
        .isBetween(why.get("reward").get("low").number(), why.get("reward").get("high").number());
  }

  @Test
  void laterRowsOfAFileChangeNothingAndTheHourDefaultsToTheLastReading() {
    Node running = explain("running.csv", "--json").json();
    Node whole = explain("both.csv", "--batch", "fed", "--at", "60", "--json").json();

    assertThat(running.get("time").number()).isEqualTo(60);
    for (String key : List.of("harvest", "reward", "contributions", "states")) {
      assertThat(running.get(key).plain()).isEqualTo(whole.get(key).plain());
    }
  }

  @Test
  void theTableReadsAsASumAndSaysWhenReadingsAreOld() {
    Invocation table = explain("running.csv", "--at", "70", "--state", "biomass");

    assertThat(table).isEqualTo(explain("running.csv", "--at", "70", "--state", "biomass"));
    assertThat(table.out())
        .containsSubsequence(
            "Batch fed at 70 h",
            "Harvest biomass: ",
            "A batch on plan",
            "feed (L/h)",
            "This batch",
            "The last reading was at 60 h");
  }

  @Test
  void theFirstAndLastHoursCanBeExplained() {
    assertThat(explain("both.csv", "--batch", "fed", "--at", "0").exit()).isZero();
    assertThat(explain("both.csv", "--batch", "fed").out()).contains("at 140 h", "was read as");
  }

  @Test
  void badInputIsRefusedWithItsCure() {
    assertRefused(explain("both.csv"), "--batch");
    assertRefused(explain("both.csv", "--batch", "starvd"), "starved");
    assertRefused(explain("running.csv", "--at", "141"), "from 0 to 140");
    assertRefused(explain("running.csv", "--at", "NaN"), "--at");
    assertRefused(explain("running.csv", "--state", "lipid"), "no state \"lipid\"");
  }

  private static void assertRefused(Invocation result, String cure) {
    result.assertFails(2, cure);
  }
}
