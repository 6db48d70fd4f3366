package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.FALLBACK;
import static org.feedpilot.agent.control.Mode.MANUAL;

import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeclineTest {
  @ParameterizedTest
  @CsvSource({"recipe, 0.015", "hold, 0.02", "stop, 0"})
  void aLostSensorIsCoastedOnAndThenGivesWayToTheFallback(String fallback, double feed) {
    var bench = new ControllerFixture(AUTOMATIC, "fallback: " + fallback).runTo(3);
    bench.shows.put("sugar", Double.NaN);

    bench.runTo(4.9);
    assertThat(bench.mode()).isEqualTo(AUTOMATIC);
    assertThat(bench.alarms()).containsExactly("sensor:sugar MEDIUM");

    bench.runTo(5.5);
    assertThat(bench.mode()).isEqualTo(FALLBACK);
    assertThat(bench.setpoint).isCloseTo(feed, within(2e-4));
    assertThat(bench.alarms()).containsExactly("sensor:sugar HIGH");

    bench.shows.clear();
    assertThat(bench.runTo(6).mode()).isEqualTo(AUTOMATIC);
  }

  @Test
  void aSilentSensorIsLostButAConfirmedOneIsNot() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(1);
    for (int hour = 2; hour <= 8; hour++) {
      bench.hear(
          new Signal.Confirmed("sugar", 10),
          Signal.Reading.of("volume", 1 + 0.02 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }

    assertThat(bench.alarms()).containsExactly("sensor:product HIGH");
  }

  @Test
  void anOptionalSensorOrALabValueNeverCausesAFallback() {
    var bench = new ControllerFixture(AUTOMATIC, "sensors: {optional: [product]}").runTo(1);
    bench.shows.put("product", Double.NaN);

    assertThat(bench.runTo(9).mode()).isEqualTo(AUTOMATIC);
    assertThat(bench.alarms()).containsExactly("sensor:product LOW");
  }

  @Test
  void aSilentPlantStopsTheHeartbeatAndTheFeedWithOneAlarm() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.3);
    bench.hear(new Signal.LinkDown("plant", "connection refused"));

    assertThat(bench.beatsAfter(50)).isTrue();
    assertThat(bench.beatsAfter(20)).isFalse();
    assertThat(bench.setpoint).isZero();
    assertThat(bench.alarms()).containsExactly("link:plant HIGH");

    bench.hear(new Signal.LinkUp("plant"));
    assertThat(bench.setpoint).as("nothing is sent for a time that has passed").isZero();
    assertThat(bench.runTo(2.9).setpoint).isCloseTo(0.02, within(1e-3));
    assertThat(bench.beatsAfter(1)).isTrue();
  }

  @Test
  void theSetpointIsRenewedWhenALinkReturns() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.3);
    bench.hear(new Signal.LinkUp("plant"));

    assertThat(bench.runTo(2.4).last().reason()).isEqualTo("link restored");
  }

  @Test
  void aWeakPumpIsEstimatedFromWhatItDeliversAndRaisesAnAlarm() {
    var bench = new ControllerFixture(MANUAL).runTo(1);
    bench.shows.put("sugar", Double.NaN);
    bench.delivery = 0.5;

    bench.runTo(5);

    assertThat(bench.estimate(0)).isCloseTo(6, within(0.4));
    assertThat(bench.status().fed()[0]).isCloseTo(0.06, within(1e-9));
    assertThat(bench.alarms()).contains("pump:feed MEDIUM");
  }

  @Test
  void aSpikeIsSetAsideAndAChangeThatPersistsIsBelieved() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(3.9);
    bench.shows.put("sugar", 2.0);
    assertThat(bench.runTo(4).setpoint).isCloseTo(0.02, within(1e-3));
    bench.shows.clear();

    bench.runTo(6).sugar = 4;
    bench.runTo(8);

    assertThat(bench.estimate(0)).isCloseTo(bench.sugar, within(0.5));
    assertThat(bench.setpoint).isGreaterThan(0.03);
  }

  @Test
  void aStuckSensorIsDoubted() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2);
    for (int hour = 3; hour <= 12; hour++) {
      bench.hear(
          Signal.Reading.of("sugar", 10),
          new Signal.Confirmed("product", 3),
          Signal.Reading.of("volume", 1 + 0.02 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }

    assertThat(bench.alarms()).containsExactly("doubt:product LOW");
  }

  @Test
  void leavingTheTrainedRegionIsAWarningAndPassingALimitAnAlarm() {
    var bench = new ControllerFixture(MANUAL).runTo(1);
    bench.order(new Order.SetFeed(Map.of("feed", 0.06)));

    assertThat(bench.runTo(4).alarms()).containsExactly("region LOW");
    assertThat(bench.runTo(8).alarms()).containsExactly("limit MEDIUM");
  }

  @Test
  void anAgentThatCannotRecordLeavesAutomaticModeAndTakesNoOrders() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(1);
    bench.handle(new Event.Trouble(Optional.of("The disk is full.")));

    assertThat(bench.order(new Order.SetMode(AUTOMATIC))).isEqualTo("The disk is full.");
    assertThat(bench.beatsAfter(1)).isFalse();

    bench.handle(new Event.Trouble(Optional.empty()));
    assertThat(bench.runTo(3).writes()).hasSize(2);
    assertThat(bench.alarms()).containsExactly("agent HIGH");
    assertThat(bench.order(new Order.SetMode(AUTOMATIC))).isEmpty();
    assertThat(bench.alarms()).isEmpty();
  }

  @Test
  void aFrozenBatchClockStopsTheHeartbeatAndTheFeedUntilItMoves() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.3);
    for (int second = 0; second < 1790; second++) {
      bench.frame();
    }
    assertThat(bench.beatsAfter(20)).isTrue();

    bench.frame();
    assertThat(bench.beatsAfter(1)).isFalse();
    assertThat(bench.setpoint).isZero();
    assertThat(bench.alarms()).containsExactly("clock HIGH");

    assertThat(bench.runTo(2.9).setpoint).isCloseTo(0.02, within(1e-3));
    assertThat(bench.beatsAfter(1)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"COMPLETE, REFUSED, false", "ABORTED, UNKNOWN, false", "ABORTED, ACCEPTED, true"})
  void aFinalStopThatIsNotTakenEndsTheHeartbeat(
      BatchState end, Signal.Outcome outcome, boolean beats) {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.3);
    bench.state = end;
    bench.frame();

    bench.hear(new Signal.Written(bench.last().sequence(), outcome, "no"));

    assertThat(bench.beatsAfter(1)).isEqualTo(beats);
    assertThat(bench.alarms().contains("writes HIGH")).isEqualTo(!beats);
  }

  @Test
  void aBatchThatEndsOnAHoldsRefusedStopEndsTheHeartbeat() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.3);
    bench.state = BatchState.HELD;
    bench.frame();
    bench.hear(new Signal.Written(bench.last().sequence(), Signal.Outcome.REFUSED, "no"));

    bench.state = BatchState.ABORTED;
    bench.frame();

    assertThat(bench.beatsAfter(1)).isFalse();
    assertThat(bench.alarms()).containsExactly("writes HIGH");
  }

  @ParameterizedTest
  @CsvSource({"true, 0.08", "false, 0.015"})
  void aReadBackExpiresOnlyIfItStopsComing(boolean repeated, double flow) {
    var bench = new ControllerFixture(Mode.ADVISORY);
    bench.setpoint = 0.08;
    bench.runTo(1);
    for (int hour = 2; hour <= 5; hour++) {
      bench.hear(
          repeated ? new Signal.ReadBack("feed", 0.08) : new Signal.PlantHeartbeat(hour),
          Signal.Reading.of("volume", 1 + 0.08 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }
    assertThat(bench.status().fed()[0]).isCloseTo(3 * 0.08 + 2 * flow, within(1e-9));

    bench.order(new Order.SetMode(MANUAL));
    assertThat(bench.last().verdict().wanted()[0]).isEqualTo(repeated ? 0.08 : 0);
  }
}
