package org.feedpilot.sandbox.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.HighLevelInterlock;
import org.feedpilot.sandbox.simulation.Variation;
import org.feedpilot.sandbox.study.Organism.GainScale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OrganismTest {
  private static final OrganismFamily FAMILY =
      new OrganismFamily(Path.of("config/studies/organisms.yaml"));

  private static Organism organism(String name) {
    return FAMILY.organism(name, 1000);
  }

  private static List<SimulatedBatch> onRecipe(Organism organism, int batches) {
    double[][] recipe = organism.process().recipe();
    return organism.plant().trial(batches, culture -> ClosedLoop.run(culture, recipe));
  }

  private static double rms(DoubleStream values) {
    return Math.sqrt(values.map(x -> x * x).average().orElseThrow());
  }

  /** The expected values are means of 20 batches in an independent simulator. */
  @ParameterizedTest
  @CsvSource({"bakers-yeast, 26.9", "penicillin, 55.3", "antibody, 67.1"})
  void theRecipesRewardMatchesAnIndependentSimulator(String name, double reward) {
    assertThat(
            onRecipe(organism(name), 50).stream()
                .mapToDouble(SimulatedBatch::reward)
                .average()
                .orElse(0))
        .isCloseTo(reward, withinPercentage(3));
  }

  @Test
  void everyPlantHasABalanceAndThreeAreSetAside() {
    assertThat(FAMILY.names(false)).hasSize(9);
    assertThat(FAMILY.names(true))
        .hasSize(12)
        .allMatch(name -> organism(name).learnerProcess(Method.BALANCE, 0).balance().isPresent());
  }

  @Test
  void assaysAreSparseButIncludeTheHarvest() {
    Organism yarrowia = organism("yarrowia");
    Bioprocess process = yarrowia.process();
    Batch batch = yarrowia.history(0, 1).get(0);

    assertThat(batch.states().get(process.stateIndex("oil")).times())
        .startsWith(0, 8, 16)
        .endsWith(128, 136, 140);
    assertThat(batch.states().get(process.stateIndex("volume")).size()).isEqualTo(36);
    assertThat(batch.states().get(process.stateIndex("lipid")).size()).isZero();
  }

  @Test
  void startsAndReadingsVaryAsTheStudyFileSays() {
    List<SimulatedBatch> runs = onRecipe(organism("bakers-yeast"), 300);

    assertThat(rms(runs.stream().mapToDouble(run -> Math.log(run.states()[0][0] / 1.8))))
        .isCloseTo(0.08, withinPercentage(12));
    assertThat(runs).allMatch(run -> run.states()[0][3] == 0.5);
    assertThat(rms(runs.stream().mapToDouble(r -> r.readings()[16][0] / r.states()[16][0] - 1)))
        .isCloseTo(0.05, withinPercentage(12));
    assertThat(rms(runs.stream().mapToDouble(r -> r.readings()[1][3] / r.states()[1][3] - 1)))
        .isCloseTo(0.005, withinPercentage(12));
    assertThat(runs).as("no ethanol reads as its floor").anyMatch(run -> run.readings()[0][2] > 0);
  }

  @Test
  void aFeedVariesByAFactorAndATemperatureByDegrees() {
    Bioprocess pichia = organism("pichia").process();
    List<double[]> midway =
        IntStream.range(0, 1000)
            .mapToObj(b -> ExploratoryFeeds.smoothActions(pichia, Seeds.stream(1, b))[9])
            .toList();

    double sd = Math.hypot(0.3, 0.2);
    assertThat(rms(midway.stream().mapToDouble(actions -> Math.log(actions[0] / 0.008))))
        .isCloseTo(sd, withinPercentage(7));
    assertThat(rms(midway.stream().mapToDouble(actions -> actions[1] - 25)))
        .isCloseTo(6 * sd, withinPercentage(7));
  }

  @Test
  void aFullVesselTakesNoMoreFeed() {
    Bioprocess yeast = organism("bakers-yeast").process();
    double[][] maximum = new double[16][];
    Arrays.fill(maximum, new double[] {0.15});

    SimulatedBatch run =
        HighLevelInterlock.run(new Culture(yeast, Variation.NONE, 0), FeedingRule.fixed(maximum));

    assertThat(run.actions()[5][0]).isEqualTo(0.15);
    assertThat(run.actions()[6][0]).isCloseTo(0.1, within(1e-6));
    assertThat(run.states()[16][3]).isBetween(1.5 - 1e-6, 1.5);
  }

  @Test
  void historiesDifferAndALongerOneStartsWithTheShorter() {
    Organism antibody = organism("antibody");

    assertThat(Training.hash(antibody.history(0, 2)))
        .isEqualTo(Training.hash(antibody.history(0, 3).subList(0, 2)))
        .isNotEqualTo(Training.hash(antibody.history(1, 2)));
  }

  @Test
  void onlyHybridGetsEquationsAndEachValueIsOff() {
    Organism ecoli = organism("ecoli");
    List<Parameter> truth = ecoli.plant().truth().kinetics().orElseThrow().parameters();
    List<Parameter> given =
        ecoli.learnerProcess(Method.HYBRID, 0).kinetics().orElseThrow().parameters();

    assertThat(ecoli.learnerProcess(Method.BALANCE, 0).kinetics()).isEmpty();
    assertThat(ecoli.learnerProcess(Method.DBN, 0).kinetics()).isEmpty();
    for (int p = 0; p < truth.size(); p++) {
      assertThat(Math.abs(given.get(p).value() / truth.get(p).value() - 1))
          .isCloseTo(0.25, within(1e-9));
      assertThat(given.get(p).uncertainty()).isEqualTo(0.3);
    }
  }

  @Test
  void gainRunsFromTheRecipeToTheOptimumAndTheVerdictIsJudgedInRewardUnits() {
    var verdict =
        new TrainingVerdict(
            TrainingVerdict.Baseline.RECIPE, 20, 10, 25, 0, List.of(), List.of(), false);
    List<OrganismRun> runs =
        List.of(
            run("ecoli", 80, verdict),
            run("ecoli", 50, verdict),
            run("aside-1", 60 + 1e-9, TrainingVerdict.unchanged(TrainingVerdict.Baseline.RECIPE)));

    assertThat(runs).extracting(OrganismRun::held).containsExactly(true, false, true);
    List<GainSummary> rows = GainSummary.of(runs);
    assertThat(rows)
        .extracting(GainSummary::plants)
        .containsExactly("ecoli", "aside-1", "all", "set aside");
    assertThat(rows.get(0)).isEqualTo(new GainSummary("ecoli", "x", 2, 0.125, -0.25, 0.65, 0, 0.5));
    assertThat(rows.get(2).gain()).isCloseTo(0.25 / 3, within(1e-9));
    assertThat(rows.get(3).runs()).isEqualTo(1);
  }

  private static OrganismRun run(String plant, double reward, TrainingVerdict verdict) {
    var trial = new PlantResult(0, "none", reward, 0, Double.NaN);
    return OrganismRun.of(
        organism(plant), "x", 0, new GainScale(60, 100), trial, Optional.of(verdict));
  }
}
