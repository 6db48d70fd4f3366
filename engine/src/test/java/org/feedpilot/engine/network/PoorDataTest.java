package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.published.PublishedMethod;
import org.feedpilot.engine.training.NetworkMethod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Both methods give a clear error or a stated fallback, and never a number that is not one. */
@ParameterizedClass
@ValueSource(strings = {"dbn", "published"})
class PoorDataTest {
  private final String method;

  PoorDataTest(String method) {
    this.method = method;
  }

  @Test
  void noBatchIsAnError() {
    assertThatThrownBy(() -> learn(List.of()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("none was given");
  }

  @Test
  void aSingleBatchIsRepeated() {
    Tank.Run run = Tank.runs(1, 0.05, 1).get(0);
    Learned learned = learn(List.of(Tank.batch(run)));
    assertThat(learned.notes()).anyMatch(note -> note.startsWith("One batch cannot show"));
    for (int t = 0; t < Tank.STEPS; t++) {
      assertThat(learned.law().act(t, new double[] {5, 500}))
          .containsExactly(run.actions()[t], within(1e-4));
    }
  }

  @Test
  void aFeedThatNeverVariesIsKept() {
    Learned learned = learn(spoilt(run -> Arrays.fill(run.actions(), new double[] {0.1})));
    assertThat(learned.notes()).anyMatch(note -> note.contains("the same feed"));
    for (int t = 0; t < Tank.STEPS; t++) {
      assertThat(learned.law().act(t, new double[] {5, 500})).containsExactly(0.1);
    }
  }

  @Test
  void aConstantStateGetsNoGain() {
    for (double constant : new double[] {0, 7}) {
      Learned learned = learn(spoilt(run -> set(run.readings(), Tank.SUGAR, constant)));
      assertThat(learned.notes()).anyMatch(note -> note.startsWith("sugar is the same"));
      assertThat(learned.law().gain())
          .matches(all -> Arrays.stream(all).allMatch(g -> g[0][0] == 0));
      assertThat(learned.model().sensorSd(Tank.SUGAR, constant)).isPositive();
    }
  }

  @Test
  void aStateThatWasNeverReadIsLeftOut() {
    Learned learned = learn(spoilt(run -> set(run.readings(), Tank.SUGAR, Double.NaN)));
    assertThat(learned.notes()).anyMatch(note -> note.startsWith("No batch has a value of sugar"));
    assertThat(learned.model().tracks(Tank.SUGAR)).isFalse();
  }

  @Test
  void aRewardThatWasNeverReadIsAnError() {
    assertThatThrownBy(() -> learn(spoilt(run -> set(run.readings(), Tank.PRODUCT, Double.NaN))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("The reward depends on product");
  }

  @Test
  void aRewardThatWasNeverReadAtHarvestIsAnError() {
    assertThatThrownBy(() -> learn(spoilt(run -> run.readings()[Tank.STEPS][1] = Double.NaN)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("The reward depends on product at hour 10");
  }

  @Test
  void aFeedThatWasNeverRecordedIsAnError() {
    assertThatThrownBy(() -> learn(spoilt(run -> set(run.actions(), 0, Double.NaN))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("No batch has a value of feed");
  }

  @Test
  void gapsAndBatchesThatEndEarlyStillShowWhatFeedDoes() {
    List<Tank.Run> runs = Tank.runs(40, 0.02, 2);
    for (int r = 0; r < runs.size(); r++) {
      runs.get(r).readings()[1 + r % 9][r % 2] = Double.NaN;
    }
    set(Arrays.copyOfRange(runs.get(0).readings(), 5, Tank.STEPS + 1), Tank.PRODUCT, Double.NaN);
    set(runs.get(1).readings(), Tank.SUGAR, Double.NaN);
    Learned learned = learn(runs.stream().map(Tank::batch).toList());
    assertThat(learned.notes()).contains("sugar is missing from 1 of 40 batches.");
    assertThat(
            learned
                .model()
                .advance(new double[] {20, 50}, new double[] {3}, 4, 5)
                .byAction()
                .get(0))
        .isCloseTo(2, within(0.6));
  }

  @Test
  void aProductReadOnlyAtHarvestIsEnough() {
    Learned learned =
        learn(spoilt(run -> set(Arrays.copyOf(run.readings(), Tank.STEPS), 1, Double.NaN)));
    assertThat(learned.law().reference()[Tank.STEPS][Tank.PRODUCT]).isBetween(65.0, 95.0);
  }

  @Test
  void theNumberOfThreadsChangesNothing() {
    List<Batch> batches = Tank.batches(6, 0.05, 3);
    List<String> texts =
        List.of(1, 5).stream()
            .map(
                threads -> {
                  var pool = new ForkJoinPool(threads);
                  try {
                    return text(pool.submit(() -> learn(batches)).join());
                  } finally {
                    pool.shutdown();
                  }
                })
            .toList();
    assertThat(texts.get(0)).isEqualTo(texts.get(1));
  }

  /** Also checks that all is finite, and that the model reads back as it was written. */
  private Learned learn(List<Batch> batches) {
    Learned learned =
        method.equals("dbn")
            ? NetworkMethod.learn(Tank.PROCESS, batches, 1, 0, Progress.NONE)
            : PublishedMethod.learn(
                Tank.PROCESS, batches, 1, Published.Options.DEFAULT, Progress.NONE);
    assertThat(text(learned)).doesNotContain("null", "NaN", "Infinity");
    String model = Json.line(learned.model().describe());
    NetworkModel read = NetworkModel.read(Node.parseJson(model, "model"), Tank.PROCESS);
    assertThat(Json.line(read.describe())).isEqualTo(model);
    return learned;
  }

  private static String text(Learned learned) {
    return Json.line(List.of(learned.law(), learned.model().describe(), learned.notes()));
  }

  private static List<Batch> spoilt(Consumer<Tank.Run> damage) {
    List<Tank.Run> runs = Tank.runs(6, 0.05, 1);
    runs.forEach(damage);
    return runs.stream().map(Tank::batch).toList();
  }

  private static void set(double[][] rows, int column, double value) {
    for (double[] row : rows) {
      row[column] = value;
    }
  }
}
