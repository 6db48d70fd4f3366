package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.FALLBACK;
import static org.feedpilot.agent.control.Mode.MANUAL;

import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a hold, the end of the plan and a limit do to each action. */
class StoppingTest {
  private static final Bioprocess AERATED =
      ControllerFixture.tankWith("vessel:", "  air: {unit: L/min, max: 2, recipe: 1}\nvessel:");

  private static ControllerFixture aerated(String settings) {
    var reactor = new ControllerFixture(AUTOMATIC, settings, AERATED);
    reactor.policy = null;
    return reactor;
  }

  @ParameterizedTest
  @CsvSource({"'', 1", "air: keep, 1", "air: stop, 0", "air: 1.5, 1.5"})
  void aHoldAndTheEndStopTheFeedAndDoToTheAirWhatTheUserSays(String rule, double air) {
    for (BatchState state : new BatchState[] {BatchState.HELD, BatchState.COMPLETE}) {
      var reactor = aerated("guard: {on_stop: {" + rule + "}}").runTo(2.2);
      reactor.state = state;

      assertThat(reactor.runTo(2.4).last().guarded().values()).containsExactly(0, air);
    }
  }

  @ParameterizedTest
  @CsvSource({"feed: keep, fills the vessel", "air: 3, outside its range"})
  void aStopThatIsNoneIsRefused(String rule, String message) {
    assertThatThrownBy(() -> aerated("guard: {on_stop: {" + rule + "}}"))
        .hasMessageContaining(message);
  }

  @Test
  void aLateHarvestIsAnnouncedAndAlarmedAndAnOperatorCanGoOnFeeding() {
    var reactor = aerated("guard: {max_total: {feed: 0.5}}");
    assertThat(reactor.runTo(19.5).alarms()).containsExactly("harvest LOW");
    assertThat(reactor.runTo(21).alarms()).containsExactly("end HIGH");
    assertThat(reactor.last().guarded().values()).containsExactly(0, 1);

    assertThat(reactor.order(new Order.SetFeed(Map.of("feed", 0.02)))).isEmpty();

    assertThat(reactor.runTo(25).setpoint).isEqualTo(0.02);
    assertThat(reactor.runTo(50).volume).isCloseTo(1.5, within(1e-6));
  }

  @Test
  void aPlantThatGoesIdlePastTheEndStillGetsItsStop() {
    var reactor = aerated("{}").runTo(21);
    reactor.order(new Order.SetFeed(Map.of("feed", 0.02)));
    reactor.state = BatchState.IDLE;

    assertThat(reactor.runTo(21.2).setpoint).isZero();
    assertThat(reactor.all(Effect.Finished.class)).hasSize(1);
  }

  @Test
  void aLawThatWithholdsItsPlannedFeedOutsideItsRegionIsAHighAlarm() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2);
    reactor.shows.put("sugar", 19.0);

    assertThat(reactor.runTo(4.5).alarms()).contains("region LOW");
    assertThat(reactor.runTo(6).alarms()).contains("region HIGH");
  }

  @Test
  void aFeedThatTheGuardWouldStopIsRefusedAndChangesNothing() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2);
    reactor.state = BatchState.HELD;

    assertThat(reactor.runTo(2.2).order(new Order.SetFeed(Map.of("feed", 0.03))))
        .isEqualTo("The guard would stop feed at once: the batch is held or over.");
    assertThat(reactor.mode()).isEqualTo(AUTOMATIC);
    assertThat(reactor.order(new Order.SetFeed(Map.of("feed", 0.0)))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "volume, 1.5, max_volume: 1.5",
    "sugar, 20, 'interlocks: [{reading: sugar, above: 20, stop: feed}]'"
  })
  void aReadingThatHoversAtItsLimitCausesNoChatter(String name, double limit, String guard) {
    var reactor = new ControllerFixture(MANUAL, "guard: {" + guard + "}");
    reactor.policy = null;
    var random = new Random(1);
    for (int tenth = 10; tenth < 150; tenth++) {
      reactor.runTo(tenth / 10.0).shows.put(name, limit * (1 + 0.005 * random.nextGaussian()));
    }

    var values = reactor.writes().stream().map(write -> write.guarded().values()[0]).toList();
    assertThat(values).last().isEqualTo(0.0);
    assertThat(
            IntStream.range(1, values.size())
                .filter(k -> values.get(k) > values.get(k - 1))
                .count())
        .isLessThanOrEqualTo(name.equals("volume") ? 0 : 1);
  }

  @Test
  void oneSpikeDoesNotHoldAnInterlockWhoseUsualLevelIsNearItsLimit() {
    var reactor =
        new ControllerFixture(
            MANUAL, "guard: {interlocks: [{reading: sugar, above: 10.1, stop: feed}]}");
    reactor.shows.put("sugar", 10.0);
    reactor.runTo(2).shows.put("sugar", 11.0);
    assertThat(reactor.runTo(2).setpoint).isZero();

    reactor.shows.put("sugar", 10.0);

    assertThat(reactor.runTo(2.3).setpoint).isEqualTo(0.02);
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aStateThatIsPastItsLimitStopsTheFeedWithOrWithoutAModel(boolean withPolicy) {
    var reactor = new ControllerFixture(FALLBACK);
    reactor.policy = withPolicy ? TankProcess.POLICY : null;
    reactor.runTo(2.2).shows.put("sugar", 45.0);
    assertThat(reactor.runTo(2.2).setpoint).as("one reading may be a spike").isEqualTo(0.015);

    assertThat(reactor.runTo(2.4).setpoint).isZero();
    assertThat(reactor.last().guarded().changedBy(GuardRule.LIMIT)).isTrue();

    reactor.shows.clear();
    assertThat(reactor.runTo(4).setpoint).isEqualTo(0.015);
  }

  @Test
  void aFeedThatWouldTakeAStatePastItsLimitIsCutToWhatTheCultureConsumes() {
    var reactor =
        new ControllerFixture(
            FALLBACK, "{}", ControllerFixture.tankWith("recipe: 0.015", "recipe: 0.08"));

    assertThat(reactor.runTo(12).sugar).isBetween(27.0, 30.5);
    assertThat(reactor.volume).isCloseTo(1 + 12 * 0.02 + 0.2, within(0.03));
  }

  @Test
  void farFromItsPlanTheBatchFallsBackUntilItHasReturned() {
    var reactor =
        new ControllerFixture(AUTOMATIC, "{}", ControllerFixture.tankWith(", max: 30", ""))
            .runTo(2);
    reactor.sugar = 50;

    assertThat(reactor.runTo(4.5).mode()).isEqualTo(FALLBACK);
    assertThat(reactor.alarms()).containsExactly("region HIGH");

    reactor.sugar = 10;
    assertThat(reactor.runTo(7).mode()).isEqualTo(AUTOMATIC);
  }
}
