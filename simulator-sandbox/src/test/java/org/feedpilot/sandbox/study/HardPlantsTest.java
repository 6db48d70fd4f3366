package org.feedpilot.sandbox.study;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.HybridModel.Calibrated;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plants on which a plain Gauss-Newton fit, or gradient ascent without feedback, fails. */
@Tag("slow")
@Tag("numerical")
class HardPlantsTest {
  private static final PlantFamily FAMILY =
      new PlantFamily(Path.of("config/studies/unknown-plants.yaml"));

  @ParameterizedTest
  @ValueSource(longs = {91, 139, 315})
  void aPlanAvoidsStarvationWhereThatCostsProduct(long seed) {
    HiddenPlant plant = FAMILY.plant(seed);
    assertThat(plant.effect()).isEqualTo("citrate eaten when starved");
    assertThat(profit(plant, train(plant.history(3))))
        .isGreaterThan(0.95 * profit(plant, plant.oracle()));
  }

  @Test
  void productThatIsEatenEarlyInTheBatchesIsFoundAndThePlanAvoidsIt() {
    HiddenPlant plant = FAMILY.plant(75);
    Policy policy = train(plant.history(3));
    assertThat(policy.notes())
        .anyMatch(note -> note.endsWith("citrate is lost when oil is spent."));
    assertThat(profit(plant, policy)).isGreaterThan(0.98 * profit(plant, plant.oracle()));
  }

  @Test
  void aBatchThatStalledIsFittedBesideOnesThatGrew() {
    HiddenPlant plant = FAMILY.plant(131);
    Policy best = plant.oracle();
    List<SimulatedBatch> runs =
        new ArrayList<>(plant.trial(2, culture -> ClosedLoop.run(culture, best)));
    runs.add(
        ClosedLoop.run(
            new Culture(plant.truth(), plant.variation(), 1), FAMILY.process().recipe()));
    assertThat(runs.get(2).reward()).isNegative();

    Policy policy =
        train(
            runs.stream()
                .map(run -> run.asBatch("b" + runs.indexOf(run), FAMILY.process()))
                .toList());
    // A batch that stalls before it makes product cannot tell growth from all activity.
    assertThat(policy.notes())
        .anyMatch(note -> note.matches(".* (mu|activity) falls when oil is high."));
    assertThat(profit(plant, policy)).isGreaterThan(0.95 * profit(plant, best));
  }

  @Test
  void threeStalledBatchesDoNotBiasTheYieldsUntilNothingIsFed() {
    HiddenPlant plant = FAMILY.plant(3);
    assertThat(profit(plant, train(plant.history(3))))
        .isGreaterThan(0.85 * profit(plant, plant.oracle()));
  }

  @Test
  void veryManyBatchesDoNotDriveTwoYieldsApart() {
    HiddenPlant plant = FAMILY.plant(100);
    HybridModel model =
        HybridPosterior.calibrate(FAMILY.process(), plant.history(150), Progress.NONE).model();
    Map<String, Double> found =
        model.calibrated().stream().collect(toMap(Calibrated::name, Calibrated::after));
    assertThat(plant.truth().kinetics().orElseThrow().parameters())
        .allSatisfy(
            truth ->
                assertThat(found.get(truth.name())).isCloseTo(truth.value(), withinPercentage(30)));
  }

  @ParameterizedTest
  @ValueSource(longs = {3, 323})
  void theNetworkKeepsOilLowWhereNearlyEveryBatchStalledOnIt(long seed) {
    HiddenPlant plant = FAMILY.plant(seed);
    Policy policy =
        Training.train(
            FAMILY.process(),
            plant.history(15),
            new Training.Options(Method.DBN, 1, 0),
            Progress.NONE);
    assertThat(profit(plant, policy)).isGreaterThan(0.75 * profit(plant, plant.oracle()));
  }

  private static Policy train(List<Batch> batches) {
    return Training.train(
        FAMILY.process(), batches, new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
  }

  private static double profit(HiddenPlant plant, Policy policy) {
    return plant.trial(20, culture -> ClosedLoop.run(culture, policy)).stream()
        .mapToDouble(SimulatedBatch::reward)
        .average()
        .orElseThrow();
  }
}
