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
  void theEndOfABatchStopsTheFeedAndTheNextStartsAfresh() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(3.5);
    bench.state = BatchState.ABORTED;
    bench.frame();
    bench.frame();

    assertThat(bench.setpoint).isZero();
    assertThat(bench.all(Effect.Finished.class))
        .extracting(Effect.Finished::outcome)
        .containsExactly(Outcome.ABORTED);

    bench.state = BatchState.RUNNING;
    bench.tenths = 0;
    bench.frame();
    assertThat(bench.status().fed()).containsExactly(0);
    assertThat(bench.setpoint).isCloseTo(0.02, within(1e-3));
  }

  @Test
  void aManualFeedIsNotCarriedIntoTheNextBatch() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(1);
    bench.order(new Order.SetFeed(Map.of("feed", 0.09)));

    bench.hear(new Signal.BatchStatus("b2", BatchState.RUNNING, 0));

    assertThat(bench.all(Effect.Finished.class).get(0).outcome()).isEqualTo(Outcome.INTERRUPTED);
    assertThat(bench.setpoint).isZero();
  }

  @Test
  void aBatchCanBeJoinedUnderWay() {
    var bench = new ControllerFixture(AUTOMATIC);
    bench.tenths = 74;
    bench.volume = 1.15;
    bench.setpoint = 0.03;

    bench.frame();

    assertThat(bench.last().reason()).isEqualTo("joined the batch");
    assertThat(bench.setpoint).isEqualTo(0.03);
    assertThat(bench.status().unseenHours()).isEqualTo(7.4);
    assertThat(bench.runTo(15).sugar).isCloseTo(10, within(0.3));
  }

  @Test
  void aPolicyIsFixedForTheWholeBatch() {
    var bench = new ControllerFixture(ADVISORY).runTo(1);
    bench.policy = TankProcess.policy("v2", 0.05);

    assertThat(bench.runTo(4).last().advice().nominal()).containsExactly(0.02);
    bench.batch = "b2";
    assertThat(bench.runTo(5).last().advice().nominal()).containsExactly(0.05);
  }

  @Test
  void withoutAPolicyTheRecipeIsFollowed() {
    var bench = new ControllerFixture(AUTOMATIC);
    bench.policy = null;

    assertThat(bench.runTo(3).setpoint).isEqualTo(0.015);
  }

  @Test
  void aHoldStopsTheFeedKeepsEstimatingAndIsNotMadeUp() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(2.2);
    bench.state = BatchState.HELD;
    bench.runTo(4.2);

    assertThat(bench.setpoint).isZero();
    assertThat(bench.estimate(0)).isCloseTo(6.4, within(0.3));

    bench.state = BatchState.RUNNING;
    bench.runTo(4.9);
    assertThat(bench.last().advice().wanted()[0]).isGreaterThan(0.03);
    assertThat(bench.setpoint).isEqualTo(0.02);
  }

  @Test
  void aGlitchInTheBatchClockResetsNothing() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(5);
    double[] fed = bench.status().fed();

    for (double hours : new double[] {0, 9999, Double.NaN, -1}) {
      bench.hear(new Signal.BatchStatus("b1", BatchState.RUNNING, hours));
    }

    assertThat(bench.alarms()).containsExactly("clock MEDIUM");
    assertThat(bench.status().fed()).isEqualTo(fed);
    assertThat(bench.runTo(6).writes()).hasSize(7);
  }

  @Test
  void aFlickerOfTheBatchStateResetsNothing() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(5);

    bench.hear(new Signal.BatchStatus("", BatchState.IDLE, 0));
    bench.runTo(6);

    assertThat(bench.all(Effect.Finished.class)).isEmpty();
    assertThat(bench.status().fed()[0]).isBetween(0.11, 0.12);
  }

  @Test
  void aPlantThatStaysIdleHasLeftTheBatch() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(5);

    for (int second = 0; second < 70; second++) {
      bench.hear(new Signal.BatchStatus("", BatchState.IDLE, 0));
    }

    assertThat(bench.all(Effect.Finished.class).get(0).outcome()).isEqualTo(Outcome.INTERRUPTED);
    assertThat(bench.setpoint).isZero();
    assertThat(bench.alarms()).isEmpty();
  }

  @Test
  void aPlantThatRestartsMayUseTheSameIdAgain() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(5);
    bench.hear(new Signal.LinkUp("plant"));
    bench.tenths = 0;

    bench.frame();

    assertThat(bench.all(Effect.Finished.class)).hasSize(1);
    assertThat(bench.status().hours()).isZero();
  }

  @Test
  void soMayAPlantThatHasBeenIdle() {
    var bench = new ControllerFixture(AUTOMATIC).runTo(5);
    bench.hear(new Signal.BatchStatus("b1", BatchState.IDLE, 0));
    bench.tenths = 0;

    assertThat(bench.runTo(1).status().hours()).isOne();
  }

  @Test
  void aLateAssayCountsAtItsSampleTime() {
    var late = new ControllerFixture(ADVISORY);
    var prompt = new ControllerFixture(ADVISORY);
    for (ControllerFixture bench : List.of(late, prompt)) {
      bench.shows.put("product", Double.NaN);
      bench.runTo(2);
    }
    prompt.order(new Order.Assay("product", 3.2, 2));
    double before = late.runTo(8).estimate(1);

    late.order(new Order.Assay("product", 3.2, 2));

    assertThat(late.estimate(1)).isGreaterThan(before);
    assertThat(late.estimate(1)).isEqualTo(prompt.runTo(8).estimate(1));
  }
}
