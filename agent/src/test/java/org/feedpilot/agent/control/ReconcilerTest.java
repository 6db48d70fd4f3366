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

class ReconcilerTest {
  private static final String INTERLOCK =
      "guard: {interlocks: [{reading: sugar, above: 20, stop: feed}]}";

  private static ControllerFixture showingItsSetpoint(Mode mode, String settings) {
    var bench = new ControllerFixture(mode, settings);
    bench.showsSetpoint = true;
    return bench;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSetpointThatIsResetIsBackWithinTwoFrames(boolean shown) {
    var bench = new ControllerFixture(MANUAL);
    bench.showsSetpoint = shown;
    bench.runTo(2.2).setpoint = 0;

    assertThat(bench.runTo(2.3).setpoint).isEqualTo(0.02);
    assertThat(bench.mode()).isEqualTo(MANUAL);
    assertThat(bench.beatsAfter(1)).isTrue();
  }

  @Test
  void aPersonAtThePanelIsCorrectedOnceAndThenHasThePump() {
    var bench = showingItsSetpoint(AUTOMATIC, "{}");
    bench.runTo(2.2).setpoint = 0.05;
    assertThat(bench.runTo(2.4).alarms()).containsExactly("override MEDIUM");

    bench.setpoint = 0.05;

    assertThat(bench.runTo(3.5).setpoint).isEqualTo(0.05);
    assertThat(bench.alarms()).contains("override HIGH");
    assertThat(bench.mode()).isEqualTo(ADVISORY);
    assertThat(bench.beatsAfter(1)).isFalse();
  }

  @Test
  void anInterlocksStopThatIsLostIsSentAgain() {
    var bench = showingItsSetpoint(AUTOMATIC, INTERLOCK);
    bench.runTo(2.1).shows.put("sugar", 21.0);
    bench.runTo(2.3).setpoint = 0.015;

    assertThat(bench.runTo(2.4).setpoint).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void afterAGapTheSetpointIsSentAgainThoughNothingShowsThatItWasLost(boolean automatic) {
    var bench = new ControllerFixture(automatic ? AUTOMATIC : ADVISORY).runTo(2.2);
    if (!automatic) {
      bench.order(new Order.Accept(bench.last().sequence()));
    }
    double setpoint = bench.setpoint;
    int writes = bench.writes().size();

    bench.beatsAfter(6);

    assertThat(bench.runTo(2.5).writes()).hasSize(writes + 1);
    assertThat(bench.setpoint).isEqualTo(setpoint);
  }

  @Test
  void aPumpThatRunsOnAfterAStopEndsTheHeartbeatUntilAnOperatorGoesOn() {
    var bench = showingItsSetpoint(AUTOMATIC, INTERLOCK);
    bench.runTo(2.1).shows.put("sugar", 21.0);
    bench.shows.put("feed", 0.02);
    assertThat(bench.runTo(2.4).beatsAfter(0)).as("it may take a moment").isTrue();

    assertThat(bench.runTo(3).alarms()).contains("pump:feed HIGH");
    assertThat(bench.beatsAfter(1)).isFalse();

    bench.order(new Order.SetMode(AUTOMATIC));
    assertThat(bench.runTo(4).beatsAfter(1)).isTrue();
  }

  @Test
  void soDoesOneThatRunsOnAfterTheBatch() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.1);
    bench.state = BatchState.COMPLETE;
    bench.shows.put("feed", 0.02);

    assertThat(bench.runTo(3).alarms()).containsExactly("pump:feed HIGH");
    assertThat(bench.beatsAfter(0)).as("its meter may only be slow").isTrue();
    assertThat(bench.runTo(9).beatsAfter(1)).isFalse();
  }

  @Test
  void aPumpThatRunsDownSlowlyIsLeftInPeace() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.1);
    bench.state = BatchState.HELD;
    for (int second = 0; second < 40; second++) {
      bench.shows.put("feed", 0.02 * Math.exp(-second / 12.0));
      bench.frame();
    }

    assertThat(bench.mode()).isEqualTo(AUTOMATIC);
  }

  @Test
  void aMeterThatSticksAtZeroRaisesAHighAlarmAndHidesNoFeed() {
    var bench = new ControllerFixture(MANUAL, "guard: {max_total: {feed: 0.1}}").runTo(1);
    bench.shows.put("feed", 0.0);

    assertThat(bench.runTo(3).alarms()).contains("pump:feed HIGH");
    assertThat(bench.runTo(12).volume).isCloseTo(1.1, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {5, -3, 1e300})
  void aFlowThatThePumpCannotDeliverIsNotBelieved(double shown) {
    var bench = new ControllerFixture(MANUAL, "guard: {max_total: {feed: 0.1}}").runTo(1);
    bench.shows.put("feed", shown);

    assertThat(bench.runTo(3).alarms()).containsExactly("pump:feed MEDIUM");
    assertThat(bench.runTo(12).volume).isCloseTo(1.1, within(1e-6));
  }

  @Test
  void aPulsedPumpIsNeitherCountedTwiceNorFought() {
    var bench = new ControllerFixture(MANUAL).runTo(1);
    for (int tenth = 11; tenth <= 50; tenth++) {
      bench.delivery = tenth % 2 * 2;
      bench.runTo(tenth / 10.0);
    }

    assertThat(bench.status().fedAtMost()[0]).isCloseTo(0.1, within(1e-9));
    assertThat(bench.mode()).isEqualTo(MANUAL);
    assertThat(bench.writes().size()).isLessThan(15);
  }
}
