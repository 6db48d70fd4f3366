package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.ADVISORY;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.MANUAL;

import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActuatorMonitorTest {
  private static final String INTERLOCK =
      "guard: {interlocks: [{reading: sugar, above: 20, stop: feed}]}";

  private static ControllerFixture showingItsSetpoint(Mode mode, String settings) {
    var reactor = new ControllerFixture(mode, settings);
    reactor.showsSetpoint = true;
    return reactor;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSetpointThatIsResetIsBackWithinTwoFrames(boolean shown) {
    var reactor = new ControllerFixture(MANUAL);
    reactor.showsSetpoint = shown;
    reactor.runTo(2.2).setpoint = 0;

    assertThat(reactor.runTo(2.3).setpoint).isEqualTo(0.02);
    assertThat(reactor.mode()).isEqualTo(MANUAL);
    assertThat(reactor.heartbeatAfter(1)).isTrue();
  }

  @Test
  void aPersonAtThePanelIsCorrectedOnceAndThenHasThePump() {
    var reactor = showingItsSetpoint(AUTOMATIC, "{}");
    reactor.runTo(2.2).setpoint = 0.05;
    assertThat(reactor.runTo(2.4).alarms()).containsExactly("override MEDIUM");

    reactor.setpoint = 0.05;

    assertThat(reactor.runTo(3.5).setpoint).isEqualTo(0.05);
    assertThat(reactor.alarms()).contains("override HIGH");
    assertThat(reactor.mode()).isEqualTo(ADVISORY);
    assertThat(reactor.heartbeatAfter(1)).isFalse();
  }

  @Test
  void anInterlocksStopThatIsLostIsSentAgain() {
    var reactor = showingItsSetpoint(AUTOMATIC, INTERLOCK);
    reactor.runTo(2.1).shows.put("sugar", 21.0);
    reactor.runTo(2.3).setpoint = 0.015;

    assertThat(reactor.runTo(2.4).setpoint).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void afterAGapTheSetpointIsSentAgainThoughNothingShowsThatItWasLost(boolean automatic) {
    var reactor = new ControllerFixture(automatic ? AUTOMATIC : ADVISORY).runTo(2.2);
    if (!automatic) {
      reactor.order(new Order.Accept(reactor.last().sequence()));
    }
    double setpoint = reactor.setpoint;
    int writes = reactor.writes().size();

    reactor.heartbeatAfter(6);

    assertThat(reactor.runTo(2.5).writes()).hasSize(writes + 1);
    assertThat(reactor.setpoint).isEqualTo(setpoint);
  }

  @Test
  void aPumpThatRunsOnAfterAStopEndsTheHeartbeatUntilAnOperatorGoesOn() {
    var reactor = showingItsSetpoint(AUTOMATIC, INTERLOCK);
    reactor.runTo(2.1).shows.put("sugar", 21.0);
    reactor.shows.put("feed", 0.02);
    assertThat(reactor.runTo(2.4).heartbeatAfter(0)).as("it may take a moment").isTrue();

    assertThat(reactor.runTo(3).alarms()).contains("pump:feed HIGH");
    assertThat(reactor.heartbeatAfter(1)).isFalse();

    reactor.order(new Order.SetMode(AUTOMATIC));
    assertThat(reactor.runTo(4).heartbeatAfter(1)).isTrue();
  }

  @Test
  void soDoesOneThatRunsOnAfterTheBatch() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.1);
    reactor.state = BatchState.COMPLETE;
    reactor.shows.put("feed", 0.02);

    assertThat(reactor.runTo(3).alarms()).containsExactly("pump:feed HIGH");
    assertThat(reactor.heartbeatAfter(0)).as("its meter may only be slow").isTrue();
    assertThat(reactor.runTo(9).heartbeatAfter(1)).isFalse();
  }

  @Test
  void aPumpThatRunsDownSlowlyIsNoFault() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.1);
    reactor.state = BatchState.HELD;
    for (int second = 0; second < 40; second++) {
      reactor.shows.put("feed", 0.02 * Math.exp(-second / 12.0));
      reactor.frame();
    }

    assertThat(reactor.mode()).isEqualTo(AUTOMATIC);
  }

  @Test
  void aMeterThatSticksAtZeroRaisesAHighAlarmAndHidesNoFeed() {
    var reactor = new ControllerFixture(MANUAL, "guard: {max_total: {feed: 0.1}}").runTo(1);
    reactor.shows.put("feed", 0.0);

    assertThat(reactor.runTo(3).alarms()).contains("pump:feed HIGH");
    assertThat(reactor.runTo(12).volume).isCloseTo(1.1, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {5, -3, 1e300})
  void aFlowThatThePumpCannotDeliverIsIgnored(double shown) {
    var reactor = new ControllerFixture(MANUAL, "guard: {max_total: {feed: 0.1}}").runTo(1);
    reactor.shows.put("feed", shown);

    assertThat(reactor.runTo(3).alarms()).containsExactly("pump:feed MEDIUM");
    assertThat(reactor.runTo(12).volume).isCloseTo(1.1, within(1e-6));
  }

  @Test
  void aPulsedPumpIsNeitherCountedTwiceNorCorrected() {
    var reactor = new ControllerFixture(MANUAL).runTo(1);
    for (int tenth = 11; tenth <= 50; tenth++) {
      reactor.delivery = tenth % 2 * 2;
      reactor.runTo(tenth / 10.0);
    }

    assertThat(reactor.status().fedAtMost()[0]).isCloseTo(0.1, within(1e-9));
    assertThat(reactor.mode()).isEqualTo(MANUAL);
    assertThat(reactor.writes().size()).isLessThan(15);
  }
}
