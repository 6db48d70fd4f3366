package org.feedpilot.engine.balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.LearntRates;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.report.TrainingReport;
import org.feedpilot.engine.training.EquationsFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The toy grows at 0.25 1/h at most, and its yield is 0.5. The learner is told neither. */
class BalanceLearningTest {
  private static final Bioprocess PLANT = Toy.process();
  private static final Bioprocess TOLD = Toy.withBalance().withoutKinetics();
  private static final List<Batch> BATCHES = Toy.batches(PLANT, 5, 0.03, 1);
  private static final Policy POLICY = train(TOLD, BATCHES);

  private static Policy train(Bioprocess process, List<Batch> batches) {
    var options = new Training.Options(Method.bestFor(process), 1, 0);
    return Training.train(process, batches, options, Progress.NONE);
  }

  private static double reward(Toy.Course course) {
    return PLANT.reward().value(course.states(), course.actions());
  }

  private static Toy.Course underRecipe(Bioprocess plant) {
    return Toy.run(plant, (t, state) -> plant.recipe(t));
  }

  private static double earned(Policy policy) {
    return reward(Toy.run(PLANT, (t, state) -> policy.law().act(t, state)));
  }

  @Test
  void itWinsMostOfWhatTheTrueEquationsWinAndItsVerdictHoldsTheGain() {
    double recipe = reward(underRecipe(PLANT));
    double gain = earned(POLICY) - recipe;
    assertThat(gain).isGreaterThan(0.85 * (earned(train(PLANT, BATCHES)) - recipe));
    TrainingVerdict verdict = POLICY.verdict().orElseThrow();
    assertThat(verdict.usable()).isTrue();
    assertThat(gain).isBetween(verdict.low(), verdict.high());
    assertThat(POLICY.provenance().method()).isEqualTo("hybrid");
  }

  @Test
  void theRatesAreTheTrueOnesWhereTheBatchesWereAndLessSureBeyond() {
    LearntRates rates = ((HybridModel) POLICY.model()).learntRates().orElseThrow();
    List<String> names = List.copyOf(rates.units().keySet());
    int growth = names.indexOf("growth");
    double[] seen = rates.at(0, new double[] {4, 10, 0, 1.2}, new double[] {0.03}, 6);
    double net = seen[growth] - seen[names.indexOf("death")];
    assertThat(net).isCloseTo(0.25 * 10 / 10.5, withinPercentage(8));
    assertThat(seen[names.indexOf("sugar_uptake")]).isCloseTo(net / 0.5, withinPercentage(15));
    assertThat(range(rates, growth, 300)).isGreaterThan(2 * range(rates, growth, 10));
  }

  private static double range(LearntRates rates, int rate, double sugar) {
    double[] state = {4, sugar, 0, 1.2};
    var all =
        IntStream.range(0, rates.plants())
            .mapToDouble(plant -> rates.at(plant, state, new double[] {0.03}, 6)[rate])
            .summaryStatistics();
    return all.getMax() - all.getMin();
  }

  @Test
  void theWrittenEquationsRunAsATwinOfTheCulture() {
    Node file = Node.parseJson(Json.pretty(TOLD.definition()), "toy.json");
    Bioprocess twin = ProcessFile.parse(EquationsFile.text(file, POLICY), "twin.yaml");
    double[] harvest = underRecipe(twin).states()[8];
    double[] truth = underRecipe(PLANT).states()[8];
    assertThat(harvest[Toy.CELLS]).isCloseTo(truth[Toy.CELLS], withinPercentage(6));
    assertThat(harvest[Toy.VOLUME]).isCloseTo(truth[Toy.VOLUME], withinPercentage(3));
    assertThat(twin.kinetics().orElseThrow().parameters()).hasSizeLessThan(25);
  }

  @Test
  void theReportPlotsTheRatesUnderTheSameVerdict() {
    String html = TrainingReport.of(POLICY, BATCHES.subList(0, 2), List.of(), Progress.NONE).html();
    assertThat(html)
        .contains(">Learnt rates<", "sugar_uptake", "best fit and its range", "the batches")
        .contains(POLICY.verdict().orElseThrow().expectedGain())
        .doesNotContain("NaN", "Infinity");
  }

