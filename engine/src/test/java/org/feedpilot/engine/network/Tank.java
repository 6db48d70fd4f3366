package org.feedpilot.engine.network;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/**
 * A known linear network, whose process file has no kinetics. A unit of feed costs 1. Given early
 * it makes about 2 of product, and given in the last step none.
 *
 * <pre>
 * sugar'   = 0.7 sugar + 2 feed + noise
 * product' = product + 0.3 sugar + noise
 * </pre>
 */
final class Tank {
  static final int STEPS = 10;
  static final int SUGAR = 0;
  static final int PRODUCT = 1;
  static final int FEED = 2;
  static final String FILE =
      """
      format: 1
      name: tank
      time: {step: 1, end: 10}
      states:
        sugar: {unit: g/L, start: 20, spread: 10%, noise: 5%}
        product: {unit: g/L, start: 20, spread: 10%, noise: 5%}
      actions:
        feed: {unit: L/h, min: 0, max: 8}
      reward: product - total(feed)
      """;
  static final Bioprocess PROCESS = ProcessFile.parse(FILE, "tank");

  record Run(double[][] states, double[][] readings, double[][] actions) {}

  private Tank() {}

  static Bioprocess with(String old, String replacement) {
    return ProcessFile.parse(FILE.replace(old, replacement), "tank");
  }

  /** Batches fed about 3 L/h, read with this relative noise. */
  static List<Batch> batches(int count, double sensorNoise, long seed) {
    return runs(count, sensorNoise, seed).stream().map(Tank::batch).toList();
  }

  static Batch batch(Run run) {
    return Batch.of("b", PROCESS.grid(), run.readings, run.actions);
  }

  static List<Run> runs(int count, double sensorNoise, long seed) {
    var dice = new RandomVariates(Seeds.stream(seed));
    return IntStream.range(0, count)
        .mapToObj(
            r -> run(PROCESS, dice, sensorNoise, (t, read) -> new double[] {3 + dice.sample()}))
        .toList();
  }

  /** 400 fresh batches under a law that sees the raw readings. */
  static List<Run> trial(Bioprocess process, Law law) {
    var dice = new RandomVariates(Seeds.stream(99));
    return IntStream.range(0, 400).mapToObj(r -> run(process, dice, 0.03, law::act)).toList();
  }

  private static Run run(
      Bioprocess process, RandomVariates dice, double noise, BiFunction<Integer, double[], double[]> rule) {
    var run = new Run(new double[STEPS + 1][], new double[STEPS + 1][], new double[STEPS][]);
    double[] s = {20 + 2 * dice.sample(), 20 + 2 * dice.sample()};
    for (int t = 0; t <= STEPS; t++) {
      run.states[t] = s;
      run.readings[t] =
          new double[] {s[0] * (1 + noise * dice.sample()), s[1] * (1 + noise * dice.sample())};
      if (t < STEPS) {
        run.actions[t] =
            process.admissible(
                t, rule.apply(t, run.readings[t]), t == 0 ? null : run.actions[t - 1]);
        s =
            new double[] {
              0.7 * s[0] + 2 * run.actions[t][0] + dice.sample(), s[1] + 0.3 * s[0] + dice.sample()
            };
      }
    }
    return run;
  }
}
