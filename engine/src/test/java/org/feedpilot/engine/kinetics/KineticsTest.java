package org.feedpilot.engine.kinetics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KineticsTest {
  private static final Path REFERENCE =
      Path.of("../shared/data/reference/yarrowia-trajectories.csv");

  @Test
  void inputsThatEndWithTheParametersLeaveTheRatesAsTheyAre() {
    Kinetics kinetics = Toy.process().kinetics().orElseThrow();
    double[] start = Toy.process().start();
    double[] whole = kinetics.inputs(new double[] {0.01});
    double[] shorter = Arrays.copyOf(whole, kinetics.rateInput(0));
    assertThat(kinetics.advance(start, shorter, 0, 2, Kinetics.FINE))
        .isEqualTo(kinetics.advance(start, whole, 0, 2, Kinetics.FINE));
  }

  @ParameterizedTest
  @ValueSource(strings = {"lab-mean", "no-feed", "best-known"})
  void yarrowiaMatchesAnIndependentSolverWithinATenthOfAPercent(String batch) throws IOException {
    assumeTrue(Files.exists(REFERENCE) || "true".equals(System.getenv("CI")));
    double[][] rows =
        Files.readAllLines(REFERENCE).stream()
            .filter(line -> line.startsWith(batch))
            .map(
                line ->
                    Arrays.stream(line.split(","))
                        .skip(2)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toArray(double[][]::new);
    double[][] states =
        Toy.run(
                ProcessFile.read(Path.of("config/yarrowia.yaml")),
                (t, state) -> new double[] {rows[t][6]})
            .states();
    for (int i = 0; i < 6; i++) {
      double[] expected = column(rows, i);
      DoubleSummaryStatistics range = Arrays.stream(expected).summaryStatistics();
      assertThat(column(states, i))
          .containsExactly(expected, within(1e-3 * (range.getMax() - range.getMin())));
    }
  }

  @Test
  void anInterpolatedInputIsIntegratedExactly() {
    Bioprocess toy = Toy.process("stress: 0.1 - mu", "stress: -warmth * time");
    // The integral of t to 8, and of t (1.1 - t / 80) from there to 16.
    double expected = -(32 + 1.1 * 96 - (4096 - 512) / 240.0);
    assertThat(Toy.run(toy, (t, state) -> toy.recipe(t)).states()[8][Toy.STRESS])
        .isCloseTo(expected, within(1e-6));
  }

  @Test
  void sensitivitiesMatchFiniteDifferencesThroughStarvation() {
    Kinetics kinetics = Toy.process().kinetics().orElseThrow();
    double[] point = {8, 3, 0, 1.2};
    double[] inputs = kinetics.inputs(new double[] {0.01});
    Flow flow =
        kinetics.advance(point, inputs, 7, 10, 1e-8, IntStream.range(0, inputs.length).toArray());
    assertThat(flow.state()[Toy.SUGAR]).isLessThan(0.2);
    for (int c = 0; c < 4 + inputs.length; c++) {
      double[] moved = c < 4 ? point : inputs;
      int at = c < 4 ? c : c - 4;
      moved[at] += 1e-5;
      double[] above = kinetics.advance(point, inputs, 7, 10, 1e-10);
      moved[at] -= 2e-5;
      double[] below = kinetics.advance(point, inputs, 7, 10, 1e-10);
      moved[at] += 1e-5;
      for (int i = 0; i < 4; i++) {
        double expected = (above[i] - below[i]) / 2e-5;
        assertThat(flow.sensitivity().get(i, c))
            .isCloseTo(expected, within(1e-4 * (1 + Math.abs(expected))));
      }
    }
  }

  @Test
  void aStateRestsOnItsFloor() {
    Bioprocess toy = Toy.process("- mu * cells / yield", "- 4");
    assertThat(column(Toy.run(toy, (t, state) -> new double[1]).states(), Toy.SUGAR))
        .endsWith(0, 0, 0);
  }

  @Test
  void aDiscreteStageActsOnceAtItsEnd() {
    Bioprocess process = ProcessFile.read(Path.of("config/integrated.yaml"));
    double[][] states = Toy.run(process, (t, state) -> process.recipe(t)).states();
    int product = process.stateIndex("product");
    assertThat(states[36][product]).isEqualTo(states[35][process.stateIndex("citrate")]);
    Kinetics kinetics = process.kinetics().orElseThrow();
    assertThat(
            kinetics.advance(
                states[35], kinetics.inputs(process.idle()), 140, 140.5, Kinetics.FINE))
        .isEqualTo(states[35]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "feed / volume | feed / (volume - 1) | line 37, kinetics.rates.dilution: the equation gives Infinity at hour 0",
        "0.1 - mu | log(stress - 1) | kinetics.derivatives.stress: the equation gives NaN",
        "0.1 - mu | 1 + stress^2 | kinetics.derivatives.stress: the equation blows up at hour 1.57",
      })
  void aBlowUpPointsToItsEquation(String right, String wrong, String message) {
    Bioprocess toy = Toy.process(right, wrong);
    assertThatThrownBy(() -> Toy.run(toy, (t, state) -> toy.recipe(t)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  private static double[] column(double[][] rows, int i) {
    return Arrays.stream(rows).mapToDouble(row -> row[i]).toArray();
  }
}
