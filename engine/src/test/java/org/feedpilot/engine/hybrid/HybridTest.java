package org.feedpilot.engine.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.feedpilot.engine.Toy.CELLS;
import static org.feedpilot.engine.Toy.SUGAR;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;

class HybridTest {
  private static HybridModel calibrate(Bioprocess process, List<Batch> batches) {
    return Hybrid.calibrate(process, batches, Progress.NONE);
  }

  private static double after(HybridModel model, String name) {
    return model.calibrated().stream()
        .filter(value -> value.name().equals(name))
        .findFirst()
        .orElseThrow()
        .after();
  }

  private static Learned learn(Bioprocess process, double caution) {
    return Hybrid.learn(process, List.of(), 1, caution, Progress.NONE);
  }

  /** Fresh batches from the priors under a law, through the real filter. */
  private static List<Rollout> trial(Bioprocess process, Law law) {
    HybridPosterior fitted = HybridPosterior.ofKinetics(process, List.of(), Progress.NONE);
    HybridModel model = fitted.model();
    return IntStream.range(0, 600)
        .mapToObj(
            k ->
                new Rollout(
                    fitted.mechanism(),
                    Scenario.draw(fitted, model, law, 0, Seeds.stream(99, k), false),
                    law,
                    false))
        .toList();
  }

  private static double[] rewards(Bioprocess process, Law law) {
    return trial(process, law).stream()
        .mapToDouble(rollout -> rollout.reward.value())
        .sorted()
        .toArray();
  }

  @Test
  void calibrationFindsRatesYieldsAWeakPumpAndTheSensorsNoise() {
    Bioprocess plant =
        Toy.process(
            "value: 0.25",
            "value: 0.31",
            "value: 0.5}",
            "value: 0.4}",
            "feed / volume",
            "0.8 * feed / volume",
            "volume: feed\n",
            "volume: 0.8 * feed\n");
    HybridModel model = calibrate(Toy.process(), Toy.batches(plant, 12, 0.02, 1));
    assertThat(after(model, "mu_max")).isCloseTo(0.31, withinPercentage(8));
    assertThat(after(model, "yield")).isCloseTo(0.4, withinPercentage(6));
    assertThat(after(model, "feed delivery")).isCloseTo(0.8, withinPercentage(6));
    assertThat(model.sensorSd(CELLS, 20) / 20).isBetween(0.015, 0.028);
  }

  @Test
  void theRemainderLearnsWhatTheEquationsMiss() {
    Bioprocess plant =
        Toy.process("(mu - dilution) * cells", "(mu - dilution - 0.008 * time) * cells");
    List<Batch> batches = Toy.batches(plant, 6, 0.03, 2);
    double with = blindError(calibrate(Toy.process(), batches), plant);
    double without =
        blindError(calibrate(Toy.process("remainder: 10%", "remainder: 0"), batches), plant);
    assertThat(with).isLessThan(without / 2);
  }

  @Test
  void anEffectThatTheEquationsLackIsNamedAndNoneIsInvented() {
    Bioprocess inhibited =
        Toy.process("mu: mu_max * warmth", "mu: mu_max / (1 + (sugar / 12)^2) * warmth");
    assertThat(findings(inhibited))
        .singleElement()
        .asString()
        .endsWith("mu falls when sugar is high.");
    assertThat(findings(Toy.process("value: 0.25", "value: 0.31"))).isEmpty();
  }

  @Test
  void aProbeThatWandersCountsForFewerReadingsAndProvesNoEffect() {
    List<Batch> wandering = Toy.batches(Toy.process(), 6, 0.02, 5);
    var random = new Random(5);
    for (Batch batch : wandering) {
      double[] sugar = batch.states().get(SUGAR).values();
      double error = 0.15 * random.nextGaussian();
      for (int k = 0; k < sugar.length; k++) {
        sugar[k] *= Math.exp(error);
        error = 0.95 * error + 0.05 * random.nextGaussian();
      }
    }
    assertThat(widening(wandering)[SUGAR]).isGreaterThan(2);
    assertThat(widening(wandering)[CELLS]).isLessThan(1.2);
    assertThat(HybridPosterior.ofKinetics(Toy.process(), wandering, Progress.NONE).findings()).isEmpty();
  }

  /** About the true plant, whose coefficients are all zero. */
  private static double[] widening(List<Batch> batches) {
    StateScales ranges =
        StateScales.of(Toy.process(), batches, InitialPlans.simulate(Toy.process(), Toy.process().recipe()));
    var mechanism = new Mechanism(Toy.process(), ranges, List.of(), 1);
    SensorNoise sensors = SensorNoise.stated(Toy.process(), ranges);
    List<BatchFit> fits = batches.stream().map(batch -> new BatchFit(mechanism, batch)).toList();
    fits.forEach(fit -> fit.linearise(new double[4], sensors, BatchFit.Relaxation.NONE));
    return ResidualAutocorrelation.inflation(fits, sensors);
  }

  private static List<String> findings(Bioprocess plant) {
    return HybridPosterior.ofKinetics(Toy.process(), Toy.batches(plant, 8, 0.02, 3), Progress.NONE)
        .findings();
  }

  private static double blindError(HybridModel model, Bioprocess plant) {
    double[][] truth = Toy.run(plant, (t, state) -> new double[] {0.03}).states();
    var estimator = new Estimator(model);
    estimator.apply(0, new double[] {0.03});
    return IntStream.rangeClosed(1, 8)
        .mapToDouble(t -> Math.abs(estimator.at(2 * t).state()[CELLS] / truth[t][CELLS] - 1))
        .sum();
  }

