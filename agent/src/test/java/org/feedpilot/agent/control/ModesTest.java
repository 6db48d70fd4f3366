package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.ADVISORY;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;
import static org.feedpilot.agent.control.Mode.MANUAL;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.feedpilot.connectors.Signal;
import org.junit.jupiter.api.Test;

class ModesTest {
  @Test
  void advisoryRecommendsAtEachStepAndWritesNothing() {
    var reactor = new ControllerFixture(ADVISORY).runTo(5);

    assertThat(reactor.all(Effect.Decided.class)).hasSize(6);
    assertThat(reactor.last().recommended().values()[0]).isCloseTo(0.02, within(5e-4));
    assertThat(reactor.writes()).isEmpty();
    assertThat(reactor.heartbeatAfter(1)).isFalse();
  }

  @Test
  void acceptedAdviceIsWrittenOnce() {
    var reactor = new ControllerFixture(ADVISORY).runTo(2.5);
    Decision seen = reactor.last();

    assertThat(reactor.order(new Order.Accept(seen.sequence()))).isEmpty();
    reactor.runTo(6);

    assertThat(reactor.writes()).hasSize(1);
    assertThat(reactor.setpoint).isEqualTo(seen.recommended().values()[0]);
    assertThat(reactor.heartbeatAfter(1)).isTrue();
  }

  @Test
  void aFailedWriteDoesNotDisplaceAdviceThatWasAcceptedSince() {
    var reactor = new ControllerFixture(ADVISORY).runTo(2);
    reactor.order(new Order.Accept(reactor.last().sequence()));
    Decision first = reactor.last();
    reactor.sugar = 8;
    Decision second = reactor.runTo(3).last();
    assertThat(second.recommended().values()).isNotEqualTo(first.guarded().values());

    // The second value has to wait for the next batch time, and the first one's write fails
    // meanwhile.
    reactor.handle(new Event.RenewSetpoint());
    assertThat(reactor.order(new Order.Accept(second.sequence()))).isEmpty();
    reactor.receive(new Signal.Written(first.sequence(), Signal.Outcome.UNKNOWN, "no receipt"));
    reactor.runTo(3.5);

    assertThat(reactor.setpoint).isEqualTo(second.recommended().values()[0]);
    assertThat(reactor.last().reason()).isEqualTo("advice accepted");
  }

  @Test
  void aFailedWriteOfAcceptedAdviceIsRetried() {
    var reactor = new ControllerFixture(ADVISORY).runTo(2);
    reactor.order(new Order.Accept(reactor.last().sequence()));
    Decision accepted = reactor.last();

    reactor.receive(new Signal.Written(accepted.sequence(), Signal.Outcome.UNKNOWN, "no receipt"));
    reactor.runTo(2.5);

    assertThat(reactor.writes())
        .extracting(Decision::reason)
        .containsExactly("advice accepted", "write failed");
    assertThat(reactor.setpoint).isEqualTo(accepted.guarded().values()[0]);
  }

  @Test
  void adviceThatHasChangedCannotBeAccepted() {
    var reactor = new ControllerFixture(ADVISORY).runTo(2);
    long seen = reactor.last().sequence();
    reactor.runTo(3);

    assertThat(reactor.order(new Order.Accept(seen))).contains("has changed");
    assertThat(reactor.writes()).isEmpty();
  }

  @Test
  void automaticWritesOnceAtEachStepHoweverOftenThePlantRepeatsItself() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(3).runTo(3).runTo(3);

