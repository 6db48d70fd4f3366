package org.feedpilot.sandbox.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class UnknownPlantsTest {
  private static final PlantFamily FAMILY =
      new PlantFamily(Path.of("config/studies/unknown-plants.yaml"));

  @Test
  void everyParameterIsHiddenAndEverySecondPlantHasAnEffect() {
    List<Parameter> given = FAMILY.process().kinetics().orElseThrow().parameters();
    List<Parameter> truth = FAMILY.plant(1).truth().kinetics().orElseThrow().parameters();
    for (int p = 0; p < given.size(); p++) {
      assertThat(Math.abs(truth.get(p).value() / given.get(p).value() - 1)).isBetween(0.15, 0.3);
    }
    assertThat(FAMILY.plant(2).effect()).isEqualTo("none");
    assertThat(FAMILY.plant(1).effect()).isEqualTo("cell death");
    assertThat(FAMILY.plant(1).truth().definition().toString()).contains("step(time - 40)");
  }

  @Test
  void feedingRulesGetCommonRandomNumbers() {
    HiddenPlant plant = FAMILY.plant(0);
    List<SimulatedBatch> recipe =
        plant.trial(2, culture -> ClosedLoop.run(culture, FAMILY.process().recipe()));
    List<SimulatedBatch> rule =
        plant.trial(2, culture -> ClosedLoop.run(culture, FAMILY.rules().get("oil-stat")));
    assertThat(rule.get(0).readings()[0])
        .isEqualTo(recipe.get(0).readings()[0])
        .isNotEqualTo(rule.get(1).readings()[0]);
    assertThat(rule.get(0).actions()[22]).containsExactly(0);
  }

  @Test
  void aShareIsARatioOfMeansWithItsErrorAndWorstPlant() {
    ShareOfOptimum result = ShareOfOptimum.of("x", trials(90, 50), trials(100, 50));
    assertThat(result.share()).isCloseTo(140 / 150.0, within(1e-12));
    assertThat(result.shareError()).isCloseTo(10 / 3.0 / 75, within(1e-12));
    assertThat(result.worstShare()).isEqualTo(0.9);
  }

  private static List<PlantResult> trials(double... profits) {
    return DoubleStream.of(profits)
        .mapToObj(profit -> new PlantResult(0, "none", profit, 0, 0))
        .toList();
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void hybridOnThreeBatchesIsNearTheBestAndAheadOfTheOilStat() {
    List<ShareOfOptimum> results =
        new UnknownPlants(FAMILY, 0, 3, 30)
            .compare(List.of(new UnknownPlants.Learner(Method.HYBRID, 3)), Progress.NONE);
    assertThat(results)
        .extracting(ShareOfOptimum::name)
        .containsExactly("knows the plant", "hybrid, 3 batches", "oil-stat", "recipe");
    assertThat(results.get(1).share()).isGreaterThan(0.98).isGreaterThan(results.get(2).share());
  }
}
