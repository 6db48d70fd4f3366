package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.batch.Batch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Batches of a reactor with no link, and of plants that say little or nothing of theirs. */
@Tag("slow")
class OwnBatchesTest {
  private static final PlantFeatures BENCH = new PlantFeatures(false, true, false);
  private static final OptionalDouble NONE = OptionalDouble.empty();

  @TempDir Path store;

  private static Signal report(BatchState state, OptionalDouble hours) {
    return new Signal.BatchReport(Optional.empty(), Optional.of(state), hours, Optional.empty());
  }

  @Test
  void aBatchByHandOutlastsRestartsAndIsKeptForTrainingAsItWasCorrected() {
    try (var lab = new OwnClockFixture(store, PlantFeatures.NONE)) {
      lab.order(new Order.Start("run 7", 0));
      lab.order(new Order.Sample(0, Map.of("sugar", 8.0, "product", 1.0)));
      lab.order(new Order.Give(0, Map.of("bolus", 0.03)));
      lab.pass(5);
      lab.restartAfter(18);
      lab.order(
          new Order.Sample(
              23, Map.of("sugar", 8.0, "product", 3.3), OptionalDouble.of(0.01), NONE, false));
      assertThat(lab.batch().doses().get(0).due()).isCloseTo(0.031, within(0.001));
      lab.order(new Order.Give(23, Map.of("bolus", 0.05, "water", 0.001)));
      lab.pass(25);
      lab.order(new Order.Give(23, Map.of("bolus", 0.031)));
      lab.order(new Order.Add(Kind.SHOT, "water", 30, 0.01, NONE));
      assertThat(lab.status().alarms()).isEmpty();
      lab.order(new Order.End(true));
      lab.order(new Order.Sample(48, Map.of("product", 5.6)));

      BatchRecord record = lab.agent.history().latest("r0").orElseThrow();
      assertThat(record.isComplete()).isTrue();
      assertThat(record.unseenHours()).isZero();
      assertThat(lab.agent.history().replay(record).differences()).isEmpty();
      Trend trend = lab.agent.history().trend(record);
      Batch batch = trend.forTraining();
      assertThat(batch.actions().get(0).times()).containsExactly(0, 23);
      assertThat(batch.actions().get(0).values()).containsExactly(0.03, 0.031);
      assertThat(batch.given(1, 0, 23)).isZero();
      assertThat(batch.given(1, 23, 48)).isCloseTo(0.025 + 0.01, within(1e-9));
      assertThat(batch.samples().values()).containsExactly(0.02, 0.01, 0.02);
      assertThat(batch.states().get(1).values()).containsExactly(1, 3.3, 5.6);
      assertThat(trend.profit()).isCloseTo(5.6 * 1.066 - 0.61, within(0.02));

      lab.restartAfter(1);
      assertThat(lab.batch().state()).isEqualTo(BatchState.COMPLETE);
      assertThatThrownBy(() -> lab.order(new Order.Start("run 7", 0)))
          .hasMessageContaining("Give a new name");
      lab.order(new Order.Start("run 8", 0));
      assertThat(lab.batch().fed()).containsOnly(0);
    }
  }

  @Test
  void jumpsOfTheWallClockDoNotMoveTheBatch() {
    try (var lab = new OwnClockFixture(store, PlantFeatures.NONE)) {
      lab.order(new Order.Start("b1", 2));
      lab.moveWallClock(-500);
      lab.pass(1);
      assertThat(lab.batch().hours()).isEqualTo(3);
      lab.restartAfter(2);
      assertThat(lab.batch().hours()).isCloseTo(5, within(1e-6));
      assertThat(lab.alarms()).isEmpty();

      for (double jump : new double[] {-30, 8760}) {
        lab.restartAfter(jump);
        assertThat(lab.batch().hours()).isCloseTo(5, within(1e-6));
        assertThat(lab.alarms()).containsExactly("clock:agent");
      }
    }
  }

  @Test
  void afterTheComputerHasSleptAnOperatorSetsTheClock() {
    try (var lab = new OwnClockFixture(store, PlantFeatures.NONE)) {
      lab.order(new Order.Start("b1", 0));
      lab.moveWallClock(14);
      lab.pass(1);
      assertThat(lab.batch().hours()).isEqualTo(1);
      assertThat(lab.alarms()).containsExactly("clock:agent");

      assertThatThrownBy(() -> lab.order(new Order.SetClock(0.5)))
          .hasMessageContaining("only be set forward");
      lab.order(new Order.SetClock(15));
      lab.restartAfter(1);
      assertThat(lab.batch().hours()).isCloseTo(16, within(1e-6));
    }
  }