    assertThat(reactor.writes()).extracting(Decision::hours).containsExactly(0.0, 1.0, 2.0, 3.0);
    assertThat(reactor.alarms()).isEmpty();
  }

  @Test
  void adviceIsTheNominalFeedPlusEachStatesShare() {
    var reactor = new ControllerFixture(AUTOMATIC);
    reactor.sugar = 8;
    Advice advice = reactor.runTo(0).last().advice();

    assertThat(advice.shares()[0][0]).isCloseTo(0.008, within(5e-4));
    assertThat(advice.nominal()[0] + Arrays.stream(advice.shares()[0]).sum())
        .isCloseTo(reactor.setpoint, within(1e-15));
  }

  @Test
  void goingAutomaticRampsFromWhatThePumpDoesWithALimitEachWay() {
    String ramps = "guard: {ramp_up: {feed: 0.01}, ramp_down: {feed: 0.05}}";
    var up = new ControllerFixture(ADVISORY, ramps).runTo(2.1);
    var down = new ControllerFixture(ADVISORY, ramps).runTo(2.1);
    up.setpoint = 0.001;
    down.setpoint = 0.08;
    for (ControllerFixture reactor : List.of(up, down)) {
      reactor.frame();
      reactor.order(new Order.SetMode(AUTOMATIC));
    }
    assertThat(up.setpoint).isEqualTo(0.001);
    assertThat(down.setpoint).isEqualTo(0.08);

    assertThat(up.runTo(3).setpoint).isCloseTo(0.001 + 0.9 * 0.01, within(1e-9));
    assertThat(down.runTo(3).setpoint).isCloseTo(0.08 - 0.9 * 0.05, within(1e-9));
    assertThat(up.runTo(12).last().guarded().changes()).isEmpty();
  }

  @Test
  void manualStartsFromTheSetpointInForce() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.5);
    double before = reactor.setpoint;

    reactor.order(new Order.SetMode(MANUAL));

    assertThat(reactor.runTo(6).setpoint).isEqualTo(before);
  }

  @Test
  void aStopSkipsTheRateLimitThatOtherChangesObey() {
    var process =
        ControllerFixture.tankWith("max: 0.1,", "max: 0.1, max_rise: 0.01, max_fall: 0.002,");
    var reactor = new ControllerFixture(ADVISORY, "{}", process).runTo(2.2);

    reactor.order(new Order.SetFeed(Map.of("feed", 0.1)));
    reactor.order(new Order.SetFeed(Map.of("feed", 0.1)));
    assertThat(reactor.setpoint).isCloseTo(0.03, within(1e-12));
    reactor.order(new Order.SetFeed(Map.of("feed", 0.001)));
    assertThat(reactor.setpoint).isCloseTo(0.028, within(1e-12));
    reactor.order(new Order.SetFeed(Map.of("feed", 0.0)));
    assertThat(reactor.setpoint).isZero();
    reactor.order(new Order.SetFeed(Map.of("feed", 0.1)));
    assertThat(reactor.setpoint).isCloseTo(0.01, within(1e-12));
  }

  @Test
  void ordersThatMakeNoSenseAreRefusedAndChangeNothing() {
    var reactor = new ControllerFixture(AUTOMATIC);
    assertThat(reactor.order(new Order.SetFeed(Map.of("feed", 0.01)))).contains("No batch");
    reactor.runTo(2);

    assertThat(reactor.order(new Order.SetFeed(Map.of("feed", 5.0)))).contains("0 to 0.1 L/h");
    assertThat(reactor.order(new Order.SetFeed(Map.of("feed", Double.NaN)))).contains("0 to 0.1");
    assertThat(reactor.order(new Order.SetFeed(Map.of("fed", 0.01)))).contains("\"feed\"?");
    assertThat(reactor.order(new Order.Assay("sugar", 9, 7))).contains("0 to 2 h");
    assertThat(reactor.order(new Order.Assay("sugar", -1, 1))).contains("cannot be");
    assertThat(reactor.order(new Order.Accept(3))).contains("only in advisory");
    assertThat(reactor.order(new Order.Acknowledge("pump:feed"))).contains("no alarm");
    assertThat(reactor.mode()).isEqualTo(AUTOMATIC);
    assertThat(reactor.writes()).hasSize(3);
  }

  @Test
  void threeFailedWritesInARowEndAutomaticMode() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(1);
    for (int failure = 1; failure <= 3; failure++) {
      assertThat(reactor.mode()).isEqualTo(AUTOMATIC);
      assertThat(reactor.writes()).hasSize(1 + failure);
      reactor.receive(
          new Signal.Written(reactor.last().sequence(), Signal.Outcome.REFUSED, "clamped"));
      reactor.frame();
    }

    assertThat(reactor.mode()).isEqualTo(ADVISORY);
    assertThat(reactor.alarms()).containsExactly("writes HIGH");
    assertThat(reactor.runTo(4).writes()).hasSize(4);
    assertThat(reactor.heartbeatAfter(1)).isFalse();
  }

  @Test
  void aFencedAgentStaysStoppedThroughTheNextBatchUntilAnOperatorActs() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(1);
    reactor.receive(new Signal.Fenced("epoch 9"));
    reactor.batch = "b2";
    reactor.runTo(3);

    assertThat(reactor.writes()).hasSize(2);
    assertThat(reactor.heartbeatAfter(1)).isFalse();
    assertThat(reactor.order(new Order.Accept(reactor.last().sequence())))
        .contains("Another agent");

    reactor.order(new Order.SetMode(AUTOMATIC));
    assertThat(reactor.writes()).hasSize(3);
    assertThat(reactor.controller.fenced()).isFalse();
  }
}
