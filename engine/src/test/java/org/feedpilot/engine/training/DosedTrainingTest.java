package org.feedpilot.engine.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.feedpilot.engine.DosedToy.CELLS;
import static org.feedpilot.engine.DosedToy.SUGAR;
import static org.feedpilot.engine.DosedToy.VOLUME;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.validation.CrossValidation;
import org.feedpilot.engine.validation.Validation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Doses, samples, a batch's own conditions and the harvest time, from calibration to forecasts. */
class DosedTrainingTest {
  private static final Training.Options HYBRID = new Training.Options(Method.HYBRID, 1, 0);
  private static final Bioprocess PROCESS = DosedToy.process();
  private static final Model MODEL = Training.model(PROCESS, List.of(), HYBRID);
  private static final double[] HOURS = {0, 3.1, 9, 9.2, 14.5, 21};
  private static final double[] DOSES = {0.02, 0, 0.09, 0, 0.12, 0};

  @Test
  void theFilterFollowsDosesAndSamplesAtAnyTime() {
    Batch batch = DosedToy.batch(PROCESS, HOURS, DOSES);
    var blind = Estimator.of(MODEL, batch.withStates(Collections.nCopies(3, Series.EMPTY)));
    for (int k = 0; k < HOURS.length; k++) {
      for (int i = 0; i < 3; i++) {
        assertThat(blind.at(HOURS[k]).state()[i])
            .isCloseTo(batch.states().get(i).values()[k], withinPercentage(0.5));
      }
    }
  }

  @Test
  void validationForecastsEachDoseAtItsOwnTime() {
    List<Batch> batches =
        Stream.of(0.04, 0.07, 0.1)
            .map(
                dose ->
                    DosedToy.batch(
                        PROCESS,
                        new double[] {0, 5, 7, 13, 24},
                        new double[] {0, dose, dose, 0.2 - dose, 0}))
            .toList();
    Validation validation =
        CrossValidation.run(PROCESS, batches, HYBRID, List.of(8.0), Progress.NONE);
    assertThat(validation.variables()).allMatch(variable -> variable.coverage() == 1);
    assertThat(validation.harvest().get(0).error()).isLessThan(0.2);
  }

  @Test
  void aDoseThatIsTakenBackLeavesNoTrace() {
    var estimator = new Estimator(MODEL);
    double[] before = estimator.at(20).state();
    estimator.dose(5, 0, 0.1);
    assertThat(estimator.at(5).state()[VOLUME]).isEqualTo(1);
    assertThat(estimator.at(20).state()[VOLUME]).isCloseTo(1.1, within(1e-9));
    estimator.dose(5, 0, 0);
    assertThat(estimator.at(20).state()).isEqualTo(before);
  }

  @Test
  void derivativesThroughAWholeStepAgreeWithFiniteDifferences() {
    var posterior = HybridPosterior.calibrate(PROCESS, List.of(), Progress.NONE);
    double[] c = posterior.coefficients().mean();
    var random = new Random(3);
    for (int trial = 0; trial < 30; trial++) {
      double[] belief = MODEL.start().mean().clone();
      System.arraycopy(random.doubles(3, 1, 2).toArray(), 0, belief, 0, 3);
      double[] dose = {random.nextDouble(0.05, 0.2)};
      Transition step = MODEL.step(belief, dose, 1);
      var planned =
          posterior
              .mechanism()
              .step(c, Arrays.copyOf(belief, 3), dose, 1)
              .pullBack(new double[] {0, 1, 0});
      for (int k = 0; k <= belief.length; k++) {
        double[] dx = new double[belief.length + 1];
        dx[k] = 1e-6;
        double moved =
            MODEL.step(
                    Vectors.plus(belief, 1, Arrays.copyOf(dx, belief.length)),
                    new double[] {dose[0] + dx[belief.length]},
                    1)
                .state()[SUGAR];
        double slope = (moved - step.state()[SUGAR]) / 1e-6;
        var tolerance = within(1e-3 + 2e-3 * Math.abs(slope));
        assertThat(k < belief.length ? step.byState().get(SUGAR, k) : step.byAction().get(SUGAR, 0))
            .isCloseTo(slope, tolerance);
        if (k < 3 || k == belief.length) {
          assertThat(k < 3 ? planned.byState()[k] : planned.byAction()[0])
              .isCloseTo(slope, tolerance);
        }
      }
    }
  }

  @Test
  void calibrationUsesEachBatchsOwnStrengthAndConstants() {
    Map<String, Series> own =
        Map.of("sugar_in_bolus", Series.constant(80), "K", Series.constant(4));
    Batch batch =
        DosedToy.batch(
            DosedToy.process(
                "0.15",
                "0.18",
                "sugar: 200",
                "sugar: 80",
                "K: 1",
                "K: 4",
                "yield: 0.5",
                "yield: 0.4"),
            HOURS,
            DOSES);
    assertThat(calibrated(batch.withConditions(own)))
        .containsExactly(new double[] {0.18, 0.4}, within(0.006));
    assertThat(calibrated(batch)[1]).isNotCloseTo(0.4, within(0.03));
  }

