package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.LongStream;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Yarrowia, whose oil has a limit of 50 g/L, read once a step with 10% noise. */
@Tag("slow")
@Tag("numerical")
class FailingCulturesTest {
  private static final Variation NOISY = new Variation(1, 1, 0, 0.1);
  private static final int OIL = 3;

  /** A reading this low of 65 g/L is over three standard deviations off, and may hide it. */
  private static final double HIDDEN = 45;

  private static final long FIRST_SEED = 1000;

  /** By name: the rate that fails, and a factor on it. */
  private static final Map<String, List<String>> FAILURES =
      Map.of(
          "dead early", List.of("aerated", "step(14 - time)"),
          "dead late", List.of("aerated", "step(45 - time)"),
          "slow", List.of("activity", "0.4"),
          "stalled", List.of("activity", "(1 - 0.9 * step(time - 30))"),
          "inhibited", List.of("activity", "1 / (1 + (oil / 35)^3)"));

  @ParameterizedTest
  @CsvSource({"HYBRID, 3", "DBN, 15"})
  void theyGetNoFeedFarPastTheLimitAndHealthyOnesLoseNextToNothing(Method method, int batches)
      throws IOException {
    String text = Files.readString(Path.of("config/yarrowia.yaml"));
    Bioprocess process = ProcessFile.parse(text, "yarrowia");
    var history = ExploratoryFeeds.batches(process, NOISY, batches, FIRST_SEED);
    var trained =
        Training.train(process, history, new Training.Options(method, 1, 0), Progress.NONE);
    NamedPolicy policy = NamedPolicy.parse("v1", PolicyFile.text(trained));

    double loss = 1 - profit(guarded(process, policy, 200)) / profit(bare(process, policy, 200));
    long guarded = 0;
    long unseen = 0;
    long bare = 0;
    for (List<String> failure : FAILURES.values()) {
      String rate = failure.get(0) + ": ";
      var plant = ProcessFile.parse(text.replace(rate, rate + failure.get(1) + " * "), "failing");
      List<SimulatedBatch> runs = guarded(plant, policy, 20);
      guarded += overfed(runs, reading -> reading > HIDDEN);
      unseen += overfed(runs, reading -> reading <= HIDDEN);
      bare += overfed(bare(plant, policy, 20), reading -> true);
    }
    System.out.printf(
        Locale.ROOT,
        "%s: steps fed above 65 g/L %d, %d more behind a wild reading, and %d by the bare law; healthy batches lose %.3f%%%n",
        method,
        guarded,
        unseen,
        bare,
        100 * loss);
    assertThat(bare).isPositive();
    assertThat(guarded).isZero();
    assertThat(200 * unseen).isLessThan(bare);
    assertThat(loss).isLessThan(0.005);
  }

  private static List<SimulatedBatch> guarded(Bioprocess plant, NamedPolicy policy, int count) {
    return cultures(plant, count).parallelStream()
        .map(culture -> ClosedLoop.run(culture, decide(policy)))
        .toList();
  }

  private static List<SimulatedBatch> bare(Bioprocess plant, NamedPolicy policy, int count) {
    return cultures(plant, count).parallelStream()
        .map(culture -> ClosedLoop.run(culture, policy.policy()))
        .toList();
  }

  private static List<Culture> cultures(Bioprocess plant, int count) {
    return LongStream.range(FIRST_SEED, FIRST_SEED + count)
        .mapToObj(seed -> new Culture(plant, NOISY, seed))
        .toList();
  }

  private static FeedingRule decide(NamedPolicy policy) {
    Bioprocess process = policy.policy().model().process();
    var decider = new Decider(process, policy, 1);
    return (step, readings, previous) -> {
      var request =
          new DecisionRequest(
              "b", process.grid().time(step), NamedVectors.states(process, readings), Map.of());
      var setpoints = (Map<?, ?>) decider.answer(request).get("setpoints");
      return new double[] {(Double) setpoints.get("feed")};
    };
  }

  private static double profit(List<SimulatedBatch> runs) {
    return runs.stream().mapToDouble(SimulatedBatch::reward).average().orElseThrow();
  }

  private static long overfed(List<SimulatedBatch> runs, DoublePredicate read) {
    long steps = 0;
    for (SimulatedBatch run : runs) {
      for (int t = 0; t < run.actions().length; t++) {
        steps +=
            run.states()[t][OIL] > 65
                    && run.actions()[t][0] > 0
                    && read.test(run.readings()[t][OIL])
                ? 1
                : 0;
      }
    }
    return steps;
  }
}