  @Test
  void sparseSamplesAreFittedAtTheirOwnTimesDespiteAWildOne() {
    Bioprocess fine = Toy.process("step: 2,", "step: 0.5,", "value: 0.25", "value: 0.32");
    double[][] truth = Toy.run(fine, (t, state) -> new double[] {0.05}).states();
    int[] points = {1, 5, 7, 11, 15, 19};
    double[] cells = IntStream.of(points).mapToDouble(t -> truth[t][CELLS]).toArray();
    cells[2] *= 5;
    List<Series> states =
        new ArrayList<>(List.of(Series.EMPTY, Series.EMPTY, Series.EMPTY, Series.EMPTY));
    states.set(CELLS, new Series(IntStream.of(points).mapToDouble(t -> t / 2.0).toArray(), cells));
    var batch =
        new Batch("sparse", states, List.of(new Series(new double[] {0}, new double[] {0.05})));
    assertThat(after(calibrate(Toy.process(), List.of(batch)), "mu_max"))
        .isCloseTo(0.32, withinPercentage(7));
  }

  @Test
  void anErrorCodeInThePlaceOfAVolumeDoesNotDrainTheVessel() {
    List<Batch> batches = Toy.batches(Toy.process("value: 0.25", "value: 0.31"), 4, 0.02, 1);
    batches.get(0).states().get(Toy.VOLUME).values()[2] = -9999;
    assertThat(batches.get(0).states().get(Toy.VOLUME).held(4)).isNegative();
    assertThat(after(calibrate(Toy.process(), batches), "mu_max"))
        .isCloseTo(0.31, withinPercentage(8));
  }

  @Test
  void aHarvestSampledALittleLateIsStillFitted() {
    var cells = new Series(new double[] {8, 18}, new double[] {5, 15});
    var batch =
        new Batch(
            "late",
            List.of(cells, Series.EMPTY, Series.EMPTY, Series.EMPTY),
            List.of(Series.EMPTY));
    assertThat(Observation.of(Toy.process(), batch))
        .containsExactly(new Observation(8, CELLS, 5), new Observation(16, CELLS, 13));
  }

  @Test
  void aBeliefInNoCellsAtAllDoesNotBreakEquationsThatDivideByThem() {
    HybridModel model =
        calibrate(
            Toy.process("stress: 0.1 - mu", "stress: 0.1 - mu * cells / (cells + stress^2)"),
            List.of());
    double[] belief = model.start().mean().clone();
    belief[CELLS] = 0;
    assertThat(model.advance(belief, new double[] {0.01}, 0, 2).state()[CELLS])
        .isBetween(1e-3, 2e-3);
  }

  @Test
  void aFirstGuessThatBlowsUpIsPassedOver() {
    Bioprocess process = Toy.process("stress: 0.1 - mu", "stress: log(0.04 - feed)");
    assertThat(InitialPlans.of(process, List.of())).hasSize(2);
  }

  @Test
  void feedbackEarnsItsGainsAndTrainingFromPriorsSaysSo() {
    Learned learned = learn(Toy.process(), 0);
    Law open = new Law(learned.law().nominal(), new double[8][1][4], learned.law().reference());
    assertThat(Arrays.stream(rewards(Toy.process(), learned.law())).sum())
        .isGreaterThan(1.03 * Arrays.stream(rewards(Toy.process(), open)).sum());
    assertThat(learned.notes()).singleElement().asString().contains("priors alone");
  }

  @Test
  void aLawThatAdaptsToTheBatchsOwnRatesEarnsMore() {
    Law law = learn(Toy.process(), 0).law();
    var fixed = new Law(law.nominal(), law.gain(), law.reference());
    assertThat(Arrays.stream(rewards(Toy.process(), law)).sum())
        .isGreaterThan(1.005 * Arrays.stream(rewards(Toy.process(), fixed)).sum());
  }

  @Test
  void cautionTradesTheMeanForABetterWorstTenth() {
    Bioprocess process = Toy.process("20 * total", "35 * total");
    double[] bold = rewards(process, learn(process, 0).law());
    double[] careful = rewards(process, learn(process, 1).law());
    assertThat(Arrays.stream(careful, 0, 60).sum()).isGreaterThan(Arrays.stream(bold, 0, 60).sum());
    assertThat(Arrays.stream(careful).sum()).isLessThan(Arrays.stream(bold).sum());
  }

  @Test
  void aLimitHoldsAboutAsOftenAsAskedAndRateLimitsAlways() {
    Bioprocess process = Toy.process("max: 40", "max: 9", "max_rise: 0.05", "max_rise: 0.01");
    List<Rollout> batches = trial(process, learn(process, 0).law());
    assertThat(
            batches.stream()
                    .filter(b -> Arrays.stream(b.states).anyMatch(s -> s[SUGAR] > 9))
                    .count()
                / 600.0)
        .isBetween(0.02, 0.13);
    assertThat(batches)
        .allMatch(
            b ->
                IntStream.range(1, 8)
                    .allMatch(t -> b.actions[t][0] - b.actions[t - 1][0] < 0.02 + 1e-12));
  }

  @Test
  void aLimitThatCannotBeMetIsNamed() {
    assertThat(learn(Toy.process("max: 40", "max: 2"), 0).notes())
        .anyMatch(note -> note.startsWith("The limit sugar <= 2 g/L cannot be met"));
  }

  @Test
  void aRewardThatIsNotANumberPointsToItsExpression() {
    assertThatThrownBy(() -> learn(Toy.process("reward: cells", "reward: log(-cells)"), 0))
        .hasMessageContaining("line 21, reward: the expression gives NaN");
  }
}
