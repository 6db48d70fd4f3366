package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Four batches that made 3 of product for each unit of feed, and an odd one. */
class LowYieldTest {
  private static final String FILE =
      """
      format: 1
      name: arms
      time: {step: 1, end: 3}
      states:
        acid: {unit: g/L, start: 0}
        sugar: {unit: g/L, start: 1, max: 20}
      actions: {feed: {unit: L/h, max: 12}}
      reward: acid - total(feed)
      """;
  private static final Bioprocess PROCESS = ProcessFile.parse(FILE, "arms");

  private static Batch batch(String id, double feed, double made, double sugar) {
    return Batch.of(
        id,
        PROCESS.grid(),
        IntStream.rangeClosed(0, 3)
            .mapToObj(t -> new double[] {made * t, 1 + sugar * t / 3})
            .toArray(double[][]::new),
        new double[][] {{feed}, {feed}, {feed}});
  }

  private static List<Batch> with(Batch odd) {
    List<Batch> batches = new ArrayList<>(List.of(odd));
    IntStream.rangeClosed(7, 10).forEach(feed -> batches.add(batch("b" + feed, feed, 3 * feed, 0)));
    return batches;
  }

  private static Policy trained(Bioprocess process, Batch odd) {
    return Training.train(
        process, with(odd), new Training.Options(Method.DBN, 1, 0), Progress.NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 3, 0", // on the others' line
    "0, 0, 0", // an unfed control
    "2, 1, 0", // most of a low feed went on maintenance
    "8, 3, 0", // fed like the others
    "4, 0, 0", // half the feed does not explain no product
    "1, 3, 30", // the feed was cut because sugar piled up
  })
  void aBatchWithLittleProductIsLearntFromAndDoesNotLowerTheFeed(
      double feed, double made, double sugar) {
    Policy policy = trained(PROCESS, batch("odd", feed, made, sugar));

    assertThat(policy.provenance().count()).isEqualTo("5 batches");
    assertThat(Arrays.stream(policy.law().nominal()).mapToDouble(a -> a[0]).average().orElseThrow())
        .isGreaterThan(8);
    String text = PolicyFile.text(policy);
    assertThat(PolicyFile.text(PolicyFile.parse(text, "p"))).isEqualTo(text);
  }

  @Test
  void oneNoteSaysWhatABalanceWouldBringUnlessThereIsOne() {
    Batch low = batch("low", 1, 3, 0);
    assertThat(trained(PROCESS, low).notes())
        .filteredOn(note -> note.contains("balance"))
        .hasSize(1);
    Bioprocess balanced = ProcessFile.parse(FILE + "balance: {cells: sugar}", "arms");
    assertThat(trained(balanced, low).notes()).noneMatch(note -> note.contains("balance"));
  }
}
