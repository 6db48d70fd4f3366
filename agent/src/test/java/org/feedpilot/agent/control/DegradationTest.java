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

class DegradationTest {
  @ParameterizedTest
  @CsvSource({"recipe, 0.015", "hold, 0.02", "stop, 0"})
  void aLostSensorIsCoastedOnAndThenGivesWayToTheFallback(String fallback, double feed) {
    var reactor = new ControllerFixture(AUTOMATIC, "fallback: " + fallback).runTo(3);
    reactor.shows.put("sugar", Double.NaN);

    reactor.runTo(4.9);
    assertThat(reactor.mode()).isEqualTo(AUTOMATIC);
    assertThat(reactor.alarms()).containsExactly("sensor:sugar MEDIUM");

    reactor.runTo(5.5);
    assertThat(reactor.mode()).isEqualTo(FALLBACK);
    assertThat(reactor.setpoint).isCloseTo(feed, within(2e-4));
    assertThat(reactor.alarms()).containsExactly("sensor:sugar HIGH");

    reactor.shows.clear();
    assertThat(reactor.runTo(6).mode()).isEqualTo(AUTOMATIC);
  }

  @Test
  void aSilentSensorIsLostButAConfirmedOneIsNot() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(1);
    for (int hour = 2; hour <= 8; hour++) {
      reactor.receive(
          new Signal.Confirmed("sugar", 10),
          Signal.Reading.of("volume", 1 + 0.02 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }

    assertThat(reactor.alarms()).containsExactly("sensor:product HIGH");
  }

  @Test
  void anOptionalSensorOrALabValueNeverCausesAFallback() {
    var reactor = new ControllerFixture(AUTOMATIC, "sensors: {optional: [product]}").runTo(1);
    reactor.shows.put("product", Double.NaN);

    assertThat(reactor.runTo(9).mode()).isEqualTo(AUTOMATIC);
    assertThat(reactor.alarms()).containsExactly("sensor:product LOW");
  }

  @Test
  void aSilentPlantStopsTheHeartbeatAndTheFeedWithOneAlarm() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.3);
    reactor.receive(new Signal.LinkDown("plant", "connection refused"));

