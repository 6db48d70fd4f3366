package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.NetworkMethod;
import org.junit.jupiter.api.Test;

/** A culture that turns sugar into product, and stalls for good once sugar passes 40 g/L. */
class StalledBatchesTest {
  private static final int STEPS = 16;
  private static final int SUGAR = 0;
  private static final int PRODUCT = 1;
  private static final String FILE =
      """
      format: 1
      name: sweet
      time: {step: 1, end: 16}
      states:
        sugar: {unit: g/L, start: 15, spread: 10%, noise: 3%, max: 35}
        product: {unit: g/L, start: 0, noise: 3%}
        salt: {unit: g/L, start: 1, noise: 3%}
      actions:
        feed: {unit: L/h, min: 0, max: 30}
      reward: product - 0.1 * total(feed)
      """;
  private static final Bioprocess PROCESS = ProcessFile.parse(FILE, "sweet");

  private record Run(double[][] states, double[][] actions) {}

  @Test
  void whereHalfTheBatchesStalledTheCultureIsStillFedAndKeptBelowTheLimit() {
    Run run = run(PROCESS, 10, learn(PROCESS, 8).law()::act);
    assertThat(List.of(run.states())).allMatch(state -> state[SUGAR] < 35);
    assertThat(run.states()[STEPS][PRODUCT]).isGreaterThanOrEqualTo(0.85 * 10 * STEPS);
  }

  @Test
  void theRegulatorKeepsEvenASlowCultureBelowTheLimit() {
    Learned learned = learn(PROCESS, 14);
    assertThat(learned.notes()).anyMatch(note -> note.contains("while sugar is below 17.5 g/L"));
    for (double appetite : new double[] {0, 4, 10}) {
      Run run = run(PROCESS, appetite, learned.law()::act);
      assertThat(List.of(run.states())).allMatch(state -> state[SUGAR] < 35);
      assertThat(run.states()[STEPS][PRODUCT]).isGreaterThanOrEqualTo(0.85 * appetite * STEPS);
    }
  }

  @Test
  void whereEveryBatchStalledAndLostMoneyTheRegulatorStillFeedsTheCulture() {
    Bioprocess dear = ProcessFile.parse(FILE.replace("0.1 * total", "0.3 * total"), "dear");
    Run run = run(dear, 10, learn(dear, 14).law()::act);
    assertThat(List.of(run.states())).allMatch(state -> state[SUGAR] < 35);
    assertThat(run.states()[STEPS][PRODUCT]).isGreaterThan(0.85 * 10 * STEPS);
  }

  @Test
  void oneStalledBatchCallsForNoRegulator() {
    assertThat(learn(PROCESS, 1).notes()).noneMatch(note -> note.contains("regulator"));
  }

  @Test
  void aStateThatOnlyGathersIsNeverHeldLow() {
    String saltLimited = FILE.replace(", max: 35", "").replace("start: 1,", "start: 1, max: 25,");
    assertThat(learn(ProcessFile.parse(saltLimited, "salty"), 8).notes())
        .noneMatch(note -> note.contains("regulator"));
  }

  /** From 14 batches, of which the first so many were overfed. */
  private static Learned learn(Bioprocess process, int overfed) {
    var variates = new RandomVariates(Seeds.stream(1));
    List<Batch> batches =
        IntStream.range(0, 14)
            .mapToObj(
                b -> {
                  double level = b < overfed ? 24 : 10;
                  Run run =
                      run(process, 10, (t, state) -> new double[] {level + 2 * variates.sample()});
                  for (double[] state : run.states()) {
                    for (int i = 0; i < state.length; i++) {
                      state[i] *= 1 + 0.03 * variates.sample();
                    }
                  }
                  return Batch.of("b" + b, process.grid(), run.states(), run.actions());
                })
            .toList();
    return NetworkMethod.learn(process, batches, 1, 0, Progress.NONE);
  }

  private static Run run(
      Bioprocess process, double appetite, BiFunction<Integer, double[], double[]> rule) {
    var run = new Run(new double[STEPS + 1][], new double[STEPS][]);
    run.states[0] = process.start();
    for (int t = 0; t < STEPS; t++) {
      double[] s = run.states[t];
      run.actions[t] = process.admissible(t, rule.apply(t, s), null);
      double feed = run.actions[t][0];
      double eaten = s[SUGAR] > 40 ? 0 : Math.min(appetite, s[SUGAR] + feed);
      run.states[t + 1] =
          new double[] {s[SUGAR] + feed - eaten, s[PRODUCT] + eaten, s[2] + 0.1 * feed};
    }
    return run;
  }
}
