package org.feedpilot.engine.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.feedpilot.engine.Toy.CELLS;
import static org.feedpilot.engine.Toy.SUGAR;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.InitialPlans;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.hybrid.RemainderFeatures;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.hybrid.StateScales;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HybridPosteriorTest {
  private static HybridModel calibrate(Bioprocess process, List<Batch> batches) {
    return HybridPosterior.calibrate(process, batches, Progress.NONE).model();
  }

  private static double after(HybridModel model, String name) {
    return model.calibrated().stream()
        .filter(value -> value.name().equals(name))
        .findFirst()
        .orElseThrow()
        .after();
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
  void aReactionThatAnExcessOfSubstrateHastensIsFoundToo() {
    Bioprocess overflowing =
        Toy.process("mu: mu_max * warmth", "mu: mu_max * (0.7 + sugar / 25) * warmth");
    assertThat(findings(overflowing))
        .anyMatch(note -> note.endsWith("mu rises when sugar is high."));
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
    assertThat(inflation(wandering)[SUGAR]).isGreaterThan(2);
    assertThat(inflation(wandering)[CELLS]).isLessThan(1.2);
    assertThat(HybridPosterior.calibrate(Toy.process(), wandering, Progress.NONE).notes())
        .isEmpty();
  }

  /** About the true plant, whose coefficients are all zero. */
  private static double[] inflation(List<Batch> batches) {
    StateScales scales =
        StateScales.of(
            Toy.process(), batches, InitialPlans.simulate(Toy.process(), Toy.process().recipe()));
    var mechanism = new Mechanism(Toy.process(), scales, List.of(), 1);
    SensorNoise sensors = SensorNoise.stated(Toy.process(), scales);
    List<BatchFit> fits = batches.stream().map(batch -> new BatchFit(mechanism, batch)).toList();
    fits.forEach(fit -> fit.linearise(new double[4], sensors, BatchFit.Relaxation.NONE));
    return ResidualAutocorrelation.inflation(fits, sensors);
  }

  private static List<String> findings(Bioprocess plant) {
    return HybridPosterior.calibrate(Toy.process(), Toy.batches(plant, 8, 0.02, 3), Progress.NONE)
        .notes();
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
        .containsExactly(new Observation(8, CELLS, 5), new Observation(18, CELLS, 15));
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
  void aCauseThatIsSureIsNamedThoughTheRateItActsOnIsNot() {
    Bioprocess process = Toy.process();
    var kinetics = process.kinetics().orElseThrow();
    List<Term> terms =
        List.of(
            new Term(kinetics.parameterInput(0), RemainderFeatures.excess(SUGAR)),
            new Term(kinetics.rateInput(0), RemainderFeatures.glut(SUGAR)),
            new Term(kinetics.driftInput(0), RemainderFeatures.spent(SUGAR)));
    var mechanism = new Mechanism(process, new StateScales(new double[4], new double[4]), terms, 1);
    var findings =
        new RemainderFindings(
            mechanism, new double[] {0.4, 0.55, 0.6}, new double[] {-0.3, -0.4, -0.1});
    assertThat(findings.sentences())
        .singleElement()
        .asString()
        .endsWith("as if mu falls when sugar is high.");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1})
  void onlyAPlantWithAnEffectKeepsItsSubsteps(double size) {
    var inhibition =
        new Term(
            Toy.process().kinetics().orElseThrow().rateInput(0), RemainderFeatures.excess(SUGAR));
    var scales = new StateScales(new double[] {5, 10, 1, 1}, new double[] {20, 30, 2, 2});
    var fine = new Mechanism(Toy.process(), scales, List.of(inhibition), 4);
    double[] c = {size};
    List<double[][]> plans = InitialPlans.of(Toy.process(), List.of());
    assertThat(SubstepCount.coarsest(fine, c, Toy.process().start(), plans).substeps > 1)
        .isEqualTo(size != 0);
  }
}
