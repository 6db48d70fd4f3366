package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.DosePumpFixture.PER_SECOND;
import static org.feedpilot.agent.control.DosePumpFixture.WATCHDOG_SECONDS;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.feedpilot.agent.control.DosePumpFixture.Kill;
import org.feedpilot.agent.control.DosePumpFixture.Meter;
import org.feedpilot.connectors.Signal.BatchState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
@Tag("numerical")
class DosePumpTest {
  private static final double DOSE = 0.03;

  private static DosePumpFixture automatic(Meter meter) {
    return new DosePumpFixture(meter, Mode.AUTOMATIC, "");
  }

  private static void assertGiven(DosePumpFixture plant, double amount) {
    assertThat(plant.delivered).isCloseTo(amount, within(1.01 * PER_SECOND));
    assertThat(plant.status().fed()[0]).isCloseTo(plant.delivered, within(1.01 * PER_SECOND));
    assertThat(plant.setpoint).isZero();
  }

  @ParameterizedTest
  @EnumSource(Meter.class)
  void aDoseIsPumpedUntilItIsInAndNoNewDecisionRepeatsIt(Meter meter) {
    DosePumpFixture plant = automatic(meter).run(100);
    assertThat(plant.dose().pumping()).isTrue();
    assertThat(plant.dose().due()).isCloseTo(DOSE - plant.delivered, within(2 * PER_SECOND));

    plant.run(400).order(new Order.Sample(0, Map.of("sugar", 4.0)));
    plant.run(100);
    assertGiven(plant, DOSE);
    assertThat(plant.status().log().amounts(0).size()).isEqualTo(1);
    assertThat(plant.alarms()).isEmpty();
  }

