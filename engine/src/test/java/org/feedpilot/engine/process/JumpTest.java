package org.feedpilot.engine.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.FiniteDifferences;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JumpTest {
  private static final int CASES = 200;

  /** Cells, sugar, salt, pH, a cumulated gas and the volume; two doses, a powder and a pump. */
  private static final Bioprocess PROCESS =
      ProcessFile.parse(
          """
          format: 2
          name: jumps
          time: {step: 24, end: 48}
          states:
            cells: {unit: 1e9/L, start: 1}
            sugar: {unit: g/L, start: 1}
            salt: {unit: mM, start: 1}
            pH: {unit: pH, start: 7}
            gas: {unit: mol, start: 0}
            volume: {unit: L, start: 1}
          actions:
            syrup: {unit: L, dose: true, max: 1}
            water: {unit: L, dose: true, max: 1}
            powder: {unit: g, dose: true, max: 1}
            pump: {unit: L/h, max: 1}
          vessel: {volume: volume, capacity: 9, feeds: [syrup, water, pump]}
          reward: total(syrup) + 10 * total(pump)
          balance:
            cells: cells
            feeds: {syrup: {sugar: 400, salt: 30}, water: {}, powder: {sugar: 1}, pump: {sugar: 50}}
          """,
          "jumps.yaml");

  @Test
  void theMassBalanceClosesAcrossEveryJump() {
    var random = new Random(1);
    for (int k = 0; k < CASES; k++) {
      double[] x = random.doubles(6, 0.5, 5).toArray();
      double[] d = random.doubles(4, 0, 1).toArray();
      double sample = 0.4 * random.nextDouble();
      double[] y = new Jump(sample, d).apply(PROCESS, x, 0).state();

      assertThat(y[5]).isCloseTo(x[5] - sample + d[0] + d[1], within(1e-12));
      double[] brought = {0, 400 * d[0] + d[2], 30 * d[0]};
      for (int i = 0; i < brought.length; i++) {
        assertThat(y[i] * y[5] + x[i] * sample).isCloseTo(x[i] * x[5] + brought[i], within(1e-10));
      }
      assertThat(new double[] {y[3], y[4]}).containsExactly(x[3], x[4]);
    }
  }

  @Test
  void itsDerivativesAgreeWithFiniteDifferences() {
    var random = new Random(2);
    for (int k = 0; k < CASES; k++) {
      double[] x = random.doubles(6, 0.5, 5).toArray();
      double[] d = random.doubles(4, 0, 1).toArray();
      double[] p = random.doubles(6, -1, 1).toArray();
      // Some of these samples would empty the vessel.
      double sample = 2 * random.nextDouble();
      var slopes = new Jump(sample, d).apply(PROCESS, x, 0).pullBack(p);

      DoubleSupplier value = () -> Vectors.dot(p, new Jump(sample, d).apply(PROCESS, x, 0).state());
      FiniteDifferences.assertGradient(slopes.byState(), x, value);
      FiniteDifferences.assertGradient(slopes.byAction(), d, value);
    }
  }

  @Test
  void aBatchsOwnFeedStrengthHoldsFromItsHour() {
    var weaker =
        PROCESS.under(
            Map.of("sugar_in_syrup", new Series(new double[] {0, 30}, new double[] {400, 100})));
    var jump = new Jump(0, new double[] {1, 0, 0, 0});
    double[] empty = {1, 0, 0, 7, 0, 1};
    assertThat(jump.apply(weaker, empty, 24).state()[1]).isEqualTo(200);
    assertThat(jump.apply(weaker, empty, 30).state()[1]).isEqualTo(50);
  }

  @Test
  void aDosesTotalIsTheSumOfItsAmounts() {
    double[][] actions = {{0.25, 0, 0, 0.5}, {0.5, 0, 0, 0}};
    assertThat(PROCESS.reward().value(new double[3][6], actions))
        .isCloseTo(0.75 + 10 * 12, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"-1, 0", "0.004, 0", "0.006, 0.01", "0.05, 0.05", "1, 0.2"})
  void aDoseIsNothingOrAtLeastItsSmallestSize(double wanted, double given) {
    assertThat(DosedToy.process().admissible(0, new double[] {wanted}, null))
        .containsExactly(given);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{bolus: {sugar: 200}} | {} | this dose has no place in the balance",
        "sample: 0.02 | sample: 20 | less than the 1 L that the vessel starts with",
        "unit: L, dose | unit: mL, dose | Give it in L,",
        "unit: L, dose | unit: L/h, dose | Give it in L,",
        "max: 0.2 | max: 0.2, max_rise: 1 | has no ramp",
        "volume: 0 | volume: bolus | Take it out of the equation",
      })
  void aWrongDoseOrSampleIsRefusedAtItsLine(String was, String now, String message) {
    assertThatThrownBy(() -> DosedToy.process(was, now))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("dosed.yaml line")
        .hasMessageContaining(message);
  }
}
