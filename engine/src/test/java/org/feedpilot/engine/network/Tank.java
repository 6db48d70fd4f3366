package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.RandomVariates;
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
public final class Tank {
  public static final int STEPS = 10;
  public static final int SUGAR = 0;
  public static final int PRODUCT = 1;
  public static final int FEED = 2;
  public static final String FILE =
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
  public static final Bioprocess PROCESS = ProcessFile.parse(FILE, "tank");

  public record Run(double[][] states, double[][] readings, double[][] actions) {}

  private Tank() {}

  public static Bioprocess with(String old, String replacement) {
    return ProcessFile.parse(FILE.replace(old, replacement), "tank");
  }

  /** Batches fed about 3 L/h, read with this relative noise. */
  public static List<Batch> batches(int count, double sensorNoise, long seed) {
    return runs(count, sensorNoise, seed).stream().map(Tank::batch).toList();
  }

  public static Batch batch(Run run) {
    return Batch.of("b", PROCESS.grid(), run.readings, run.actions);
  }

  public static List<Run> runs(int count, double sensorNoise, long seed) {
    var variates = new RandomVariates(Seeds.stream(seed));
    return IntStream.range(0, count)
        .mapToObj(
            r ->
                run(
                    PROCESS,
                    variates,
                    sensorNoise,
                    (t, read) -> new double[] {3 + variates.sample()}))
        .toList();
  }

  /** 400 fresh batches under a law that sees the raw readings. */
  public static List<Run> trial(Bioprocess process, Law law) {
    var variates = new RandomVariates(Seeds.stream(99));
    return IntStream.range(0, 400).mapToObj(r -> run(process, variates, 0.03, law::act)).toList();
  }

  /** A random network whose sugar runs out, at a cost in product. */
  public static Network starving(Bioprocess process, RandomVariates variates) {
    NodeEquation sugar = NodeEquation.blank(new int[] {0, 2}, STEPS);
    NodeEquation product = NodeEquation.blank(new int[] {0, 1, 2, 3}, STEPS);
    fill(sugar.slope(), 0.2, 0.05, variates);
    fill(product.slope(), -0.1, 0.05, variates);
    fill(new double[][] {sugar.rise()}, -5, 2, variates);
    fill(new double[][] {product.rise()}, 20, 2, variates);
    Arrays.fill(sugar.noise(), 1);
    sugar.rise()[0] = 20;
    return new Network(
        process,
        new GriddedBatches(process, batches(4, 0.05, 1)).centre(),
        List.of(sugar, product));
  }

  public static void fill(double[][] rows, double mean, double sd, RandomVariates variates) {
    for (double[] row : rows) {
      Arrays.setAll(row, i -> mean + sd * variates.sample());
    }
  }

  private static Run run(
      Bioprocess process,
      RandomVariates variates,
      double noise,
      BiFunction<Integer, double[], double[]> rule) {
    var run = new Run(new double[STEPS + 1][], new double[STEPS + 1][], new double[STEPS][]);
    double[] s = {20 + 2 * variates.sample(), 20 + 2 * variates.sample()};
    for (int t = 0; t <= STEPS; t++) {
      run.states[t] = s;
      run.readings[t] =
          new double[] {
            s[0] * (1 + noise * variates.sample()), s[1] * (1 + noise * variates.sample())
          };
      if (t < STEPS) {
        run.actions[t] =
            process.admissible(
                t, rule.apply(t, run.readings[t]), t == 0 ? null : run.actions[t - 1]);
        s =
            new double[] {
              0.7 * s[0] + 2 * run.actions[t][0] + variates.sample(),
              s[1] + 0.3 * s[0] + variates.sample()
            };
      }
    }
    return run;
  }
}
