package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class TotalReadBacksTest {
  private final ControllerFixture plant = new ControllerFixture(Mode.AUTOMATIC);
  private final Random random = new Random(1);

  /** A bottle on a scale with 1 mL of noise. */
  private void weigh(double full) {
    double before = plant.volume - 1;
    plant.counter = fed -> fed - before - full + 0.001 * random.nextGaussian();
  }

  private void assertCounted() {
    assertThat(plant.status().fed()[0]).isCloseTo(plant.volume - 1, within(0.008));
  }

  @Test
  void noiseAHoldAndANewBottleChangeNoTotalAndRaiseNoAlarm() {
    weigh(0.5);
    plant.runTo(5);
    plant.state = BatchState.HELD;
    plant.runTo(7);
    plant.state = BatchState.RUNNING;
    plant.runTo(10);
    plant.counter = fed -> 0;
    plant.runTo(10.8);
    weigh(1);
    plant.runTo(18);
    assertCounted();
    assertThat(plant.status().fedAtMost()[0]).isLessThan(plant.volume - 1 + 0.02);
    assertThat(plant.all(Effect.Alarmed.class)).noneMatch(it -> it.alarm().id().startsWith("pump"));
  }

  @Test
  void aBlockedPumpIsAHighAlarmAndCountsNothing() {
    weigh(0.5);
    plant.runTo(4);
    plant.delivery = 0;
    plant.runTo(8);
    assertThat(plant.alarms()).contains("pump:feed HIGH");
    assertCounted();
  }

  @Test
  void aWeakPumpIsCountedAsItDelivers() {
    weigh(0.5);
    plant.delivery = 0.6;
    plant.runTo(16);
    assertThat(plant.alarms()).anyMatch(alarm -> alarm.startsWith("pump:feed"));
    assertCounted();
  }
}
