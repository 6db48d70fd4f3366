package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.control.DosedTank;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.OwnClockFixture;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DosedBatchesTest {
  private static final Path SAMPLE =
      Path.of("agent/src/test/resources/org/feedpilot/agent/refit/batches-2.json");

  @Test
  void theSecondFormatKeepsDosesSamplesAndConditions() {
    List<Batch> batches = StoreCodec.batches(SAMPLE);

    Batch batch = batches.get(0);
    assertThat(batch.jumps().get(23.0).doses()).containsExactly(0.031, 0);
    assertThat(batch.samples().values()).containsExactly(0.02, 0.01);
    assertThat(batch.conditions().get("sugar_in_bolus").held(0)).isEqualTo(180);
  }

  @Test
  void aComparisonHarvestsEachPolicyAtItsOwnTime() {
    Bioprocess costly = DosedTank.edited("end: 96", "end: 96, cost: 1");
    Policy late = DosedTank.POLICY.policy();
    PolicyComparison comparison =
        Trainer.compare(
            costly, late, Optional.of(DosedTank.policy(0, 2).policy()), Optional.of(late), 10);
    // It saves 48 h and two doses, and makes 4.8 g/L less.
    assertThat(comparison.gain()).isCloseTo(48 + 0.6 - 4.8, within(1.0));
  }

  @Tag("slow")
  @Test
  void aWholeRefitOnABatchByHandGivesTheNextBatchItsPolicy(@TempDir Path store) {
    try (var lab = new OwnClockFixture(store, PlantFeatures.NONE);
        var refits = RefitService.attach(lab.agent, Isolation.NONE)) {
      double sugar = 8;
      double volume = 1;
      lab.order(new Order.Start("run 7", 0));
      double now = 0;
      for (double hours : new double[] {0, 23, 50, 71, 95}) {
        sugar -= 0.18 * (hours - now);
        lab.pass(hours - now);
        now = hours;
        lab.order(new Order.Sample(hours, Map.of("sugar", sugar)));
        double dose = lab.batch().doses().get(0).due();
        lab.order(new Order.Accept(lab.batch().decision().orElseThrow().sequence()));
        sugar = (sugar * (volume - 0.02) + 200 * dose) / (volume - 0.02 + dose);
        volume += dose - 0.02;
      }
      lab.order(new Order.End(true));

      RefitResult refit = refits.request("r0", "ana", "to see").join();
      PolicyVersion version = refit.version().orElseThrow(() -> new AssertionError(refit.text()));
      assertThat(version.batches()).containsExactly("run 7");
      refits.policies().promote("r0", version.name(), "ana", "it is better");
      lab.order(new Order.Start("run 8", 0));
      lab.order(new Order.Sample(0, Map.of("sugar", 8.0)));
      lab.pass(24);

      assertThat(lab.batch().policy().orElseThrow().version()).isEqualTo(version.name());
      assertThat(lab.batch().estimate().orElseThrow().state()[0])
          .as("its uptake has gone from 0.25 most of the way to 0.18")
          .isBetween(8 - 24 * 0.21, 8 - 24 * 0.17);
    }
  }

  @Tag("slow")
  @Test
  void aRefitLearnsFromABatchThatWasFedByHand(@TempDir Path store) throws IOException {
    try (var lab = new OwnClockFixture(store, PlantFeatures.NONE)) {
      lab.order(new Order.Start("run 7", 0));
      lab.order(new Order.Sample(0, Map.of("sugar", 8.0)));
      lab.order(new Order.Give(0, Map.of("bolus", 0.03)));
      lab.pass(23);
      lab.order(
          new Order.Sample(
              23, Map.of("sugar", 7.9), OptionalDouble.of(0.01), OptionalDouble.empty(), false));
      lab.order(new Order.Give(23, Map.of("bolus", 0.031)));
      lab.order(new Order.End(true));
    }
    var options = new Training.Options(Method.HYBRID, 1, 0);
    TrainingSet set =
        TrainingSet.gather(
            new TrainingJob(
                store,
                "r0",
                DosedTank.PROCESS,
                List.of(),
                options,
                30,
                true,
                List.of(),
                10,
                Optional.empty()));

    Path stored = Files.writeString(store.resolve("batches.json"), StoreCodec.text(set.batches()));
    Batch batch = StoreCodec.batches(stored).get(0);
    assertThat(batch.id()).isEqualTo("run 7");
    assertThat(batch.jumps().values())
        .extracting(Jump::sample, jump -> jump.doses()[0])
        .containsExactly(tuple(0.02, 0.03), tuple(0.01, 0.031));
    assertThat(InnovationStatistic.of(DosedTank.POLICY.policy().model(), batch).mean())
        .isLessThan(1);
  }
}
