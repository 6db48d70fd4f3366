package org.feedpilot.engine.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.MeasuredToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeasurementSample;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
@Tag("numerical")
class MeasurementCalibrationTest {
  private static final Bioprocess PLANT = MeasuredToy.process();
  private static final List<Batch> BATCHES =
      DoubleStream.of(0.8, 1, 1.2).mapToObj(it -> MeasuredToy.batch(PLANT, it)).toList();

  private static HybridPosterior calibrate(Bioprocess process, List<Batch> batches) {
    return HybridPosterior.calibrate(process, batches, Progress.NONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"co2", "base"})
  void aSignalCalibratesARateThatNoAssayShows(String name) {
    Bioprocess process = MeasuredToy.process("value: 0.2, uncertainty: 1%", "value: 0.15");
    List<Batch> batches = new ArrayList<>();
    for (Batch batch : BATCHES) {
      // The first batch lacks the signal.
      batches.add(
          batch
              .withStates(batch.states().stream().map(it -> Series.constant(it.held(0))).toList())
              .withMeasurements(
                  batches.isEmpty() ? Map.of() : Map.of(name, batch.measurement(name))));
    }

    assertThat(calibrate(process, batches).model().calibrated().get(0).after())
        .isCloseTo(0.2, withinPercentage(2));
  }

  @Test
  void aSignalThatFollowsNothingLeavesTheModelAsIfItHadNoEquation() {
    var random = new Random(1);
    List<Batch> batches =
        BATCHES.stream()
            .map(
                it ->
                    it.withMeasurements(
                        Map.of(
                            "base",
                            it.measurement("base"),
                            "co2",
                            new Series(
                                it.measurement("co2").times(), random.doubles(25).toArray()))))
            .toList();

    HybridPosterior junk = calibrate(PLANT, batches);
    HybridPosterior without =
        calibrate(MeasuredToy.process("    co2: 0.04 + 2 * mu * cells * volume\n", ""), batches);

    assertThat(Json.line(junk.model().describe())).isEqualTo(Json.line(without.model().describe()));
    assertThat(junk.notes())
        .anyMatch(it -> it.contains("co2 is not used: it does not follow"))
        .anyMatch(it -> it.contains("base is used"));
    assertThat(without.notes()).anyMatch(it -> it.contains("co2 is not used: it has no equation"));
  }

  @Test
  void aResetOfATotalIsNoRate() {
    var log = new Series(new double[] {0, 2, 4, 6, 10}, new double[] {50, 52, 56, 3, 15});

    assertThat(MeasurementSample.of(PLANT.grid(), PLANT.measurements().get(1), log, 1))
        .containsExactly(
            new MeasurementSample(0, 2, 1),
            new MeasurementSample(2, 4, 2),
            new MeasurementSample(6, 10, 3));
  }

  @Test
  void aPolicyKeepsItsMeasurementsAndRefusesAnotherUnit() {
    Policy policy =
        Training.train(PLANT, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    String text = PolicyFile.text(policy);

    assertThat(text).contains("\"format\": 4");
    assertThat(PolicyFile.text(PolicyFile.parse(text, "p"))).isEqualTo(text);
    assertThat(policy.model().measurements())
        .extracting(MeasurementModel::measurement)
        .isEqualTo(PLANT.measurements());
    PolicyFile.requireFit(policy, MeasuredToy.process("co2", "o2"), "p");
    assertThatThrownBy(
            () -> PolicyFile.requireFit(policy, MeasuredToy.process("unit: mL", "unit: L"), "p"))
        .hasMessageContaining("measurement base in mL");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      co2:  {   | Cells: {  | this name is taken
      co2: 0.04 | o2: 0.04  | "o2" is not a measurement
      base: 3   | base: nh3 | unknown symbol "nh3"
      """)
  void aWrongMeasurementIsRefusedAtItsLine(String right, String wrong, String message) {
    assertThatThrownBy(() -> MeasuredToy.process(right, wrong))
        .hasMessageContainingAll("measured.yaml line", message);
  }
}
