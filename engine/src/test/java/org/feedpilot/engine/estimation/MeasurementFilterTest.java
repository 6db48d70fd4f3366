package org.feedpilot.engine.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.feedpilot.engine.MeasuredToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The filter on a batch whose inoculum was 30% high, and which is never assayed. */
class MeasurementFilterTest {
  private static final Bioprocess PROCESS = MeasuredToy.process();
  private static final Model MODEL =
      HybridPosterior.calibrate(PROCESS, List.of(), Progress.NONE).model();
  private static final Batch TRUTH = MeasuredToy.batch(PROCESS, 1.3);
  private static final Batch UNASSAYED = TRUTH.withStates(Collections.nCopies(3, Series.EMPTY));

  private static Estimator given(String name, DoubleBinaryOperator fault) {
    Series log = TRUTH.measurement(name);
    double[] values = new double[log.size()];
    Arrays.setAll(values, k -> fault.applyAsDouble(log.times()[k], log.values()[k]));
    return Estimator.of(
        MODEL, UNASSAYED.withMeasurements(Map.of(name, new Series(log.times(), values))));
  }

  private static double error(Estimator estimator, double hours) {
    return Math.abs(estimator.at(hours).state()[0] / TRUTH.states().get(0).held(hours) - 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"co2", "base"})
  void aSignalAloneRevealsTheCells(String name) {
    assertThat(error(given(name, (t, y) -> Double.NaN), 6)).isGreaterThan(0.2);
    assertThat(error(given(name, (t, y) -> y), 6)).isLessThan(0.02);
  }

  @Test
  void anAnalyserThatFallsToZeroIsSetAsideUntilItReturns() {
    Estimator estimator = given("co2", (t, y) -> t > 3 && t < 8 ? 1e-4 * t : y);

    assertThat(estimator.at(7).doubtedMeasurements()).containsExactly("co2");
    assertThat(error(estimator, 7)).isLessThan(0.02);
    assertThat(estimator.at(9).doubtedMeasurements()).isEmpty();
  }

  @Test
  void aFrozenReadingCountsOnce() {
    double frozen = TRUTH.measurement("co2").held(3);

    assertThat(error(given("co2", (t, y) -> t > 3 ? frozen : y), 8)).isLessThan(0.02);
  }

  @Test
  void aTotalMayStartLateHaveAGapAndBeZeroed() {
    double zeroed = TRUTH.measurement("base").held(3);
    Estimator estimator =
        given("base", (t, y) -> t < 2 || (t > 4 && t < 7) ? Double.NaN : t >= 3 ? y - zeroed : y);

    assertThat(error(estimator, 8)).isLessThan(0.02);
    assertThat(estimator.at(8).doubtedMeasurements()).isEmpty();
  }

  @Test
  void aDenseLogIsNoSurerThanItsPersistentErrorAllows() {
    Estimator dense = given("co2", (t, y) -> Double.NaN);
    Series log = TRUTH.measurement("co2");
    IntStream.rangeClosed(0, 3600)
        .forEach(k -> dense.measure(k / 600.0, "co2", log.interpolated(k / 600.0)));

    assertThat(dense.at(6).sd()[0])
        .isCloseTo(given("co2", (t, y) -> y).at(6).sd()[0], withinPercentage(1));
  }

  @Test
  void lateReadingsAndEarlierQuestionsChangeNothing() {
    Estimator late = Estimator.of(MODEL, UNASSAYED.withMeasurements(Map.of()));
    TRUTH
        .measurements()
        .forEach(
            (name, log) -> {
              for (int k = log.size() - 1; k >= 0; k--) {
                assertThat(late.measure(log.times()[k], name, log.values()[k])).isTrue();
                late.at(k % 12);
              }
            });

    assertThat(late.at(11).state()).isEqualTo(Estimator.of(MODEL, UNASSAYED).at(11).state());
    assertThat(late.measure(1, "unknown", 1)).isFalse();
  }

  @Test
  void derivativesAgreeWithFiniteDifferences() {
    Model model =
        HybridPosterior.calibrate(
                MeasuredToy.process("remainder: 0", "remainder: 10%"), List.of(), Progress.NONE)
            .model();
    double[] belief = model.start().mean().clone();
    Arrays.fill(belief, 3, belief.length, 0.3);
    double[] feed = {0.02};

    assertThat(model.measurements()).hasSize(2);
    for (MeasurementModel measurement : model.measurements()) {
      MeasurementModel.Expected at = measurement.at(belief, feed, 3);
      for (int i = 0; i < belief.length; i++) {
        double[] moved = belief.clone();
        moved[i] += 1e-6;
        assertThat(at.byBelief()[i])
            .isCloseTo((measurement.at(moved, feed, 3).value() - at.value()) / 1e-6, within(1e-5));
      }
    }
  }
}
