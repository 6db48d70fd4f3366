package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.Mode.ADVISORY;
import static org.feedpilot.agent.control.Mode.AUTOMATIC;

import java.util.List;
import java.util.Map;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Test;

class BatchesTest {
  @Test
  void joiningABatchStartsAStandingFeedAtOnceAndRampsOneThatRuns() {
    for (double flow : new double[] {0, 0.08}) {
      var reactor = new ControllerFixture(Mode.AUTOMATIC);
      reactor.tenths = 50;
      reactor.setpoint = flow;
      reactor.frame();
      assertThat(reactor.setpoint)
          .isEqualTo(flow > 0 ? flow : reactor.last().advice().wanted()[0])
          .isPositive();
    }
  }

  @Test
  void theEndOfABatchStopsTheFeedAndTheNextStartsAfresh() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(3.5);
    reactor.state = BatchState.ABORTED;
    reactor.frame();
    reactor.frame();

    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.all(Effect.Finished.class))
        .extracting(Effect.Finished::outcome)
        .containsExactly(Outcome.ABORTED);

    reactor.state = BatchState.RUNNING;
    reactor.tenths = 0;
    reactor.frame();
    assertThat(reactor.status().fed()).containsExactly(0);
    assertThat(reactor.setpoint).isCloseTo(0.02, within(1e-3));
  }

  @Test
  void aManualFeedIsNotCarriedIntoTheNextBatch() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(1);
    reactor.order(new Order.SetFeed(Map.of("feed", 0.09)));

    reactor.receive(new Signal.BatchStatus("b2", BatchState.RUNNING, 0));

    assertThat(reactor.all(Effect.Finished.class).get(0).outcome()).isEqualTo(Outcome.INTERRUPTED);
    assertThat(reactor.setpoint).isZero();
  }

  @Test
  void aBatchCanBeJoinedUnderWay() {
    var reactor = new ControllerFixture(AUTOMATIC);
    reactor.tenths = 74;
    reactor.volume = 1.15;
    reactor.setpoint = 0.03;

    reactor.frame();

    assertThat(reactor.last().reason()).isEqualTo("joined the batch");
    assertThat(reactor.setpoint).isEqualTo(0.03);
    assertThat(reactor.status().unseenHours()).isEqualTo(7.4);
    assertThat(reactor.runTo(15).sugar).isCloseTo(10, within(0.3));
  }

  @Test
  void aPolicyIsFixedForTheWholeBatch() {
    var reactor = new ControllerFixture(ADVISORY).runTo(1);
    reactor.policy = TankProcess.policy("v2", 0.05);

    assertThat(reactor.runTo(4).last().advice().nominal()).containsExactly(0.02);
    reactor.batch = "b2";
    assertThat(reactor.runTo(5).last().advice().nominal()).containsExactly(0.05);
  }

  @Test
  void withoutAPolicyTheRecipeIsFollowed() {
    var reactor = new ControllerFixture(AUTOMATIC);
    reactor.policy = null;

    assertThat(reactor.runTo(3).setpoint).isEqualTo(0.015);
  }

  @Test
  void aHoldStopsTheFeedKeepsEstimatingAndIsNotMadeUp() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(2.2);
    reactor.state = BatchState.HELD;
    reactor.runTo(4.2);

    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.estimate(0)).isCloseTo(6.4, within(0.3));

    reactor.state = BatchState.RUNNING;
    reactor.runTo(4.9);
    assertThat(reactor.last().advice().wanted()[0]).isGreaterThan(0.03);
    assertThat(reactor.setpoint).isEqualTo(0.02);
  }

  @Test
  void aGlitchInTheBatchClockResetsNothing() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(5);
    double[] fed = reactor.status().fed();

    for (double hours : new double[] {0, 9999, Double.NaN, -1}) {
      reactor.receive(new Signal.BatchStatus("b1", BatchState.RUNNING, hours));
    }

    assertThat(reactor.alarms()).containsExactly("clock MEDIUM");
    assertThat(reactor.status().fed()).isEqualTo(fed);
    assertThat(reactor.runTo(6).writes()).hasSize(7);
  }

  @Test
  void aFlickerOfTheBatchStateResetsNothing() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(5);

    reactor.receive(new Signal.BatchStatus("", BatchState.IDLE, 0));
    reactor.runTo(6);

    assertThat(reactor.all(Effect.Finished.class)).isEmpty();
    assertThat(reactor.status().fed()[0]).isBetween(0.11, 0.12);
  }

  @Test
  void aPlantThatStaysIdleHasLeftTheBatch() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(5);

    for (int second = 0; second < 70; second++) {
      reactor.receive(new Signal.BatchStatus("", BatchState.IDLE, 0));
    }

    assertThat(reactor.all(Effect.Finished.class).get(0).outcome()).isEqualTo(Outcome.INTERRUPTED);
    assertThat(reactor.setpoint).isZero();
    assertThat(reactor.alarms()).isEmpty();
  }

  @Test
  void aPlantThatRestartsMayUseTheSameIdAgain() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(5);
    reactor.receive(new Signal.LinkUp("plant"));
    reactor.tenths = 0;

    reactor.frame();

    assertThat(reactor.all(Effect.Finished.class)).hasSize(1);
    assertThat(reactor.status().hours()).isZero();
  }

  @Test
  void soMayAPlantThatHasBeenIdle() {
    var reactor = new ControllerFixture(AUTOMATIC).runTo(5);
    reactor.receive(new Signal.BatchStatus("b1", BatchState.IDLE, 0));
    reactor.tenths = 0;

    assertThat(reactor.runTo(1).status().hours()).isOne();
  }

  @Test
  void aLateAssayCountsAtItsSampleTime() {
    var late = new ControllerFixture(ADVISORY);
    var prompt = new ControllerFixture(ADVISORY);
    for (ControllerFixture reactor : List.of(late, prompt)) {
      reactor.shows.put("product", Double.NaN);
      reactor.runTo(2);
    }
    prompt.order(new Order.Assay("product", 3.2, 2));
    double before = late.runTo(8).estimate(1);

    late.order(new Order.Assay("product", 3.2, 2));

    assertThat(late.estimate(1)).isGreaterThan(before);
    assertThat(late.estimate(1)).isEqualTo(prompt.runTo(8).estimate(1));
  }
}
