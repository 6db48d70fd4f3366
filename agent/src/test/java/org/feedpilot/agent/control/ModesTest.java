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
    var bench = new ControllerFixture(ADVISORY).runTo(5);

    assertThat(bench.all(Effect.Decided.class)).hasSize(6);
    assertThat(bench.last().recommended().values()[0]).isCloseTo(0.02, within(5e-4));
    assertThat(bench.writes()).isEmpty();
    assertThat(bench.beatsAfter(1)).isFalse();
  }

  @Test
  void acceptedAdviceIsWrittenOnce() {
    var bench = new ControllerFixture(ADVISORY).runTo(2.5);
    Decision seen = bench.last();

    assertThat(bench.order(new Order.Accept(seen.sequence()))).isEmpty();
    bench.runTo(6);

    assertThat(bench.writes()).hasSize(1);
    assertThat(bench.setpoint).isEqualTo(seen.recommended().values()[0]);
    assertThat(bench.beatsAfter(1)).isTrue();
  }

  @Test
  void adviceThatHasChangedCannotBeAccepted() {
    var bench = new ControllerFixture(ADVISORY).runTo(2);
    long seen = bench.last().sequence();
    bench.runTo(3);

    assertThat(bench.order(new Order.Accept(seen))).contains("has changed");
    assertThat(bench.writes()).isEmpty();
  }

  @Test
  void automaticWritesOnceAtEachStepHoweverOftenThePlantRepeatsItself() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(3).runTo(3).runTo(3);

    assertThat(bench.writes()).extracting(Decision::hours).containsExactly(0.0, 1.0, 2.0, 3.0);
    assertThat(bench.alarms()).isEmpty();
  }

  @Test
  void adviceIsTheNominalFeedPlusEachStatesShare() {
    var bench = new ControllerFixture(AUTOMATIC);
    bench.sugar = 8;
    Advice advice = bench.runTo(0).last().advice();

    assertThat(advice.shares()[0][0]).isCloseTo(0.008, within(5e-4));
    assertThat(advice.nominal()[0] + Arrays.stream(advice.shares()[0]).sum())
        .isCloseTo(bench.setpoint, within(1e-15));
  }

  @Test
  void goingAutomaticRampsFromWhatThePumpDoesWithALimitEachWay() {
    String ramps = "guard: {ramp_up: {feed: 0.01}, ramp_down: {feed: 0.05}}";
    var up = new ControllerFixture(ADVISORY, ramps).runTo(2.1);
    var down = new ControllerFixture(ADVISORY, ramps).runTo(2.1);
    up.setpoint = 0.001;
    down.setpoint = 0.08;
    for (ControllerFixture bench : List.of(up, down)) {
      bench.frame();
      bench.order(new Order.SetMode(AUTOMATIC));
    }
    assertThat(up.setpoint).isEqualTo(0.001);
    assertThat(down.setpoint).isEqualTo(0.08);

    assertThat(up.runTo(3).setpoint).isCloseTo(0.001 + 0.9 * 0.01, within(1e-9));
    assertThat(down.runTo(3).setpoint).isCloseTo(0.08 - 0.9 * 0.05, within(1e-9));
    assertThat(up.runTo(12).last().verdict().changes()).isEmpty();
  }

  @Test
  void manualStartsFromTheSetpointInForce() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.5);
    double before = bench.setpoint;

    bench.order(new Order.SetMode(MANUAL));

    assertThat(bench.runTo(6).setpoint).isEqualTo(before);
  }

  @Test
  void aStopSkipsTheRateLimitThatOtherChangesObey() {
    var process =
        ControllerFixture.tankWith("max: 0.1,", "max: 0.1, max_rise: 0.01, max_fall: 0.002,");
    var bench = new ControllerFixture(ADVISORY, "{}", process).runTo(2.2);

    bench.order(new Order.SetFeed(Map.of("feed", 0.1)));
    bench.order(new Order.SetFeed(Map.of("feed", 0.1)));
    assertThat(bench.setpoint).isCloseTo(0.03, within(1e-12));
    bench.order(new Order.SetFeed(Map.of("feed", 0.001)));
    assertThat(bench.setpoint).isCloseTo(0.028, within(1e-12));
    bench.order(new Order.SetFeed(Map.of("feed", 0.0)));
    assertThat(bench.setpoint).isZero();
    bench.order(new Order.SetFeed(Map.of("feed", 0.1)));
    assertThat(bench.setpoint).isCloseTo(0.01, within(1e-12));
  }

  @Test
  void ordersThatMakeNoSenseAreRefusedAndChangeNothing() {
    var bench = new ControllerFixture(AUTOMATIC);
    assertThat(bench.order(new Order.SetFeed(Map.of("feed", 0.01)))).contains("No batch");
    bench.runTo(2);

    assertThat(bench.order(new Order.SetFeed(Map.of("feed", 5.0)))).contains("0 to 0.1 L/h");
    assertThat(bench.order(new Order.SetFeed(Map.of("feed", Double.NaN)))).contains("0 to 0.1");
    assertThat(bench.order(new Order.SetFeed(Map.of("fed", 0.01)))).contains("\"feed\"?");
    assertThat(bench.order(new Order.Assay("sugar", 9, 7))).contains("0 to 2 h");
    assertThat(bench.order(new Order.Assay("sugar", -1, 1))).contains("cannot be");
    assertThat(bench.order(new Order.Accept(3))).contains("only in advisory");
    assertThat(bench.order(new Order.Acknowledge("pump:feed"))).contains("no alarm");
    assertThat(bench.mode()).isEqualTo(AUTOMATIC);
    assertThat(bench.writes()).hasSize(3);
  }

  @Test
  void threeFailedWritesInARowEndAutomaticMode() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(1);
    for (int failure = 1; failure <= 3; failure++) {
      assertThat(bench.mode()).isEqualTo(AUTOMATIC);
      assertThat(bench.writes()).hasSize(1 + failure);
      bench.hear(new Signal.Written(bench.last().sequence(), Signal.Outcome.REFUSED, "clamped"));
      bench.frame();
    }

    assertThat(bench.mode()).isEqualTo(ADVISORY);
    assertThat(bench.alarms()).containsExactly("writes HIGH");
    assertThat(bench.runTo(4).writes()).hasSize(4);
    assertThat(bench.beatsAfter(1)).isFalse();
  }

  @Test
  void aFencedAgentStaysStoppedThroughTheNextBatchUntilAnOperatorActs() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(1);
    bench.hear(new Signal.Fenced("epoch 9"));
    bench.batch = "b2";
    bench.runTo(3);

    assertThat(bench.writes()).hasSize(2);
    assertThat(bench.beatsAfter(1)).isFalse();
    assertThat(bench.order(new Order.Accept(bench.last().sequence()))).contains("Another agent");

    bench.order(new Order.SetMode(AUTOMATIC));
    assertThat(bench.writes()).hasSize(3);
    assertThat(bench.controller.fenced()).isFalse();
  }
}
