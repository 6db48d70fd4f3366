package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * Where each state usually is.
 *
 * @param size its largest magnitude, above 0
 */
record Ranges(double[] centre, double[] sd, double[] size) {
  /** From the batches; for a state they lack, from the file's kinetics under the recipe. */
  static Ranges of(Bioprocess process, List<Batch> batches) {
    int n = process.states().size();
    double[][] simulated = simulate(process, batches);
    var ranges = new Ranges(new double[n], new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      int state = i;
      double[] values =
          batches.stream()
              .flatMapToDouble(b -> Arrays.stream(b.states().get(state).values()))
              .sorted()
              .toArray();
      if (values.length == 0) {
        values = Arrays.stream(simulated).mapToDouble(row -> row[state]).sorted().toArray();
      }
      // The ends are left out, so that one wild reading sets no scale.
      int trim = values.length / 30;
      DoubleSummaryStatistics kept =
          Arrays.stream(values, trim, values.length - trim).summaryStatistics();
      double size = Math.max(Math.abs(kept.getMin()), Math.abs(kept.getMax()));
      ranges.size[i] = Numbers.round(size > 0 ? size : 1, 4);
      ranges.centre[i] = Numbers.round(kept.getAverage(), 4);
      ranges.sd[i] =
          Numbers.round(Math.max((kept.getMax() - kept.getMin()) / 3, 0.1 * ranges.size[i]), 4);
    }
    return ranges;
  }

  private static double[][] simulate(Bioprocess process, List<Batch> batches) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    Grid grid = process.grid();
    double[][] actions = Guesses.of(process, batches).get(0);
    double[][] states = new double[grid.steps() + 1][];
    states[0] = process.start();
    IntStream.range(0, grid.steps())
        .forEach(
            t ->
                states[t + 1] =
                    kinetics.advance(
                        states[t],
                        kinetics.inputs(actions[t]),
                        grid.time(t),
                        grid.time(t + 1),
                        Kinetics.COARSE));
    return states;
  }
}