    assertThat(reactor.heartbeatAfter(50)).isTrue();
    assertThat(reactor.heartbeatAfter(20)).isFalse();
    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.alarms()).containsExactly("link:plant HIGH");

    reactor.receive(new Signal.LinkUp("plant"));
    assertThat(reactor.setpoint).as("nothing is sent for a time that has passed").isZero();
    assertThat(reactor.runTo(2.9).setpoint).isCloseTo(0.02, within(1e-3));
    assertThat(reactor.heartbeatAfter(1)).isTrue();
  }

  @Test
  void theSetpointIsRenewedWhenALinkReturns() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.3);
    reactor.receive(new Signal.LinkUp("plant"));

    assertThat(reactor.runTo(2.4).last().reason()).isEqualTo("link restored");
  }

  @Test
  void aWeakPumpIsEstimatedFromWhatItDeliversAndRaisesAnAlarm() {
    var reactor = new ControllerFixture(MANUAL).runTo(1);
    reactor.shows.put("sugar", Double.NaN);
    reactor.delivery = 0.5;

    reactor.runTo(5);

    assertThat(reactor.estimate(0)).isCloseTo(6, within(0.4));
    assertThat(reactor.status().fed()[0]).isCloseTo(0.06, within(1e-9));
    assertThat(reactor.alarms()).contains("pump:feed MEDIUM");
  }

  @Test
  void aSpikeIsSetAsideAndAChangeThatPersistsIsAccepted() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(3.9);
    reactor.shows.put("sugar", 2.0);
    assertThat(reactor.runTo(4).setpoint).isCloseTo(0.02, within(1e-3));
    reactor.shows.clear();

    reactor.runTo(6).sugar = 4;
    reactor.runTo(8);

    assertThat(reactor.estimate(0)).isCloseTo(reactor.sugar, within(0.5));
    assertThat(reactor.setpoint).isGreaterThan(0.03);
  }

  @Test
  void aStuckSensorRaisesAnAlarm() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2);
    for (int hour = 3; hour <= 12; hour++) {
      reactor.receive(
          Signal.Reading.of("sugar", 10),
          new Signal.Confirmed("product", 3),
          Signal.Reading.of("volume", 1 + 0.02 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }

    assertThat(reactor.alarms()).containsExactly("doubt:product LOW");
  }

  @Test
  void leavingTheTrainedRegionIsAWarningAndPassingALimitAnAlarm() {
    var reactor = new ControllerFixture(MANUAL).runTo(1);
    reactor.order(new Order.SetFeed(Map.of("feed", 0.06)));

    assertThat(reactor.runTo(4).alarms()).containsExactly("region LOW");
    assertThat(reactor.runTo(8).alarms()).containsExactly("limit MEDIUM");
  }

  @Test
  void anAgentThatCannotRecordLeavesAutomaticModeAndTakesNoOrders() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(1);
    reactor.handle(new Event.AgentFault(Optional.of("The disk is full.")));

    assertThat(reactor.order(new Order.SetMode(AUTOMATIC))).isEqualTo("The disk is full.");
    assertThat(reactor.heartbeatAfter(1)).isFalse();

    reactor.handle(new Event.AgentFault(Optional.empty()));
    assertThat(reactor.runTo(3).writes()).hasSize(2);
    assertThat(reactor.alarms()).containsExactly("agent HIGH");
    assertThat(reactor.order(new Order.SetMode(AUTOMATIC))).isEmpty();
    assertThat(reactor.alarms()).isEmpty();
  }

  @Test
  void aFrozenBatchClockStopsTheHeartbeatAndTheFeedUntilItMoves() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.3);
    for (int second = 0; second < 1790; second++) {
      reactor.frame();
    }
    assertThat(reactor.heartbeatAfter(20)).isTrue();

    reactor.frame();
    assertThat(reactor.heartbeatAfter(1)).isFalse();
    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.alarms()).containsExactly("clock HIGH");

    assertThat(reactor.runTo(2.9).setpoint).isCloseTo(0.02, within(1e-3));
    assertThat(reactor.heartbeatAfter(1)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"COMPLETE, REFUSED, false", "ABORTED, UNKNOWN, false", "ABORTED, ACCEPTED, true"})
  void aFinalStopThatIsNotTakenEndsTheHeartbeat(
      BatchState end, Signal.Outcome outcome, boolean beats) {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.3);
    reactor.state = end;
    reactor.frame();

    reactor.receive(new Signal.Written(reactor.last().sequence(), outcome, "no"));

    assertThat(reactor.heartbeatAfter(1)).isEqualTo(beats);
    assertThat(reactor.alarms().contains("writes HIGH")).isEqualTo(!beats);
  }

  @Test
  void aBatchThatEndsOnAHoldsRefusedStopEndsTheHeartbeat() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.3);
    reactor.state = BatchState.HELD;
    reactor.frame();
    reactor.receive(new Signal.Written(reactor.last().sequence(), Signal.Outcome.REFUSED, "no"));

    reactor.state = BatchState.ABORTED;
    reactor.frame();

    assertThat(reactor.heartbeatAfter(1)).isFalse();
    assertThat(reactor.alarms()).containsExactly("writes HIGH");
  }

  @ParameterizedTest
  @CsvSource({"true, 0.08", "false, 0.015"})
  void aReadBackExpiresOnlyIfItStopsComing(boolean repeated, double flow) {
    var reactor = new ControllerFixture(Mode.ADVISORY);
    reactor.setpoint = 0.08;
    reactor.runTo(1);
    for (int hour = 2; hour <= 5; hour++) {
      reactor.receive(
          repeated ? new Signal.ReadBack("feed", 0.08) : new Signal.PlantHeartbeat(hour),
          Signal.Reading.of("volume", 1 + 0.08 * hour),
          new Signal.BatchStatus("b1", BatchState.RUNNING, hour));
    }
    assertThat(reactor.status().fed()[0]).isCloseTo(3 * 0.08 + 2 * flow, within(1e-9));

    reactor.order(new Order.SetMode(MANUAL));
    assertThat(reactor.last().guarded().wanted()[0]).isEqualTo(repeated ? 0.08 : 0);
  }
}