  /**
   * With a total, only a stop that could not be sent adds anything: what flows until the watchdog
   * acts. Without one, each kill or outage leaves that much in doubt, and mostly nothing.
   */
  @ParameterizedTest
  @EnumSource(Meter.class)
  void killsAndOutagesAtRandomMomentsNeitherRepeatNorLoseADose(Meter meter) {
    for (int seed = 0; seed < 25; seed++) {
      var random = new Random(seed);
      DosePumpFixture plant = automatic(meter).run(1);
      int faults = 1 + random.nextInt(4);
      for (int fault = 0; fault < faults; fault++) {
        // Half of them come within moments of a start or a stop of the pump.
        int untilIn = (int) Math.max(0, (DOSE - plant.delivered) / PER_SECOND);
        int[] waits = {
          random.nextInt(3),
          Math.max(0, untilIn - random.nextInt(3)),
          random.nextInt(200),
          random.nextInt(200)
        };
        plant.run(waits[random.nextInt(waits.length)]);
        int down = 1 + random.nextInt(random.nextBoolean() ? 15 : 900);
        if (random.nextInt(3) == 0) {
          plant.connected = false;
          plant.run(down).connected = true;
        } else {
          plant.kill =
              Optional.of(List.of(Kill.values()).get(random.nextInt(Kill.values().length)));
          plant.run(down).restart(true);
        }
      }
      plant.run(500);

      double doubt = (WATCHDOG_SECONDS + 2) * PER_SECOND * (meter == Meter.TOTAL ? 1 : faults);
      assertThat(plant.delivered)
          .as("seed %d", seed)
          .isBetween(meter == Meter.TOTAL ? 0.99 * DOSE : DOSE - doubt, DOSE + doubt);
      assertThat(plant.status().fed()[0])
          .as("seed %d", seed)
          .isCloseTo(plant.delivered, within(meter == Meter.TOTAL ? 1e-9 : doubt));
      assertThat(plant.setpoint).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(Meter.class)
  void aPumpThatOutlivedTheAgentIsStoppedEvenInAdvisoryModeAndTheRestWaits(Meter meter) {
    DosePumpFixture plant = automatic(meter);
    plant.hasWatchdog = false;
    plant.run(100).kill = Optional.of(Kill.AFTER_SENDING);
    plant.run(80).restart(false);
    plant.run(60);
    assertGiven(plant, DOSE / 2);
    assertThat(plant.dose().waiting()).isTrue();

    plant.order(new Order.Accept(plant.status().decision().orElseThrow().sequence()));
    assertGiven(plant.run(300), DOSE);
  }

  @Test
  void aStopThatThePlantNeverConfirmsIsAnAlarm() {
    DosePumpFixture plant = automatic(Meter.FLOW).run(10);
    plant.hasWatchdog = false;
    plant.takesWrites = false;
    plant.order(new Order.SetMode(Mode.ADVISORY));
    assertThat(plant.run(40).alarms()).contains("dose:bolus");
  }

  @Test
  void aHoldPausesADose() {
    DosePumpFixture plant = automatic(Meter.FLOW).run(120);
    plant.state = BatchState.HELD;
    assertGiven(plant.run(200), DOSE / 3);
    plant.state = BatchState.RUNNING;
    assertGiven(plant.run(300), DOSE);
  }

  @Test
  void aWeakPumpRunsLongerAndADeadMeterNoLongerThanTheDoseShouldTake() {
    DosePumpFixture weak = automatic(Meter.FLOW);
    weak.delivery = 0.8;
    assertGiven(weak.run(500), DOSE);

    DosePumpFixture dead = automatic(Meter.TOTAL);
    dead.delivery = 0;
    assertThat(dead.run(365).setpoint).isZero();
    assertThat(dead.alarms()).contains("dose:bolus");
    assertThat(dead.status().fedAtMost()[0]).isCloseTo(DOSE, within(2 * PER_SECOND));

    dead.order(new Order.Give(0, Map.of("bolus", DOSE)));
    assertThat(dead.run(5).alarms()).doesNotContain("dose:bolus");
    assertThat(dead.status().fedAtMost()[0]).isEqualTo(DOSE);
  }

  @Test
  void aZeroedTotalAndALiftedBottleAreNoDoses() {
    DosePumpFixture plant = automatic(Meter.TOTAL).run(100);
    plant.totalOffset = -plant.delivered;
    plant.run(3000).totalOffset += 0.3;
    assertGiven(plant.run(10), DOSE);
  }

  @Test
  void theVesselEndsADose() {
    var plant = new DosePumpFixture(Meter.TOTAL, Mode.AUTOMATIC, "guard: {max_volume: 1.02}");
    assertThat(plant.run(600).delivered).isBetween(0.015, 0.02 + PER_SECOND);
  }

  @Test
  void anOperatorPumpsAnAmountOnceAndWhatThePlantPumpsItselfIsLogged() {
    var plant = new DosePumpFixture(Meter.FLOW, Mode.ADVISORY, "").run(10);
    plant.hasWatchdog = false;
    plant.setpoint = DosePumpFixture.RATE;
    plant.run(120).setpoint = 0;
    assertGiven(plant.run(100), 0.01);

    plant.order(new Order.SetFeed(Map.of("bolus", 0.005)));
    assertThat(plant.status().setBy()).contains("ana");
    assertThat(plant.delivered + 0.005).isCloseTo(plant.run(300).delivered, within(PER_SECOND));
    assertThat(plant.status().log().amounts(0).values())
        .containsExactly(new double[] {0.01, 0.005}, within(1.01 * PER_SECOND));
  }

  @Test
  void aRateMustBeForADoseAndFastEnough() {
    assertThatThrownBy(() -> ControllerSettings.parse("dose_rates: {water: 1}", DosedTank.PROCESS))
        .hasMessageContaining("water is no dose");
    assertThatThrownBy(
            () -> ControllerSettings.parse("dose_rates: {bolus: 0.001}", DosedTank.PROCESS))
        .hasMessageContaining("at least 0.00833 L an hour");
  }
}