  @Test
  void calibrationUsesWhatCameAfterTheGridsEnd() {
    Batch late =
        DosedToy.batch(
            DosedToy.process("yield: 0.5", "yield: 0.35"),
            new double[] {0, 30, 45, 60},
            new double[] {0, 0.1, 0.1, 0});
    assertThat(calibrated(late)[1]).isCloseTo(0.35, within(0.01));
  }

  @Test
  void thePlanKeepsToTheSmallestDoseTheVesselAndALimitJustAfterEachDose() {
    Bioprocess process =
        DosedToy.process(
            "capacity: 2",
            "capacity: 1.05",
            "start: 5,",
            "start: 5, max: 14,",
            "min: 0.01",
            "min: 0.025");
    Policy policy = Training.train(process, List.of(), HYBRID, Progress.NONE);
    List<SimulatedBatch> runs = new MonteCarlo(policy.model(), 40, 5).run(policy.law());

    assertThat(runs.stream().flatMap(run -> Stream.of(run.actions())))
        .allMatch(dose -> dose[0] == 0 || dose[0] >= 0.025)
        .anyMatch(dose -> dose[0] > 0);
    assertThat(SimulatedBatch.shareOutside(runs, VOLUME, 0, 1.05)).isLessThan(0.2);
    long beyond =
        runs.stream()
            .filter(
                run ->
                    IntStream.range(0, 6)
                        .anyMatch(
                            t ->
                                new Jump(0.02, run.actions()[t])
                                        .apply(process, run.states()[t], 0)
                                        .state()[SUGAR]
                                    > 14))
            .count();
    assertThat(beyond).isLessThan(10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBatchOnPlanNeedsNoExplanationJustAfterADecision(boolean given) {
    double[][] plan = PROCESS.recipe();
    double[][] path =
        DosedToy.batch(
                PROCESS,
                PROCESS.grid().times(),
                new double[] {0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0})
            .statesOn(PROCESS.grid());
    var law = new Law(plan, new double[6][1][3], path);
    var estimator = new Estimator(MODEL);
    for (int t = 0; t <= 2; t++) {
      estimator.sample(4 * t, 0.02);
      estimator.dose(4 * t, 0, t < 2 || given ? 0.03 : 0);
    }
    Forecast forecast =
        Forecast.of(
            MODEL,
            Plan.following(law).holding(new double[] {given ? 0 : 0.03}),
            estimator.at(8.01));
    assertThat(forecast.explain(CELLS, law).contributions())
        .allSatisfy(it -> assertThat(it.value()).isCloseTo(it.planned(), within(0.02)));
  }

  @Test
  void trainingChoosesTheHarvestAndTheForecastSaysWhenGoingOnStopsPaying() {
    // The cells reach their ceiling at about 20 h, and from then on each hour only costs.
    Bioprocess process =
        DosedToy.process(
            "end: 24", "end: 48, cost: 0.1", "mu: mu_max *", "mu: 2 * mu_max * (1 - cells / 12) *");
    Policy policy = Training.train(process, List.of(), HYBRID, Progress.NONE);
    double harvest = process.grid().time(policy.law().harvest());
    assertThat(harvest).isBetween(16.0, 36.0);
    assertThat(PolicyFile.text(policy)).contains("\"format\": 4", "\"harvest\"");

    var draws = new MonteCarlo(policy.model(), 200, 5);
    double chosen = SimulatedBatch.meanReward(draws.run(policy.law()));
    assertThat(chosen)
        .isGreaterThan(SimulatedBatch.meanReward(draws.run(policy.law().harvestingAt(12))));
    assertThat(chosen)
        .isGreaterThan(SimulatedBatch.meanReward(draws.run(policy.law().harvestingAt(3))));

    Estimate start = new Estimator(policy.model()).at(0);
    Batch none =
        Batch.of("b", process, Collections.nCopies(3, Series.EMPTY), List.of(Series.EMPTY));
    Forecast forecast = Forecast.of(policy.model(), Plan.following(policy.law()), start);
    assertThat(forecast.hours()).endsWith(harvest);
    assertThat(forecast.reward(none).mean()).isCloseTo(chosen, withinPercentage(8));
    assertThat(forecast.harvest(CELLS).mean()).isBetween(6.0, 12.0);
    assertThat(Forecast.bestHarvest(policy.model(), policy.law(), start, none))
        .isCloseTo(harvest, within(4.0));
  }

  private static double[] calibrated(Batch batch) {
    var model = (HybridModel) Training.model(PROCESS, List.of(batch), HYBRID);
    return model.calibrated().stream().mapToDouble(HybridModel.Calibrated::after).toArray();
  }
}
