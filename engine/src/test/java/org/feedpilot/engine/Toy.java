package org.feedpilot.engine;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.ProcessFile;

/** A small process that trains in a moment: cells, sugar, stress and volume, with one feed. */
public final class Toy {
  public static final Path FILE = Path.of("engine/src/test/resources/formats/process-1.yaml");
  public static final int CELLS = 0;
  public static final int SUGAR = 1;
  public static final int STRESS = 2;
  public static final int VOLUME = 3;

  /** True states at each point and actions at each step. */
  public record Course(double[][] states, double[][] actions) {}

  private Toy() {}

  /** The process, with each text of a pair replaced by the next. */
  public static Bioprocess process(String... edits) {
    String text = Documents.read(FILE, 1 << 20);
    for (int k = 0; k < edits.length; k += 2) {
      if (!text.contains(edits[k])) {
        throw new IllegalArgumentException(edits[k]);
      }
      text = text.replace(edits[k], edits[k + 1]);
    }
    return ProcessFile.parse(text, "toy.yaml");
  }

  /** The same, with a balance beside its kinetics. */
  public static Bioprocess withBalance(String... edits) {
    String balance = "balance: {cells: cells, feeds: {feed: {sugar: 100}}}\nconfidence:";
    return process(
        Stream.concat(Stream.of("confidence:", balance), Stream.of(edits)).toArray(String[]::new));
  }

  /** The nominal batch under a rule that sees the true state. */
  public static Course run(Bioprocess plant, BiFunction<Integer, double[], double[]> rule) {
    Kinetics kinetics = plant.kinetics().orElseThrow();
    Grid grid = plant.grid();
    var path = new Course(new double[grid.steps() + 1][], new double[grid.steps()][]);
    path.states[0] = plant.start();
    for (int t = 0; t < grid.steps(); t++) {
      path.actions[t] =
          plant.admissible(t, rule.apply(t, path.states[t]), t == 0 ? null : path.actions[t - 1]);
      path.states[t + 1] =
          kinetics.advance(
              path.states[t],
              kinetics.inputs(path.actions[t]),
              grid.time(t),
              grid.time(t + 1),
              Kinetics.FINE);
    }
    return path;
  }

  /** Batches under random feeds, read with this relative noise. */
  public static List<Batch> batches(Bioprocess plant, int count, double noise, long seed) {
    var random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(
            b -> {
              double level = 0.01 + 0.06 * random.nextDouble();
              Course path =
                  run(plant, (t, state) -> new double[] {level * (0.5 + random.nextDouble())});
              for (double[] row : path.states) {
                for (int i = 0; i < row.length; i++) {
                  row[i] = i == STRESS ? Double.NaN : row[i] * (1 + noise * random.nextGaussian());
                }
              }
              return Batch.of("b" + b, plant.grid(), path.states, path.actions);
            })
        .toList();
  }
}
