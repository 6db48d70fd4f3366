package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.NetworkMethod;
import org.junit.jupiter.api.Test;

class DbnTest {
  private static final List<Batch> BATCHES = Tank.batches(30, 0.03, 1);

  @Test
  void feedsMoreWhileItPaysAndLessAtTheEnd() {
    Law law = learn(Tank.PROCESS, BATCHES, 0).law();
    assertThat(law.nominal()[1][0]).isGreaterThan(3.2);
    assertThat(law.nominal()[Tank.STEPS - 1][0]).isLessThan(2);
    Law practice = Law.openLoop(new GriddedBatches(Tank.PROCESS, BATCHES).means(Tank.FEED, 1), 2);
    assertThat(mean(rewards(Tank.PROCESS, law)))
        .isGreaterThan(mean(rewards(Tank.PROCESS, practice)) + 4);
  }

  @Test
  void moreBatchesEarnALongerStep() {
    double few = mean(rewards(Tank.PROCESS, learn(Tank.PROCESS, BATCHES.subList(0, 4), 0).law()));
    double many = mean(rewards(Tank.PROCESS, learn(Tank.PROCESS, BATCHES, 0).law()));
    assertThat(many).isGreaterThan(few + 1);
  }

  @Test
  void steersToTheTopOfARewardThatIsNotLinear() {
    Bioprocess process = Tank.with("product - total(feed)", "-(sugar - 23)^2");
    assertThat(mean(rewards(process, learn(process, BATCHES, 0).law()))).isGreaterThan(-2.5);
  }

  @Test
  void anOperatingLimitHoldsWithTheStatedProbabilityAndIsUsedUp() {
    Bioprocess process = Tank.with("sugar: {", "sugar: {max: 25, ");
    Learned learned = learn(process, BATCHES, 0);
    double[] peaks =
        Tank.trial(process, learned.law()).stream()
            .mapToDouble(
                run -> Arrays.stream(run.states()).mapToDouble(s -> s[0]).max().orElseThrow())
            .sorted()
            .toArray();
    assertThat(peaks[(int) (process.confidence() * peaks.length)]).isBetween(23.0, 25.0);
    assertThat(learned.notes()).noneMatch(note -> note.contains("cannot be met"));
  }

  @Test
  void namesTheLimitThatCannotBeMet() {
    String file =
        Tank.FILE
            .replace("product: {", "product: {max: 30, ")
            .replace("sugar: {", "sugar: {max: 60, ");
    assertThat(learn(ProcessFile.parse(file, "tank"), BATCHES, 0).notes())
        .filteredOn(note -> note.contains("cannot be met"))
        .singleElement()
        .asString()
        .startsWith("The limit product <= 30 g/L");
  }

  @Test
  void planningWithARateLimitBeatsApplyingItAfterwards() {
    String free = Tank.FILE.replace("product - total(feed)", "product - 4 * sugar");
    Bioprocess process =
        ProcessFile.parse(free.replace("max: 8", "max: 8, max_rise: 0.2, max_fall: 0.2"), "tank");
    Law aware = learn(process, BATCHES, 0).law();
    for (int t = 1; t < Tank.STEPS; t++) {
      assertThat(Math.abs(aware.nominal()[t][0] - aware.nominal()[t - 1][0]))
          .isLessThan(0.2 + 1e-9);
    }
    Law unaware = learn(ProcessFile.parse(free, "tank"), BATCHES, 0).law();
    assertThat(mean(rewards(process, aware))).isGreaterThan(mean(rewards(process, unaware)));
  }

  @Test
  void aBatchThatMadeNothingCostsThePolicyLittle() {
    List<Tank.Run> runs = Tank.runs(7, 0.03, 3);
    for (Tank.Run run : runs) {
      Arrays.stream(run.readings()).forEach(row -> row[Tank.PRODUCT] -= 18);
    }
    Arrays.stream(runs.get(6).readings()).forEach(row -> row[Tank.PRODUCT] = 1);
    List<Batch> batches = runs.stream().map(Tank::batch).toList();
    double with = mean(rewards(Tank.PROCESS, learn(Tank.PROCESS, batches, 0).law()));
    double without =
        mean(rewards(Tank.PROCESS, learn(Tank.PROCESS, batches.subList(0, 6), 0).law()));
    assertThat(with).isCloseTo(without, withinPercentage(10));
  }

  @Test
  void saysSoAndStaysPutWhenTheBatchesDoNotShowWhatFeedDoes() {
    List<Tank.Run> runs = Tank.runs(16, 0.03, 4);
    // Each batch is recorded with another's feed.
    List<Batch> muddled =
        IntStream.range(0, 8)
            .mapToObj(
                r ->
                    Batch.of(
                        "b",
                        Tank.PROCESS.grid(),
                        runs.get(r).readings(),
                        runs.get(r + 8).actions()))
            .toList();
    Learned learned = learn(Tank.PROCESS, muddled, 0);
    assertThat(learned.notes())
        .anyMatch(note -> note.contains("do not clearly show what feed does"));
    assertThat(mean(Arrays.stream(learned.law().nominal()).mapToDouble(a -> a[0]).toArray()))
        .isBetween(2.3, 3.3);
  }

  @Test
  void cautionGivesUpMeanRewardForABetterWorstTenth() {
    List<Batch> many = Tank.batches(60, 0.03, 2);
    Bioprocess process = Tank.with("product - total(feed)", "product - 1.5 * total(feed)");
    double[] bold = rewards(process, learn(process, many, 0).law());
    double[] wary = rewards(process, learn(process, many, 1).law());
    assertThat(mean(Arrays.copyOf(wary, 40))).isGreaterThan(mean(Arrays.copyOf(bold, 40)));
    assertThat(mean(wary)).isLessThan(mean(bold));
  }

  @Test
  void aBatchThatWasFedLittleIsKeptAndShowsWhatTheFeedDoes() {
    Bioprocess process =
        ProcessFile.parse(
"""
format: 1
name: linear
time: {step: 1, end: 3}
states: {product: {unit: g/L, start: 0}}
actions: {feed: {unit: L/h, max: 6}}
reward: product - total(feed)
""",
            "linear");
    List<Batch> batches =
        DoubleStream.of(0.5, 4, 4, 4, 4)
            .mapToObj(
                feed ->
                    Batch.of(
                        "b",
                        process.grid(),
                        new double[][] {{0}, {3 * feed}, {6 * feed}, {9 * feed}},
                        new double[][] {{feed}, {feed}, {feed}}))
            .toList();
    Learned learned = learn(process, batches, 0);
    assertThat(learned.notes())
        .noneMatch(note -> note.contains("Left out") || note.contains("do not clearly show"));
    assertThat(learned.law().nominal()[1][0]).isGreaterThanOrEqualTo(4);
  }

  private static Learned learn(Bioprocess process, List<Batch> batches, double caution) {
    return NetworkMethod.learn(process, batches, 1, caution, Progress.NONE);
  }

  /** On fresh batches of the true tank, worst first. */
  private static double[] rewards(Bioprocess process, Law law) {
    return Tank.trial(process, law).stream()
        .mapToDouble(run -> process.reward().value(run.states(), run.actions()))
        .sorted()
        .toArray();
  }

  private static double mean(double[] values) {
    return Vectors.sum(values) / values.length;
  }
}
