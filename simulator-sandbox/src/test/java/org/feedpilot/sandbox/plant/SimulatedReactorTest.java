package org.feedpilot.sandbox.plant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.plant.PlantSnapshot.LinkState;
import org.feedpilot.sandbox.plant.Watchdog.Fallback;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Timelines on a fake clock, at one batch hour a second and without noise. */
class SimulatedReactorTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/yarrowia.yaml"));
  private static final int OIL = PROCESS.stateIndex("oil");
  private static final int FEED = 0;

  private final List<Harvest> harvests = new ArrayList<>();
  private long nanos;
  private boolean lockStep;
  private Fallback fallback = Fallback.RECIPE;
  private SimulatedReactor reactor;

  private void start(String... faults) {
    var reader = new FaultFile(PROCESS, PlantSettings.names(2));
    var settings =
        new PlantSettings(
            PROCESS,
            Variation.NONE,
            1,
            "test",
            2,
            2,
            new Pace(3600, lockStep, 4, Duration.ofSeconds(5)),
            new Watchdog(Duration.ofSeconds(10), fallback),
            Stream.of(faults).map(reader::parse).toList());
    reactor = new SimulatedReactor(settings, 0, () -> nanos);
    reactor.onHarvest(harvests::add);
    assertThat(reactor.snapshot().phase()).isEqualTo(BatchState.IDLE);
    reactor.start();
  }

  private PlantSnapshot after(int seconds) {
    for (int second = 0; second < seconds; second++) {
      nanos += 1_000_000_000L;
      reactor.tick();
    }
    return reactor.snapshot();
  }

  /** What a healthy oil probe shows at an hour of the recipe. */
  private static double trueOil(double hours) {
    var culture = new Culture(PROCESS, Variation.NONE, 1);
    for (int step = 0; culture.hours() < hours; step++) {
      culture.advance(Math.min(hours, PROCESS.grid().time(step + 1)), PROCESS.recipe(step));
    }
    return culture.truth()[OIL];
  }

  @Test
  void followsItsRecipeBatchAfterBatchUntilAnAgentWrites() {
    start();
    assertThat(after(21).delivered()).isEqualTo(PROCESS.recipe(5));
    assertThat(after(119).phase()).isEqualTo(BatchState.COMPLETE);
    assertThat(reactor.snapshot().delivered()).containsExactly(0);
    assertThat(harvests)
        .singleElement()
        .satisfies(it -> assertThat(it.profit()).isCloseTo(75.4, within(0.5)));

    assertThat(after(5).batch()).isEqualTo("BR1-test-002");
    assertThat(reactor.snapshot().hours()).isZero();
    assertThat(reactor.write(FEED, 0.001)).isTrue();
    assertThat(after(30).delivered()).containsExactly(0.001);
    assertThat(reactor.finished()).isFalse();
    assertThat(after(200).batch()).isEqualTo("BR1-test-002");
    assertThat(reactor.finished()).isTrue();
  }

  @Test
  void noSetpointOutlivesItsBatch() {
    start();
    after(139);
    reactor.write(FEED, 0.02);
    assertThat(after(6).delivered()).isEqualTo(PROCESS.recipe(0));
  }

  @Test
  void refusesSetpointsThatThePumpCannotTake() {
    start();
    for (double wrong : new double[] {-0.001, 0.021, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThat(reactor.write(FEED, wrong)).isFalse();
    }
    assertThat(reactor.snapshot().setpoints()).isEqualTo(PROCESS.recipe(0));
  }

  @ParameterizedTest
  @EnumSource(Fallback.class)
  void fallsBackWhenTheHeartbeatStopsAndWaitsForANewSetpoint(Fallback chosen) {
    fallback = chosen;
    start();
    reactor.write(FEED, 0.001);
    for (int beat = 0; beat < 4; beat++) {
      reactor.heartbeat(beat);
      assertThat(after(8).fallback()).isFalse();
    }
    reactor.heartbeat(3);
    assertThat(after(3).fallback()).as("a counter that stands still is silence").isTrue();
    double expected =
        switch (chosen) {
          case RECIPE -> PROCESS.recipe(8)[FEED];
          case HOLD -> 0.001;
          case STOP -> 0;
        };
    assertThat(reactor.snapshot().delivered()).containsExactly(expected);

    reactor.heartbeat(4);
    assertThat(after(1).fallback()).as("the old setpoint does not come back").isTrue();
    reactor.write(FEED, 0.002);
    assertThat(after(1).fallback()).isFalse();
    assertThat(reactor.snapshot().delivered()).containsExactly(0.002);
  }

  @Test
  void inLockStepTimeMovesOnlyWhenThisHourIsDecided() {
    lockStep = true;
    start();
    reactor.decidedAt(140); // The last decision of an earlier batch.
    assertThat(after(50).hours()).isZero();
    assertThat(reactor.snapshot().heartbeat()).isEqualTo(50);
    reactor.decidedAt(0);
    reactor.decidedAt(0);
    assertThat(after(50).hours()).isEqualTo(4);
    for (int hours = 4; hours < 140; hours += 4) {
      reactor.decidedAt(hours);
    }
    assertThat(reactor.snapshot().phase()).isEqualTo(BatchState.COMPLETE);
  }

  @Test
  void inLockStepTimePassesByItselfWhileNoAgentCanAnswer() {
    lockStep = true;
    start("kind: lost_link, at: 2, for: 7");
    reactor.decidedAt(0);
    assertThat(reactor.snapshot().link()).isEqualTo(LinkState.LOST);
    assertThat(after(60).hours()).isEqualTo(12);
    assertThat(reactor.snapshot().link()).isEqualTo(LinkState.UP);
  }

  @Test
  void sensorsStickDriftSpikeAndDieThenRecover() {
    start(
        "kind: stuck, sensor: oil, at: 10.5, for: 5",
        "kind: drift, sensor: oil, at: 20, for: 10, per_hour: -0.5",
        "kind: spike, sensor: oil, at: 32.5, by: 40",
        "kind: dead, sensor: oil, at: 40, for: 2");
    assertThat(after(15).readings()[OIL]).isCloseTo(trueOil(10), within(0.01));
    assertThat(after(1).readings()[OIL]).isCloseTo(trueOil(16), within(0.01));
    assertThat(after(10).readings()[OIL]).isCloseTo(trueOil(26) - 3, within(0.01));
    assertThat(after(7).readings()[OIL]).isCloseTo(trueOil(33) + 40, within(0.01));
    assertThat(after(1).readings()[OIL]).isCloseTo(trueOil(34), within(0.01));
    assertThat(after(7).readings()[OIL]).isNaN();
    assertThat(after(1).readings()[OIL]).isCloseTo(trueOil(42), within(0.01));
  }

  @Test
  void aWeakPumpStarvesTheCultureAndShowsInItsReadBack() {
    start("kind: weak_pump, pump: feed, at: 0, delivers: 60%");
    PlantSnapshot now = after(30);
    assertThat(now.delivered()[FEED]).isCloseTo(0.6 * now.setpoints()[FEED], within(1e-12));
    assertThat(now.readings()[OIL]).isLessThan(trueOil(30) / 10);
  }

  @Test
  void aHoldStopsThePumpsButNotTheClock() {
    start("kind: hold, at: 20, for: 6");
    PlantSnapshot held = after(25);
    assertThat(held.phase()).isEqualTo(BatchState.HELD);
    assertThat(held.hours()).isEqualTo(25);
    assertThat(held.delivered()).containsExactly(0);
    assertThat(after(1).delivered()).isEqualTo(PROCESS.recipe(6));
  }

  @Test
  void aFaultAppliesOnlyToItsReactorAndBatch() {
    start("kind: abort, at: 3, reactor: BR2", "kind: abort, at: 7, batch: 1");
    assertThat(after(9).phase()).isEqualTo(BatchState.ABORTED);
    assertThat(reactor.snapshot().hours()).isEqualTo(7);
    assertThat(after(200).phase()).isEqualTo(BatchState.COMPLETE);
    assertThat(harvests).extracting(Harvest::batch).containsExactly("BR1-test-002");
  }
}
