package org.feedpilot.agent.control.totaliser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Action;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each case runs with a reading every second, and with a simulator's one every quarter of an hour.
 */
@Tag("slow")
class TotaliserTest {
  private static final Action FEED =
      new Action(
          "feed",
          "L/h",
          0,
          0.1,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Optional.empty(),
          0);
  private static final double SET = 0.05;

  /** A pump, its counter and the totaliser that reads it. */
  private static final class Rig {
    final Totaliser totaliser = new Totaliser(FEED, 4);
    final Random random = new Random(1);
    final double interval;
    double sd;
    double hours;
    double fed;
    double counted;
    double lowestFlow = Double.POSITIVE_INFINITY;
    double highestFlow;
    DoubleUnaryOperator counter = amount -> 3 + amount;

    Rig(double seconds) {
      interval = seconds / 3600;
    }

    Rig run(double duration, double setpoint, double flow) {
      if (hours == 0) {
        totaliser.read(counter.applyAsDouble(0) + sd * random.nextGaussian());
        totaliser.advance(0, 0, setpoint);
      }
      for (double end = hours + duration - 1e-9; hours < end; hours += interval) {
        fed += flow * interval;
        totaliser.read(counter.applyAsDouble(fed) + sd * random.nextGaussian());
        double amount = totaliser.advance(hours, hours + interval, setpoint);
        assertThat(amount >= 0).isTrue();
        counted += amount;
        lowestFlow = Math.min(lowestFlow, totaliser.flow());
        highestFlow = Math.max(highestFlow, totaliser.flow());
      }
      return this;
    }

    void readings(int count, DoubleUnaryOperator shown) {
      counter = shown;
      run(count * interval, SET, SET);
    }

    void assertCounted(double tolerance) {
      assertThat(counted).isCloseTo(fed, within(tolerance));
    }

    void assertSteady(double flow) {
      assertThat(new double[] {lowestFlow, highestFlow}).containsOnly(flow);
    }
  }

  static Stream<Arguments> rigs() {
    return Stream.of(1.0, 900.0)
        .flatMap(seconds -> Stream.of(0.0, 0.0002, 0.003).map(sd -> Arguments.of(seconds, sd)));
  }

  private static Rig rig(double seconds, double sd) {
    var rig = new Rig(seconds);
    rig.sd = sd;
    return rig;
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void noiseIsNeitherFeedNorFlow(double seconds, double sd) {
    Rig rig = rig(seconds, sd).run(10_000 * seconds / 3600, 0, 0);
    rig.assertCounted(6 * sd + 1e-12);
    rig.assertSteady(0);
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void zeroingAndWrappingLoseNothing(double seconds, double sd) {
    Rig rig = rig(seconds, sd).run(5, SET, SET);
    double zeroedAt = rig.fed;
    rig.counter = amount -> (amount - zeroedAt) % 0.15;
    rig.run(10, SET, SET).assertCounted(0.001 + 10 * sd);
    rig.assertSteady(SET);
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void aBottleChangeWithBumpsLosesNothing(double seconds, double sd) {
    Rig rig = rig(seconds, sd);
    rig.counter = amount -> amount - 0.9;
    rig.run(5, SET, SET);
    rig.readings(1, amount -> amount - 1.5);
    rig.readings(2, amount -> amount - 0.9);
    rig.readings(1, amount -> -0.3);
    rig.readings(seconds > 1 ? 8 : 600, amount -> 0);
    rig.readings(1, amount -> -2.4);
    rig.readings(1, amount -> -1.7);
    rig.counter = amount -> amount - 2.2;
    rig.run(5, SET, SET).assertCounted(0.001 + 10 * sd);
    rig.assertSteady(SET);
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void aWeakPumpIsCountedAsItDelivers(double seconds, double sd) {
    Rig rig = rig(seconds, sd).run(20, SET, 0.6 * SET);
    rig.assertCounted(1e-3 + 6 * sd);
    assertThat(rig.totaliser.flow()).isCloseTo(0.6 * SET, within(0.15 * SET));
    rig.run(2, 0, 0);
    assertThat(rig.totaliser.flow()).isZero();
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void aPumpThatStandsOrRunsOnIsFoundOut(double seconds, double sd) {
    Rig rig = rig(seconds, sd).run(3, SET, SET).run(5, SET, 0);
    assertThat(rig.totaliser.flow()).isZero();
    rig.run(rig.interval, 0.08, 0);
    assertThat(rig.totaliser.flow()).as("a new setpoint does not clear it").isZero();
    rig.run(3, SET, SET).run(3, 0, SET);
    assertThat(rig.totaliser.flow()).isCloseTo(SET, within(0.3 * SET));
    rig.assertCounted(1e-3 + 6 * sd);
  }

  @ParameterizedTest
  @CsvSource({"1, 0.001", "1, 0.01", "900, 0.01"})
  void aCounterWithCoarseStepsShowsASteadyFlow(double seconds, double step) {
    Rig rig = rig(seconds, 0);
    rig.counter = amount -> step * Math.floor(amount / step);
    rig.run(10, SET, SET).assertCounted(1.01 * step);
    rig.assertSteady(SET);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.005, 0.01})
  void aCoarseCounterShowsAPumpThatRunsWhenSetToStand(double step) {
    Rig rig = rig(5, 0);
    rig.counter = amount -> step * Math.floor(amount / step);
    rig.run(2, 0, 0).run(3, 0, SET).assertCounted(1.01 * step);
    assertThat(rig.totaliser.flow()).isCloseTo(SET, within(0.5 * SET));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 900})
  void spikesDoNotAddUp(double seconds) {
    for (int seed = 0; seed < 10; seed++) {
      Rig rig = rig(seconds, 0.0002);
      rig.random.setSeed(seed);
      rig.counter =
          amount -> amount + (rig.random.nextInt(30) == 0 ? 0.02 * rig.random.nextGaussian() : 0);
      rig.run(3000 * rig.interval, 0, 0).assertCounted(seconds > 1 ? 0.06 : 0.005);
    }
  }

  @Test
  void aSlowRefillIsNotOwedAfterwards() {
    Rig rig = rig(1, 0.0002).run(1, SET, SET);
    double start = rig.hours;
    rig.counter = amount -> 3 + amount - Math.min(0.5, 3.6 * (rig.hours - start));
    rig.run(3, SET, SET).assertCounted(0.025);
    assertThat(rig.totaliser.flow()).isCloseTo(SET, within(0.15 * SET));
  }

  @Test
  void whatFlowedUnseenIsCountedWhenTheCounterReturns() {
    Rig rig = rig(1, 0).run(1, SET, SET);
    rig.totaliser.read(rig.counter.applyAsDouble(rig.fed + 0.07));
    assertThat(rig.totaliser.advance(rig.hours, rig.hours + 5, SET)).isCloseTo(0.07, within(1e-6));
  }

  @Test
  void aCounterInTheWrongUnitShowsAnImplausibleFlowAndIsNotCounted() {
    Rig rig = rig(1, 0);
    rig.counter = amount -> 1000 * amount;
    rig.run(1, SET, SET).assertCounted(0.005);
    assertThat(rig.totaliser.flow()).isGreaterThan(10);
  }
}