  @Test
  void withNoBatchTagsNothingIsWrittenUntilAnOperatorStartsAndSilenceIsStillNoticed() {
    try (var plant = new OwnClockFixture(store, BENCH)) {
      plant.show(1, 1);
      assertThat(plant.setpoints).isEmpty();
      assertThatThrownBy(() -> plant.order(new Order.End(true)))
          .hasMessageContaining("No batch is under way");

      plant.order(new Order.Start("run 7", 2));
      assertThat(plant.setpoints)
          .singleElement()
          .satisfies(it -> assertThat(it.values()).containsOnlyKeys("water"));
      assertThatThrownBy(() -> plant.order(new Order.Start("run 8", 0)))
          .hasMessageContaining("under way");
      plant.pass(0.01);
      plant.show(1, 1);
      assertThat(plant.batch().hours()).isCloseTo(2.01, within(1e-9));
      plant.pass(0.1);
      assertThat(plant.alarms()).contains("link");

      plant.order(new Order.End(false));
      plant.restartAfter(1);
      plant.show(1, 1);
      assertThat(plant.agent.history().batches("r0"))
          .singleElement()
          .satisfies(it -> assertThat(it.outcome()).contains(Effect.Outcome.ABORTED));
    }
  }

  @Test
  void withNoIdABatchIsNewOnlyWhenThePlantStoppedAndResetItsClock() {
    try (var plant = new OwnClockFixture(store, PlantFeatures.ALL)) {
      plant.show(1, 1, report(BatchState.RUNNING, OptionalDouble.of(0)));
      plant.pass(30);
      plant.show(1.1, 4, report(BatchState.RUNNING, OptionalDouble.of(30)));
      String first = plant.batch().id();
      plant.show(1.1, 4, report(BatchState.IDLE, OptionalDouble.of(30)));
      plant.show(1.1, 4, report(BatchState.RUNNING, OptionalDouble.of(30.001)));
      plant.restartAfter(0.01);
      plant.show(1.1, 4, report(BatchState.RUNNING, OptionalDouble.of(0)));
      assertThat(plant.agent.history().batches("r0"))
          .extracting(BatchRecord::batch)
          .containsExactly(first);
      assertThat(plant.batch().hours()).isEqualTo(30.001);

      plant.show(1.1, 4, report(BatchState.RUNNING, OptionalDouble.of(95)));
      plant.show(1.1, 4, report(BatchState.IDLE, NONE));
      plant.show(1, 1, report(BatchState.RUNNING, OptionalDouble.of(0)));
      assertThat(plant.batch().id()).isNotEqualTo(first);
      assertThat(plant.agent.history().batches("r0"))
          .extracting(BatchRecord::isComplete)
          .containsExactly(true, false);
      assertThatThrownBy(() -> plant.order(new Order.Start("b", 0)))
          .hasMessageContaining("Start it there");
    }
  }

  @Test
  void withOnlyARunningFlagAPauseIsNoNewBatchButANewCultureIs() {
    try (var plant = new OwnClockFixture(store, PlantFeatures.ALL)) {
      plant.show(1, 1, report(BatchState.IDLE, NONE));
      plant.show(1, 1, report(BatchState.RUNNING, NONE));
      plant.pass(30);
      plant.show(1.3, 4, report(BatchState.RUNNING, NONE));
      plant.show(1.3, 4, report(BatchState.IDLE, NONE));
      plant.pass(0.01);
      plant.show(1.3, 4, report(BatchState.RUNNING, NONE));
      assertThat(plant.batch().hours()).isCloseTo(30.01, within(1e-9));
      assertThat(plant.alarms()).doesNotContain("clock:agent");

      plant.show(1.3, 4, report(BatchState.IDLE, NONE));
      plant.pass(3);
      plant.show(1, 1, report(BatchState.RUNNING, NONE));
      assertThat(plant.batch().hours()).isZero();
      assertThat(plant.batch().fedAtMost()).containsOnly(0);
    }
  }

  @Test
  void aTimeOfInoculationIsReadByTheWallClockOnlyOnce() {
    try (var plant = new OwnClockFixture(store, PlantFeatures.ALL)) {
      var report =
          new Signal.BatchReport(
              Optional.empty(),
              Optional.empty(),
              NONE,
              Optional.of(plant.wall().minusSeconds(5 * 3600)));
      plant.show(1, 1.5, report);
      assertThat(plant.batch().hours()).isEqualTo(5);
      plant.moveWallClock(-2);
      plant.show(1, 1.5, report);
      plant.restartAfter(1);
      plant.show(1, 1.6, report);
      assertThat(plant.batch().hours()).isCloseTo(6, within(1e-6));

      plant.order(new Order.End(true));
      plant.restartAfter(1);
      plant.show(1, 1.6, report);
      assertThat(plant.agent.history().batches("r0"))
          .singleElement()
          .matches(BatchRecord::isComplete);
    }
  }

  @Test
  void aBatchThatIsFoundRunningWithNoClockIsOfUnknownAge() {
    try (var plant = new OwnClockFixture(store, PlantFeatures.ALL)) {
      var report =
          new Signal.BatchReport(Optional.of("lot 4"), Optional.empty(), NONE, Optional.empty());
      plant.show(1, 3, report);
      assertThat(plant.alarms()).contains("clock:agent");
      plant.order(new Order.SetClock(20));
      plant.show(1, 3, report);
      assertThat(plant.batch().id()).isEqualTo("lot 4");
      assertThat(plant.batch().hours()).isEqualTo(20);
    }
  }
}
