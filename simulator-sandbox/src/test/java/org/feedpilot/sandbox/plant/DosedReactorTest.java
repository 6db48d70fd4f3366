package org.feedpilot.sandbox.plant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.sandbox.plant.Watchdog.Fallback;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Doses and samples on a fake clock, at one batch hour a second and without noise. */
class DosedReactorTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/antibody-daily.yaml"));
  private static final int VOLUME = PROCESS.stateIndex("volume");
  private static final int GLUCOSE = PROCESS.stateIndex("glucose");

  private final List<Harvest> harvests = new ArrayList<>();
  private long nanos;
  private SimulatedReactor reactor;

  private void start(boolean lockStep, Fallback fallback, String... faults) {
    var reader = new FaultFile(PROCESS, PlantSettings.names(1));
    var settings =
        new PlantSettings(
            PROCESS,
            Variation.NONE,
            1,
            "test",
            1,
            1,
            new Pace(3600, lockStep, 4, Duration.ZERO),
            new Watchdog(Duration.ofSeconds(10), fallback),
            Stream.of(faults).map(reader::parse).toList());
    reactor = new SimulatedReactor(settings, 0, () -> nanos);
    reactor.onHarvest(harvests::add);
    reactor.start();
  }

  private PlantSnapshot after(int seconds) {
    for (int second = 0; second < seconds; second++) {
      nanos += 1_000_000_000L;
      reactor.tick();
    }
    return reactor.snapshot();
  }

  private void pump(int dose, double amount) {
    assertThat(reactor.announce(dose, amount)).isTrue();
    assertThat(reactor.write(dose, 0.5)).isTrue();
  }

  private static double recipeProfit() {
    return ClosedLoop.run(new Culture(PROCESS, Variation.NONE, 1), PROCESS.recipe()).reward();
  }

  @Test
  void leftAloneItIsDosedAndSampledAsTheRecipeSays() {
    start(false, Fallback.RECIPE);
    PlantSnapshot noon = after(12);
    assertThat(noon.readings()[VOLUME]).isCloseTo(1 - 0.02 + 0.012 + 0.007, within(1e-9));
    assertThat(noon.readings()[GLUCOSE]).as("the morning's assay").isEqualTo(25);
    assertThat(noon.sampledAt()).isZero();
    assertThat(noon.totals()).containsExactly(0.012, 0.007);
    assertThat(after(12).sampledAt()).isEqualTo(24);
    after(216);
    assertThat(harvests.get(0).profit()).isCloseTo(recipeProfit(), withinPercentage(0.01));
  }

  @Test
  void inLockStepPumpedDosesAreExactAndEarnWhatJumpsDo() {
    start(true, Fallback.STOP);
    for (int day = 0; day < 10; day++) {
      pump(0, 0.012);
      pump(1, 0.007);
      reactor.decidedAt(24 * day);
      for (int dose : new int[] {1, 0}) {
        double hours = reactor.snapshot().hours();
        reactor.decidedAt(hours);
        assertThat(after(2).hours()).as("it waits for the stop").isEqualTo(hours);
        reactor.write(dose, 0);
        assertThat(after(2).hours()).as("and for the word").isEqualTo(hours);
        reactor.decidedAt(hours);
      }
    }
    assertThat(reactor.snapshot().totals())
        .containsExactly(new double[] {0.12, 0.07}, within(1e-10));
    assertThat(harvests.get(0).profit()).isCloseTo(recipeProfit(), withinPercentage(0.1));
  }

  @Test
  void aLateAgentTakesTheDayOverAndAWeakPumpTakesLonger() {
    start(false, Fallback.STOP, "kind: weak_pump, pump: glucose_feed, at: 0, delivers: 50%");
    after(1);
    pump(0, 0.01);
    reactor.write(1, 0);
    assertThat(after(1).hours()).isCloseTo(1.04, within(1e-9));
    pump(0, 0.01); // The same setpoint, sent again.
    assertThat(after(3).hours()).isCloseTo(1.04, within(1e-9));
    reactor.write(0, 0);
    assertThat(after(8).totals()).containsExactly(new double[] {0.01, 0}, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(Fallback.class)
  void theWatchdogStopsADosesPumpWhateverItsFallback(Fallback fallback) {
    start(false, fallback);
    reactor.heartbeat(1);
    pump(0, 0.01);
    PlantSnapshot later = after(20);
    assertThat(later.fallback()).isTrue();
    assertThat(later.delivered()).containsOnly(0);
    assertThat(later.totals()[0]).isCloseTo(0.01, within(1e-12));
  }
}
