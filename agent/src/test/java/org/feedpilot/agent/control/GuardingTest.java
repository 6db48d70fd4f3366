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
    var reactor = new ControllerFixture(mode, "guard: {max_volume: 1.1}").runTo(0);
    if (mode == ADVISORY) {
      reactor.order(new Order.Accept(1));
    }

    reactor.runTo(15);

    assertThat(reactor.volume).isBetween(1.07, 1.1);
    assertThat(reactor.writes()).anyMatch(write -> write.guarded().changedBy(GuardRule.VOLUME));
    assertThat(reactor.alarms()).contains("full HIGH");
  }

  @Test
  void aPumpThatRunsFastIsCutBetweenDecisions() {
    var reactor = new ControllerFixture(MANUAL, "guard: {max_volume: 1.15}").runTo(1);
    reactor.order(new Order.SetFeed(Map.of("feed", 0.1)));
    reactor.delivery = 2;

    assertThat(reactor.runTo(1.9).volume).isLessThan(1.15);
  }

  @Test
  void nearCapacityOneHighReadingStopsTheFeedThoughTheEstimatorRejectsIt() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.9);
    reactor.shows.put("volume", 2.0);

    reactor.runTo(3);

    assertThat(reactor.estimate(2)).isLessThan(1.2);
    assertThat(reactor.setpoint).isZero();
  }

  @Test
  void farFromCapacityOneHighReadingChangesNothing() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.9);
    reactor.shows.put("volume", 1.7);

    assertThat(reactor.runTo(3).last().guarded().changes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"NaN, true", "1.0, true", "NaN, false", "1.0, false"})
  void aDeadOrStuckVolumeSensorHidesNoFeed(double shown, boolean withPolicy) {
    var reactor =
        new ControllerFixture(MANUAL, "{guard: {max_volume: 1.3}, sensors: {coast_hours: 99}}");
    reactor.policy = withPolicy ? TankProcess.POLICY : null;
    reactor.runTo(0).shows.put("volume", shown);
    reactor.order(new Order.SetFeed(Map.of("feed", 0.05)));

    assertThat(reactor.runTo(19).volume).isBetween(1.2, 1.3 + 1e-9);
  }

  @Test
  void withoutAnEstimateAGaugeThatDropsToZeroAndSticksHidesNoFeed() {
    var reactor = new ControllerFixture(MANUAL, "guard: {max_volume: 1.3}");
    reactor.policy = null;
    reactor.runTo(0).order(new Order.SetFeed(Map.of("feed", 0.05)));
    reactor.runTo(2).shows.put("volume", 0.0);

    assertThat(reactor.runTo(19).volume).isBetween(1.2, 1.3 + 1e-9);
  }

  @Test
  void withoutAnEstimateASpikeStopsTheFeedOnlyWhileItLasts() {
    var reactor = new ControllerFixture(MANUAL);
    reactor.policy = null;
    reactor.runTo(2.9).shows.put("volume", 2.0);
    assertThat(reactor.runTo(3).setpoint).isZero();

    reactor.shows.clear();
    assertThat(reactor.runTo(5).setpoint).isEqualTo(0.02);
  }

  @Test
  void aVolumeSensorThatStaysLostStopsTheFeed() {
    var reactor = new ControllerFixture(MANUAL).runTo(1);
    reactor.shows.put("volume", Double.NaN);

    assertThat(reactor.runTo(2.9).setpoint).isEqualTo(0.02);
    assertThat(reactor.runTo(3.1).setpoint).isZero();
    assertThat(reactor.last().guarded().changedBy(GuardRule.UNPROTECTED)).isTrue();
  }

  @Test
  void aBatchGetsNoMoreThanItsTotal() {
    var reactor = new ControllerFixture(AUTOMATIC, "guard: {max_total: {feed: 0.07}}").runTo(8);

    assertThat(reactor.volume).isCloseTo(1.07, within(1e-9));
  }

  @Test
  void anInterlockStopsTheFeedBetweenDecisionsAndSaysWhy() {
    var reactor = new ControllerFixture(AUTOMATIC, INTERLOCK).runTo(2.2);
    reactor.shows.put("sugar", 21.0);

    reactor.runTo(2.2);
    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.last().fields(TankProcess.PROCESS).get("guard").toString())
        .contains("interlock");
    assertThat(reactor.alarms()).containsExactly("interlock:sugar HIGH");

    reactor.shows.clear();
    assertThat(reactor.runTo(2.3).setpoint).as("a cut stands for a while").isZero();
    assertThat(reactor.runTo(2.5).setpoint).isPositive();
  }

  @Test
  void anInterlockWithoutItsReadingTripsAndRaisesOneAlarm() {
    var reactor = new ControllerFixture(AUTOMATIC, INTERLOCK).runTo(2.2);
    reactor.shows.put("sugar", Double.NaN);
    reactor.receive(new Signal.TagTrouble("BR1.Sensors.sugar", "unknown node"));

    reactor.runTo(3);

    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.alarms()).containsExactly("sensor:sugar HIGH");
  }

  @Test
  void anInterlockRaisesNoAlarmJustBecauseABatchBegins() {
    var reactor =
        new ControllerFixture(AUTOMATIC, "{alarms: {delay_seconds: 3}, " + INTERLOCK + "}");
    reactor.receive(new Signal.BatchStatus("b1", BatchState.RUNNING, 0));
    assertThat(reactor.setpoint).isZero();

    assertThat(reactor.runTo(0.5).setpoint).isPositive();
    assertThat(reactor.all(Effect.Alarmed.class)).isEmpty();
  }

  @Test
  void theGuardNeverRaisesAnAcceptedFeedAgain() {
    var reactor = new ControllerFixture(ADVISORY, INTERLOCK).runTo(1);
    reactor.order(new Order.Accept(reactor.last().sequence()));
    reactor.shows.put("sugar", 21.0);
    reactor.frame();
    reactor.shows.clear();

    assertThat(reactor.runTo(4).setpoint).isZero();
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
    var reactor = new ControllerFixture(AUTOMATIC, "{}", process).runTo(3);
    assertThat(reactor.setpoint).isCloseTo(0.02, within(5e-4));

    reactor.order(new Order.SetMode(FALLBACK));
    assertThat(reactor.setpoint).isZero();
  }
}
