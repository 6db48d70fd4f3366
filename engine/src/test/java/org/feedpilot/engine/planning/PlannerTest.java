package org.feedpilot.engine.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.engine.Toy.SUGAR;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.HybridMethod;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PlannerTest {
  private static Learned learn(Bioprocess process, double caution) {
    return HybridMethod.learn(process, List.of(), 1, caution, Progress.NONE);
  }

  /** Fresh batches from the priors under a law, through the real filter. */
  private static List<Rollout> trial(Bioprocess process, Law law) {
    var posterior = HybridPosterior.calibrate(process, List.of(), Progress.NONE);
    PlanningProblem problem = HybridMethod.problem(posterior, List.of(), 0);
    return IntStream.range(0, 600)
        .mapToObj(k -> Seeds.stream(99, k))
        .map(
            random ->
                Scenario.draw(
                    problem, posterior.model(), law, 0, count -> Seeds.normals(random, count)))
        .map(scenario -> new Rollout(process, scenario, law, false))
        .toList();
  }

  private static double[] rewards(Bioprocess process, Law law) {
    return trial(process, law).stream()
        .mapToDouble(rollout -> rollout.reward.value())
        .sorted()
        .toArray();
  }

  @Test
  void feedbackEarnsItsGainsAndTrainingFromPriorsSaysSo() {
    Learned learned = learn(Toy.process(), 0);
    Law open = new Law(learned.law().nominal(), new double[8][1][4], learned.law().reference());
    assertThat(Arrays.stream(rewards(Toy.process(), learned.law())).sum())
        .isGreaterThan(1.03 * Arrays.stream(rewards(Toy.process(), open)).sum());
    assertThat(learned.notes()).singleElement().asString().contains("values alone");
  }

  @Test
  void aLawThatAdaptsToTheBatchsOwnRatesEarnsMore() {
    Law law = learn(Toy.process(), 0).law();
    var fixed = new Law(law.nominal(), law.gain(), law.reference());
    assertThat(Arrays.stream(rewards(Toy.process(), law)).sum())
        .isGreaterThan(1.005 * Arrays.stream(rewards(Toy.process(), fixed)).sum());
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void cautionTradesTheMeanForABetterWorstTenth() {
    Bioprocess process = Toy.process("20 * total", "35 * total");
    double[] bold = rewards(process, learn(process, 0).law());
    double[] careful = rewards(process, learn(process, 1).law());
    assertThat(Arrays.stream(careful, 0, 60).sum()).isGreaterThan(Arrays.stream(bold, 0, 60).sum());
    assertThat(Arrays.stream(careful).sum()).isLessThan(Arrays.stream(bold).sum());
  }

  @Test
  void aLimitHoldsAboutAsOftenAsAskedAndRateLimitsAlways() {
    Bioprocess process = Toy.process("max: 40", "max: 9", "max_rise: 0.05", "max_rise: 0.01");
    List<Rollout> batches = trial(process, learn(process, 0).law());
    assertThat(
            batches.stream()
                    .filter(b -> Arrays.stream(b.states).anyMatch(s -> s[SUGAR] > 9))
                    .count()
                / 600.0)
        .isBetween(0.02, 0.13);
    assertThat(batches)
        .allMatch(
            b ->
                IntStream.range(1, 8)
                    .allMatch(t -> b.actions[t][0] - b.actions[t - 1][0] < 0.02 + 1e-12));
  }

  @Test
  void aLimitThatCannotBeMetIsNamed() {
    assertThat(learn(Toy.process("max: 40", "max: 2"), 0).notes())
        .anyMatch(note -> note.startsWith("The limit sugar <= 2 g/L cannot be met"));
  }

  @Test
  void aRewardThatIsNotANumberPointsToItsExpression() {
    assertThatThrownBy(() -> learn(Toy.process("reward: cells", "reward: log(-cells)"), 0))
        .hasMessageContaining("line 21, reward: the expression gives NaN");
  }

  @Test
  void theRegulatorHoldsTheFedStateOnAPlantThatItWasNotMadeFor() {
    var posterior = HybridPosterior.calibrate(Toy.process(), List.of(), Progress.NONE);
    Law law = Regulator.of(posterior).orElseThrow();
    Bioprocess slow = Toy.process("value: 0.25", "value: 0.2");
    double planned = law.reference()[5][SUGAR];
    double held = Toy.run(slow, law::act).states()[5][SUGAR];
    double loose = Toy.run(slow, (t, state) -> law.nominal()[t]).states()[5][SUGAR];

    assertThat(planned).isCloseTo(posterior.sizes()[SUGAR] / 2, within(0.05));
    assertThat(Math.abs(held - planned)).isLessThan(0.75 * Math.abs(loose - planned));
  }
}
