package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.MANUAL;

import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The tank takes 0.02 L/h, so a total of 0.3 L lasts for 15 of its 20 hours. */
class TotalsTest {
  private static final String TOTAL = "guard: {max_total: {feed: 0.3}}";

  static Stream<Named<DoubleUnaryOperator>> clocks() {
    return Stream.of(
        Named.of("0 for a moment", hours -> hours < 10.3 ? 0 : hours),
        Named.of("reset, and running on", hours -> hours - 10),
        Named.of("an hour back", hours -> hours - 1),
        Named.of("far ahead for a moment", hours -> hours < 10.3 ? 19 : hours),
        Named.of("far ahead for a while", hours -> hours < 12 ? hours + 7 : hours),
        Named.of("frozen for a while", hours -> hours < 13 ? 10 : hours),
        Named.of("frozen, and then behind", hours -> Math.max(10, hours - 3)),
        Named.of("frozen for good", hours -> 10));
  }

  @ParameterizedTest
  @MethodSource("clocks")
  void noClockRaisesOrLowersWhatMayBeFed(DoubleUnaryOperator clock) {
    var reactor = new ControllerFixture(AUTOMATIC, TOTAL).runTo(10);
    reactor.receive(new Signal.LinkUp("plant"));
    reactor.clock = clock;

    assertThat(reactor.runTo(19).volume).isBetween(1.28, 1.305);
    assertThat(reactor.all(Effect.Finished.class)).isEmpty();
  }

  @Test
  void aClockThatWasResetIsFollowedAtAnOffset() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(10);
    reactor.clock = hours -> hours - 10;

    assertThat(reactor.runTo(12).status().hours()).isCloseTo(12, within(0.15));
    assertThat(reactor.alarms()).containsExactly("clock MEDIUM");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anIdThatFlickersLosesNoTotal(boolean withItsClock) {
    var reactor = new ControllerFixture(AUTOMATIC, TOTAL).runTo(3);
    reactor.volume += 0.1;
    reactor.order(new Order.SetTotal(Map.of("feed", 0.16)));

    reactor.receive(new Signal.BatchStatus("?", BatchState.RUNNING, withItsClock ? 0 : 3));

    assertThat(reactor.runTo(19).volume).isBetween(1.28, 1.301);
  }

  /** A frame each second, with a clock that counts whole minutes. */
  private static void inRealTime(ControllerFixture reactor, double from, int seconds) {
    for (int second = 0; second < seconds; second++) {
      double hours = from + second / 3600.0;
      reactor.receive(
          Signal.Reading.of("volume", 1 + 0.015 * hours),
          new Signal.BatchStatus("b1", BatchState.RUNNING, Math.floor(60 * hours) / 60));
    }
  }

  @Test
  void inRealTimeNeitherARestartNorOneWrongTimeInventsFeed() {
    var reactor = new ControllerFixture(AUTOMATIC);
    reactor.policy = null;
    inRealTime(reactor, 0, 600);
    reactor.handle(new Event.Restart(ControllerSettings.parse("{}", TankProcess.PROCESS), true));
    inRealTime(reactor, 3.016, 900);
    reactor.receive(new Signal.BatchStatus("b1", BatchState.RUNNING, 4.2));
    inRealTime(reactor, 3.267, 900);

    assertThat(reactor.status().hours()).isCloseTo(3.5, within(0.02));
    assertThat(reactor.status().fedAtMost()[0]).isCloseTo(0.015 * 3.5, within(0.001));
    assertThat(reactor.alarms()).isEmpty();
  }

  @Test
  void aNewBatchWhoseClockIsResetLastStartsAtZeroWithNothingFed() {
    var reactor = new ControllerFixture(AUTOMATIC, TOTAL).runTo(16);
    reactor.batch = "b2";
    reactor.frame();
    reactor.tenths = 0;

    assertThat(reactor.runTo(1).status().hours()).isOne();
    assertThat(reactor.status().fedAtMost()[0]).isLessThan(0.05);
  }

  @Test
  void norDoesAClockThatIsResetJustAsTheIdComesBack() {
    var reactor = new ControllerFixture(AUTOMATIC, TOTAL).runTo(10);
    reactor.batch = "?";
    reactor.runTo(10.3).batch = "b1";
    reactor.frame();
    reactor.shows.put("product", 11.0);
    reactor.clock = hours -> hours - 10.3;

    assertThat(reactor.runTo(19).volume).isBetween(1.28, 1.301);
  }

  @Test
  void anEndThatIsTakenBackLosesNoTotal() {
    var reactor = new ControllerFixture(AUTOMATIC, TOTAL).runTo(10);

    reactor.receive(new Signal.BatchStatus("b1", BatchState.COMPLETE, 10));

    assertThat(reactor.runTo(19).volume).isBetween(1.28, 1.301);
  }

  @Test
  void anOperatorsTotalGoesToTheHoursInWhichTheMeterWasWrong() {
    var reactor = new ControllerFixture(MANUAL).runTo(2);
    reactor.shows.put("feed", 0.0);
    reactor.shows.put("sugar", Double.NaN);
    reactor.runTo(5);
    assertThat(reactor.estimate(0)).isLessThan(5);

    assertThat(reactor.order(new Order.SetTotal(Map.of("feed", 9.0))))
        .contains("cannot have given");
    assertThat(reactor.order(new Order.SetTotal(Map.of("feed", 0.1)))).isEmpty();

    assertThat(reactor.status().fed()[0]).isEqualTo(0.1);
    assertThat(reactor.last().corrected().get("feed").interpolated(2))
        .isCloseTo(0.04, within(1e-9));
    assertThat(reactor.estimate(0)).isCloseTo(10, within(0.5));
  }

  @Test
  void anOperatorCanGiveBackWhatAWeakPumpNeverDelivered() {
    var reactor = new ControllerFixture(MANUAL, "guard: {max_total: {feed: 0.1}}").runTo(0);
    reactor.delivery = 0.5;
    assertThat(reactor.runTo(6).setpoint).isZero();

    reactor.order(new Order.SetTotal(Map.of("feed", 0.05)));

    assertThat(reactor.runTo(6.5).setpoint).isEqualTo(0.02);
  }

  @Test
  void aGaugeThatReadsEverLowerHidesNoFeedButAStatedOutflowMakesRoom() {
    assertThat(volumeUnderAFallingGauge("{max_volume: 1.2}")).isBetween(1.19, 1.21);
    assertThat(volumeUnderAFallingGauge("{max_volume: 1.2, max_outflow: 0.01}"))
        .isGreaterThan(1.35);
  }

  private static double volumeUnderAFallingGauge(String guard) {
    var reactor = new ControllerFixture(MANUAL, "guard: " + guard);
    reactor.policy = null;
    for (int tenth = 0; tenth <= 190; tenth++) {
      reactor.shows.put("volume", 1 - 0.0005 * tenth);
      reactor.runTo(tenth / 10.0);
    }
    return reactor.volume;
  }

  @Test
  void aVerifiedVolumeOutranksAGaugeThatSticksHighUntilItIsVoided() {
    var reactor = new ControllerFixture(MANUAL).runTo(2);
    reactor.shows.put("volume", 2.0);
    assertThat(reactor.runTo(3).setpoint).isZero();

    reactor.order(new Order.Assay("volume", 1.04, 3, true));
    assertThat(reactor.runTo(4).setpoint).isEqualTo(0.02);

    reactor.order(new Order.VoidAssay("volume", 3));
    assertThat(reactor.runTo(4.2).setpoint).isZero();
  }
}