  @Test
  void aReopenedModelForeseesAChangedPlantBetterAndAnUnchangedOneNoBetter() {
    assertThat(evidenceOfChange(Toy.process("value: 0.25", "value: 0.15"))).isGreaterThan(20);
    assertThat(evidenceOfChange(PLANT)).isLessThan(2);
  }

  private static double evidenceOfChange(Bioprocess plant) {
    Batch batch = Toy.batches(plant, 1, 0.03, 9).get(0);
    var model = (HybridModel) POLICY.model();
    return logLikelihood(model.reopened(), batch) - logLikelihood(model, batch);
  }

  private static double logLikelihood(Model model, Batch batch) {
    return Estimator.of(model, batch).at(16).logLikelihood();
  }

  @Test
  void ifFeedingOnlyLosesMoneyARecipeOfNoFeedStands() {
    Bioprocess dear =
        Toy.withBalance("20 * total", "500 * total", "values: [0.01, 0.03]", "values: [0, 0]");
    Policy policy = train(dear.withoutKinetics(), BATCHES.subList(0, 3));
    assertThat(policy.verdict().orElseThrow().unchanged()).isTrue();
    assertThat(policy.law().nominal()).isDeepEqualTo(dear.recipe());
  }

  @Test
  void aSubstrateThatIsNeverReadGetsNoFeedback() {
    Bioprocess blind = Toy.withBalance("min: 0, max: 40", "measured: false").withoutKinetics();
    Policy policy = train(blind, without(Toy.SUGAR));
    assertThat(Arrays.asList(policy.law().gain())).allMatch(gain -> gain[0][Toy.SUGAR] == 0);
    assertThat(earned(policy)).isGreaterThan(1.2 * reward(underRecipe(PLANT)));
  }

  @Test
  void itSaysWhatIsMissing() {
    assertThatThrownBy(() -> train(TOLD, List.of()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("learnt from past batches, and none was given");
    assertThatThrownBy(() -> train(TOLD, without(Toy.CELLS)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("No batch has a reading of cells");
  }

  @Test
  void aFeedThatHoldsNothingIsRefused() {
    Bioprocess water = Toy.withBalance("{feed: {sugar: 100}}", "{}").withoutKinetics();
    assertThatThrownBy(() -> train(water, BATCHES))
        .hasMessageContaining("takes feed for water. Say under balance.feeds what it holds");
  }

  @ParameterizedTest
  @CsvSource({"pH, 7, false", "°C, 30, false", "%, 95, false", "%, 2, true", "mM, 7, true"})
  void onlyAConcentrationTakesPartInTheBalance(String unit, double level, boolean takesPart) {
    Bioprocess process =
        Toy.withBalance(
                "{unit: \"1\", start: 0, measured: false, signed: true}",
                "{unit: '%s', start: %s}".formatted(unit, level))
            .withoutKinetics();
    Toy.Course course = underRecipe(PLANT);
    Arrays.stream(course.states()).forEach(row -> row[Toy.STRESS] = level);
    Batch batch = Batch.of("b", PLANT.grid(), course.states(), course.actions());
    RateLaws laws = RateLaws.of(process, List.of(batch));
    assertThat(laws.specificRates().keySet().stream().anyMatch(it -> it.startsWith("stress_")))
        .isEqualTo(takesPart);
    assertThat(laws.notes()).hasSize(takesPart ? 0 : 1);
  }

  private static List<Batch> without(int state) {
    return IntStream.range(0, 5)
        .mapToObj(
            b -> {
              Toy.Course course = Toy.run(PLANT, (t, x) -> new double[] {0.015 * (b + 1)});
              for (double[] row : course.states()) {
                row[state] = Double.NaN;
                row[Toy.STRESS] = Double.NaN;
              }
              return Batch.of("b" + b, PLANT.grid(), course.states(), course.actions());
            })
        .toList();
  }
}
