package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.DosedTank;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.batch.Batch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a batch keeps if its process file is edited, or if it has ended when the agent restarts. */
@Tag("slow")
class RejoinedBatchesTest {
  @TempDir Path store;

  private OwnClockFixture afterAnEarlySample() {
    var lab = new OwnClockFixture(store, PlantFeatures.NONE);
    lab.order(new Order.Start("run 7", 0));
    lab.order(new Order.Sample(0, Map.of("sugar", 8.0, "product", 1.0)));
    lab.order(new Order.Give(0, Map.of("bolus", 0.033, "water", 0.0005)));
    lab.pass(22);
    lab.order(new Order.Sample(22, Map.of("sugar", 7.0, "product", 3.2)));
    lab.order(new Order.Give(22, Map.of("bolus", 0.01)));
    return lab;
  }

  @Test
  void anEditOfThePricesLosesNothingOfABatchByHand() {
    try (var lab = afterAnEarlySample()) {
      ControllerStatus.Batch before = lab.batch();
      for (String price : List.of("12", "14")) {
        lab.process = DosedTank.edited("10 * total", price + " * total");
        lab.restartAfter(0);
        assertThat(lab.batch().log().entries()).isEqualTo(before.log().entries());
        assertThat(lab.batch().fedAtMost()).containsExactly(before.fedAtMost(), within(1e-12));
        assertThat(lab.batch().estimate().orElseThrow().state())
            .containsExactly(before.estimate().orElseThrow().state(), within(1e-6));
        assertThat(lab.batch().doses().get(0).due())
            .isPositive()
            .isCloseTo(before.doses().get(0).due(), within(1e-6));
      }
      lab.restartAfter(26);
      lab.order(new Order.VoidAssay("sugar", 22));
      lab.order(new Order.End(true));

      BatchRecord record = lab.agent.history().latest("r0").orElseThrow();
      Batch batch = lab.agent.history().trend(record).forTraining();
      assertThat(record.unseenHours()).isZero();
      assertThat(lab.agent.history().replay(record).differences()).isEmpty();
      assertThat(batch.actions().get(0).values()).containsExactly(0.033, 0.01);
      assertThat(batch.given(1, 0, 48)).isCloseTo(0.024, within(1e-9));
      assertThat(batch.states().get(0).values()).containsExactly(8);
      assertThat(batch.states().get(1).values()).containsExactly(1, 3.2);
    }
  }

  @Test
  void entriesFollowAChangeOfUnit() {
    try (var lab = afterAnEarlySample()) {
      lab.process =
          DosedTank.edited("product: {unit: g/L", "product: {unit: mg/L", "{unit: L", "{unit: dL");
      lab.policy = Optional.empty();
      lab.restartAfter(1);
      assertThat(lab.batch().assays().of(1))
          .extracting(it -> Math.round(it.value()))
          .containsExactly(1000L, 3200L);
      assertThat(lab.batch().applied()[1]).isCloseTo(0.005, within(1e-12));
      assertThat(lab.batch().fedAtMost()[0]).isCloseTo(0.43, within(1e-12));
      assertThat(lab.batch().log().samples().values()[0]).isCloseTo(0.2, within(1e-12));
    }
  }

  @Test
  void aBatchThatWasEndedByMistakeGoesOnWithItsRecords() {
    try (var lab = afterAnEarlySample()) {
      List<LogEntry> entries = lab.batch().log().entries();
      lab.order(new Order.End(false));
      lab.restartAfter(30);
      lab.order(new Order.Start("run 7", 52));
      assertThat(lab.batch().log().entries()).isEqualTo(entries);
      assertThat(lab.batch().assays().all()).hasSize(4);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8})
  void aPumpedDoseIsNotGivenAgainAfterAnEdit(int minutes) {
    try (var plant = new OwnClockFixture(store, new PlantFeatures(false, true, true))) {
      plant.settings = "{dose_rates: {bolus: 0.3}}";
      plant.restartAfter(0);
      plant.order(new Order.Start("b1", 0));
      for (int k = 0; k < 2 * minutes; k++) {
        plant.pass(1 / 120.0);
        plant.show(1, 1);
      }
      assertThat(plant.setpoints).anyMatch(it -> it.values().getOrDefault("bolus", 0.0) > 0);
      plant.process = DosedTank.edited("10 * total", "12 * total");
      plant.restartAfter(0.01);
      plant.setpoints.clear();
      plant.show(1, 1, Signal.Reading.of("sugar", 5));
      plant.order(new Order.SetMode(Mode.AUTOMATIC));

      assertThat(plant.setpoints)
          .isNotEmpty()
          .noneMatch(it -> it.values().getOrDefault("bolus", 0.0) > 0);
      assertThat(plant.batch().fed()[0]).isCloseTo(0.03, within(0.003));
    }
  }

  @Test
  void aHarvestsAssaysCanBeEnteredAndCorrectedAfterRestarts() {
    try (var lab = afterAnEarlySample()) {
      lab.pass(74);
      lab.order(new Order.End(true));
      lab.restartAfter(48);
      lab.order(new Order.Sample(96, Map.of("product", 7.0, "sugar", 0.1)));
      lab.process = DosedTank.edited("10 * total", "12 * total");
      lab.restartAfter(24);
      lab.order(new Order.VoidAssay("sugar", 96));
      lab.order(new Order.Assay("product", 7.5, 96));

      BatchRecord record = lab.agent.history().latest("r0").orElseThrow();
      Batch batch = lab.agent.history().trend(record).forTraining();
      assertThat(batch.states().get(0).values()).containsExactly(8, 7);
      assertThat(batch.states().get(1).values()).containsExactly(1, 3.2, 7.5);
      assertThat(lab.agent.history().replay(record).differences()).isEmpty();

      lab.process = DosedTank.edited("product", "titer");
      lab.policy = Optional.empty();
      lab.restartAfter(1);
      assertThat(lab.status().batch()).as("its variables are no longer the reactor's").isEmpty();
    }
  }

  @Test
  void theModeOfAnEndedBatchIsNotResumed() {
    try (var plant = new OwnClockFixture(store, new PlantFeatures(false, true, true))) {
      plant.order(new Order.Start("b1", 0));
      plant.order(new Order.SetMode(Mode.MANUAL));
      plant.order(new Order.End(true));
      plant.setpoints.clear();
      plant.restartAfter(1);
      plant.show(1, 1);
      assertThat(plant.status().mode()).isEqualTo(Mode.AUTOMATIC);
      assertThat(plant.alarms()).isEmpty();
      assertThat(plant.setpoints).isEmpty();
    }
  }
}
