package org.feedpilot.engine.design;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.PlanTable;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExperimentDesignTest {
  private static final double[] HOURS = {0, 4, 8, 12, 16, 20, 24};

  private static Design propose(Bioprocess process, List<Batch> past, int count, int campaign) {
    return ExperimentDesign.propose(
        process,
        past,
        new ExperimentDesign.Request(
            Method.bestFor(process), count, OptionalDouble.empty(), campaign, 1),
        Progress.NONE);
  }

  private static double total(Design.Trial trial) {
    return Stream.of(trial.actions()).mapToDouble(row -> row[0]).sum();
  }

  @Test
  void withNoBatchesTheyAreSpreadAroundTheRecipeAndFitTheVessel() {
    Bioprocess process =
        DosedToy.process("capacity: 2", "capacity: 1.2", "min: 0.01", "min: 0.02")
            .withoutKinetics();
    Design design = propose(process, List.of(), 8, 50);

    assertThat(design.trials().get(0).actions()).isDeepEqualTo(process.recipe());
    assertThat(design.trials())
        .extracting(trial -> Arrays.deepToString(trial.actions()))
        .hasSize(8)
        .doesNotHaveDuplicates();
    assertThat(design.trials())
        .anyMatch(trial -> total(trial) < 0.14)
        .anyMatch(trial -> total(trial) > 0.25)
        .allMatch(trial -> 1 + total(trial) - 6 * 0.02 <= 1.2 && trial.earnings().isEmpty());
    assertThat(design.trials().stream().flatMap(trial -> Stream.of(trial.actions())))
        .allMatch(row -> row[0] == 0 || row[0] >= 0.02);
    assertThat(design.trials().get(1).purpose())
        .matches("Tries (more|less) bolus (from hour|throughout).*the recipe.");
    assertThat(design.worthwhile()).isEmpty();
  }

  @Test
  void aFeedThatTheRecipeNeverUsesIsTried() {
    Bioprocess process = DosedToy.process("recipe: 0.03", "recipe: 0").withoutKinetics();

    assertThat(propose(process, List.of(), 3, 50).trials())
        .extracting(ExperimentDesignTest::total)
        .doesNotHaveDuplicates()
        .anyMatch(total -> total > 0.1);
  }

  @Test
  void aTrialSaysIfADoseBreaksALimitThatHoldsAtEveryReading() {
    // The first dose takes sugar from 5 to 10.8. A dense culture eats it all within each step.
    Bioprocess process =
        DosedToy.process(
            "start: 5,", "start: 5, max: 9,", "start: 1, spread: 2%", "start: 100, spread: 2%");

    assertThat(propose(process, List.of(), 1, 50).trials().get(0).purpose())
        .endsWith("It breaks a limit in 100% of simulated batches.");
  }

  @Test
  void ifHoursHaveACostATrialIsValuedAtItsBestHarvest() {
    Bioprocess process = DosedToy.process("end: 24", "end: 24, cost: 10");
    double[] doses = {0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0};

    for (List<Batch> past :
        List.of(List.<Batch>of(), List.of(DosedToy.batch(process, HOURS, doses)))) {
      Design.Trial trial = propose(process, past, 1, 50).trials().get(0);
      assertThat(trial.purpose()).contains("harvested at hour 4.");
      assertThat(trial.earnings().orElseThrow().expected()).isBetween(-41.0, -38.0);
    }
  }

  @Test
  void theTableReadsBackAsTheSameFeeds(@TempDir Path folder) throws IOException {
    Bioprocess process = DosedToy.process().withoutKinetics();
    Design.Trial trial = propose(process, List.of(), 2, 50).trials().get(1);
    Path table =
        Files.writeString(
            folder.resolve("next.csv"),
            PlanTable.text(process, Map.of(trial.name(), trial.actions())));
    assertThat(BatchFiles.readFeeds(process, table, note -> {}).get(0).actionsOn(process.grid()))
        .isDeepEqualTo(trial.actions());
  }

  @Test
  void afterAStarvedBatchItTriesFeedingWithinTheLimitsAndKnowsWhatThatEarns() {
    Bioprocess process = DosedToy.process("start: 5,", "start: 5, max: 25,");
    Batch starved = DosedToy.batch(process, HOURS, new double[7]);
    Design design = propose(process, List.of(starved), 2, 50);

    assertThat(design.trials())
        .extracting(Design.Trial::name)
        .containsExactly("trial-2", "trial-3");
    for (Design.Trial trial : design.trials()) {
      Batch run =
          DosedToy.batch(
              process,
              HOURS,
              DoubleStream.concat(
                      Stream.of(trial.actions()).mapToDouble(row -> row[0]), DoubleStream.of(0))
                  .toArray());
      double[][] states = run.statesOn(process.grid());
      assertThat(total(trial)).isGreaterThan(0.05);
      assertThat(Stream.of(states)).allMatch(row -> row[DosedToy.SUGAR] < 25);
      Design.Earnings earnings = trial.earnings().orElseThrow();
      assertThat(process.reward().value(states, trial.actions()))
          .isBetween(earnings.low(), earnings.high());
    }
  }

  @Test
  void moreBatchesAreWorthTheirCostOnlyWhileLittleIsKnown() {
    Bioprocess process = DosedToy.process();
    Batch brief = DosedToy.batch(process, new double[] {0, 0.5}, new double[2]);
    assertThat(propose(process, List.of(brief), 1, 200).worthwhile()).hasValue(1);

    List<Batch> many =
        DoubleStream.of(0.02, 0.04, 0.06, 0.08)
            .mapToObj(
                dose ->
                    DosedToy.batch(
                        process, HOURS, new double[] {dose, 0, dose, dose, 2 * dose, dose, 0}))
            .toList();
    Design design = propose(process, many, 1, 200);
    assertThat(design.worthwhile()).hasValue(0);
    assertThat(design.summary()).contains("not worth their cost");
  }
}
