package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.ADVISORY;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.FALLBACK;
import static org.feedpilot.agent.control.Mode.MANUAL;

import java.util.Map;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class GuardingTest {
  private static final String INTERLOCK =
      "guard: {interlocks: [{reading: sugar, above: 20, stop: feed}]}";

  @ParameterizedTest
  @EnumSource(Mode.class)
  void noModeOverflowsTheVessel(Mode mode) {
    var bench = new ControllerFixture(mode, "guard: {max_volume: 1.1}").runTo(0);
    if (mode == ADVISORY) {
      bench.order(new Order.Accept(1));
    }

    bench.runTo(15);

    assertThat(bench.volume).isBetween(1.07, 1.1);
    assertThat(bench.writes()).anyMatch(write -> write.verdict().changedBy(GuardRule.VOLUME));
    assertThat(bench.alarms()).contains("full HIGH");
  }

  @Test
  void aPumpThatRunsFastIsCutBetweenDecisions() {
    var bench = new ControllerFixture(MANUAL, "guard: {max_volume: 1.15}").runTo(1);
    bench.order(new Order.SetFeed(Map.of("feed", 0.1)));
    bench.delivery = 2;

    assertThat(bench.runTo(1.9).volume).isLessThan(1.15);
  }

  @Test
  void nearCapacityOneHighReadingStopsTheFeedThoughTheEstimatorDoubtsIt() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.9);
    bench.shows.put("volume", 2.0);

    bench.runTo(3);

    assertThat(bench.estimate(2)).isLessThan(1.2);
    assertThat(bench.setpoint).isZero();
  }

  @Test
  void farFromCapacityOneHighReadingChangesNothing() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.9);
    bench.shows.put("volume", 1.7);

    assertThat(bench.runTo(3).last().verdict().changes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"NaN, true", "1.0, true", "NaN, false", "1.0, false"})
  void aDeadOrStuckVolumeSensorHidesNoFeed(double shown, boolean withPolicy) {
    var bench =
        new ControllerFixture(MANUAL, "{guard: {max_volume: 1.3}, sensors: {coast_hours: 99}}");
    bench.policy = withPolicy ? TankProcess.POLICY : null;
    bench.runTo(0).shows.put("volume", shown);
    bench.order(new Order.SetFeed(Map.of("feed", 0.05)));

    assertThat(bench.runTo(19).volume).isBetween(1.2, 1.3 + 1e-9);
  }

  @Test
  void withoutAnEstimateAGaugeThatDropsToZeroAndSticksHidesNoFeed() {
    var bench = new ControllerFixture(MANUAL, "guard: {max_volume: 1.3}");
    bench.policy = null;
    bench.runTo(0).order(new Order.SetFeed(Map.of("feed", 0.05)));
    bench.runTo(2).shows.put("volume", 0.0);

    assertThat(bench.runTo(19).volume).isBetween(1.2, 1.3 + 1e-9);
  }

  @Test
  void withoutAnEstimateASpikeStopsTheFeedOnlyWhileItLasts() {
    var bench = new ControllerFixture(MANUAL);
    bench.policy = null;
    bench.runTo(2.9).shows.put("volume", 2.0);
    assertThat(bench.runTo(3).setpoint).isZero();

    bench.shows.clear();
    assertThat(bench.runTo(5).setpoint).isEqualTo(0.02);
  }

  @Test
  void aVolumeSensorThatStaysLostStopsTheFeed() {
    var bench = new ControllerFixture(MANUAL).runTo(1);
    bench.shows.put("volume", Double.NaN);

    assertThat(bench.runTo(2.9).setpoint).isEqualTo(0.02);
    assertThat(bench.runTo(3.1).setpoint).isZero();
    assertThat(bench.last().verdict().changedBy(GuardRule.UNPROTECTED)).isTrue();
  }

  @Test
  void aBatchGetsNoMoreThanItsTotal() {
    var bench = new ControllerFixture(AUTOMATIC, "guard: {max_total: {feed: 0.07}}").runTo(8);

    assertThat(bench.volume).isCloseTo(1.07, within(1e-9));
  }

  @Test
  void anInterlockStopsTheFeedBetweenDecisionsAndSaysWhy() {
    var bench = new ControllerFixture(AUTOMATIC, INTERLOCK).runTo(2.2);
    bench.shows.put("sugar", 21.0);

    bench.runTo(2.2);
    assertThat(bench.setpoint).isZero();
    assertThat(bench.last().fields(TankProcess.PROCESS).get("guard").toString())
        .contains("interlock");
    assertThat(bench.alarms()).containsExactly("interlock:sugar HIGH");

    bench.shows.clear();
    assertThat(bench.runTo(2.3).setpoint).as("a cut stands for a while").isZero();
    assertThat(bench.runTo(2.5).setpoint).isPositive();
  }

  @Test
  void anInterlockWithoutItsReadingTripsAndRaisesOneAlarm() {
    var bench = new ControllerFixture(AUTOMATIC, INTERLOCK).runTo(2.2);
    bench.shows.put("sugar", Double.NaN);
    bench.hear(new Signal.TagTrouble("BR1.Sensors.sugar", "unknown node"));

    bench.runTo(3);

    assertThat(bench.setpoint).isZero();
    assertThat(bench.alarms()).containsExactly("sensor:sugar HIGH");
  }

  @Test
  void anInterlockRaisesNoAlarmJustBecauseABatchBegins() {
    var bench = new ControllerFixture(AUTOMATIC, "{alarms: {delay_seconds: 3}, " + INTERLOCK + "}");
    bench.hear(new Signal.BatchStatus("b1", BatchState.RUNNING, 0));
    assertThat(bench.setpoint).isZero();

    assertThat(bench.runTo(0.5).setpoint).isPositive();
    assertThat(bench.all(Effect.Alarmed.class)).isEmpty();
  }

  @Test
  void theGuardNeverRaisesAnAcceptedFeedAgain() {
    var bench = new ControllerFixture(ADVISORY, INTERLOCK).runTo(1);
    bench.order(new Order.Accept(bench.last().sequence()));
    bench.shows.put("sugar", 21.0);
    bench.frame();
    bench.shows.clear();

    assertThat(bench.runTo(4).setpoint).isZero();
  }

  @Test
  void aBatchThatOverrunsItsGridIsNotFed() {
    assertThat(new ControllerFixture(AUTOMATIC).runTo(20.5).setpoint).isZero();
  }

  @Test
  void aProcessNeedsNoVesselAndNoRecipe() {
    var process =
        ControllerFixture.tankWith(
            ", recipe: 0.015}\nvessel: {volume: volume, capacity: 2, feeds: [feed]}", "}");
    var bench = new ControllerFixture(AUTOMATIC, "{}", process).runTo(3);
    assertThat(bench.setpoint).isCloseTo(0.02, within(5e-4));

    bench.order(new Order.SetMode(FALLBACK));
    assertThat(bench.setpoint).isZero();
  }
}
