package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** The batches on the process's grid: what was read, what was done, and what is missing. */
public final class GriddedBatches {
  public final Bioprocess process;
  public final int n;
  public final int m;
  public final int steps;
  public final int batches;
  public final Censoring censoring;

  private final VariableStatistics[] statistics;

  private final boolean[][][] sampled; // [state][t][batch]
  private final List<String> notes = new ArrayList<>();

  public GriddedBatches(Bioprocess process, List<Batch> data) {
    if (data.isEmpty()) {
      throw new InputException(
          "Without equations, training learns from batches alone, and none was given. Name at least one file.");
    }
    this.process = process;
    n = process.states().size();
    m = process.actions().size();
    steps = process.grid().steps();
    batches = data.size();
    sampled = new boolean[n][steps + 1][batches];
    statistics = new VariableStatistics[n + m];
    for (int k = 0; k < n; k++) {
      statistics[k] = state(k, data);
    }
    List<double[][]> actions = data.stream().map(b -> b.recordedActionsOn(process.grid())).toList();
    for (int a = 0; a < m; a++) {
      statistics[n + a] = action(a, actions);
    }

    censoring = new Censoring(this);
  }

  /** Of a state, or of action {@code variable - n}. */
  public VariableStatistics statistics(int variable) {
    return statistics[variable];
  }

  /** The greatest magnitude of a state's mean. What lies beyond its limits sets no scale. */
  double size(int k) {
    State state = process.states().get(k);
    double size =
        Arrays.stream(statistics[k].mean)
            .map(mean -> Math.abs(Math.max(state.min(), Math.min(state.max(), mean))))
            .max()
            .orElseThrow();
    return size > 0 ? size : statistics[k].range;
  }

  /** Whether a value stands for a sample, rather than for the line between two distant ones. */
  boolean sampled(int state, int t, int batch) {
    return sampled[state][t][batch];
  }

  public boolean tracks(int state) {
    return IntStream.rangeClosed(0, steps).anyMatch(t -> statistics[state].known[t]);
  }

  /** Whether the batches follow a state up to this time, or to the end of its last stage before. */
  boolean follows(int state, int t) {
    int last = t;
    while (last > 0 && !process.present(last, state)) {
      last--;
    }
    return IntStream.rangeClosed(last, steps).anyMatch(later -> statistics[state].known[later]);
  }

  /** The process file's edges into a state, less those from unknown states, and its own. */
  public int[] parents(int state) {
    IntStream edges =
        Arrays.stream(process.parents(state)).filter(j -> tracks(state) && (j >= n || tracks(j)));
    return IntStream.concat(edges, IntStream.of(state)).distinct().sorted().toArray();
  }

  /** The means, as [variable][t]. */
  public double[][] centre() {
    return Arrays.stream(statistics).map(variable -> variable.mean).toArray(double[][]::new);
  }

  /** The means of {@code count} variables from {@code first} on, as [t][variable]. */
  public double[][] means(int first, int count) {
    double[][] table = new double[first < n ? steps + 1 : steps][count];
    for (int t = 0; t < table.length; t++) {
      for (int j = 0; j < count; j++) {
        table[t][j] = statistics[first + j].mean[t];
      }
    }
    return table;
  }

  /**
   * Whether a stage ends at this grid point, or the set of states that the batches cover changes.
   */
  boolean endsStage(int t) {
    return t == steps
        || process.stages().stream().anyMatch(stage -> process.grid().pointAt(stage.end()) == t)
        || Arrays.stream(statistics, 0, n)
            .anyMatch(p -> p.known[t - 1] != p.known[t] || p.known[t] != p.known[t + 1]);
  }

  /** The fallbacks that the data force, in words. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  private VariableStatistics state(int k, List<Batch> data) {
    Grid grid = process.grid();
    double[][] values = new double[steps + 1][batches];
    int absent = 0;
    for (int r = 0; r < batches; r++) {
      Series series = data.get(r).states().get(k);
      double[] times = series.times();
      absent += times.length == 0 ? 1 : 0;
      int next = 0;
      for (int t = 0; t <= steps; t++) {
        double time = grid.time(t);
        while (next < times.length && times[next] < time - grid.duration(Math.max(t - 1, 0)) / 2) {
          next++;
        }
        double reach = time + grid.duration(Math.min(t, steps - 1)) / 2;
        boolean ahead = next < times.length && process.measures(t, k);
        sampled[k][t][r] = ahead && times[next] < reach;
        values[t][r] = Double.NaN;
        if (sampled[k][t][r] || (ahead && next > 0)) {
          values[t][r] = series.interpolated(time);
        }
      }
    }
    double[] fallback = new double[steps + 1];
    Arrays.fill(fallback, Double.NaN);
    fallback[0] = process.states().get(k).start();
    var variable = new VariableStatistics(values, fallback);
    String name = process.states().get(k).name();
    if (process.states().get(k).measured() && absent == batches) {
      notes.add("No batch has a value of " + name + ", so the model leaves it out.");
    } else if (process.states().get(k).measured() && absent > 0) {
      notes.add(name + " is missing from " + absent + " of " + batches + " batches.");
    } else if (absent == 0 && batches > 1 && !variable.varies()) {
      notes.add(name + " is the same in every batch, so the policy does not react to it.");
    }
    return variable;
  }

  private VariableStatistics action(int a, List<double[][]> actions) {
    double[][] values = new double[steps][batches];
    double[] fallback = new double[steps];
    for (int t = 0; t < steps; t++) {
      fallback[t] = process.recipe(t)[a];
      for (int r = 0; r < batches; r++) {
        values[t][r] = process.acts(t, a) ? actions.get(r)[t][a] : Double.NaN;
      }
    }
    var variable = new VariableStatistics(values, fallback);
    String name = process.actions().get(a).name();
    if (IntStream.range(0, steps).noneMatch(t -> variable.known[t])) {
      throw new InputException(
          "No batch has a value of " + name + ", so its effect cannot be learnt. Add its column.");
    }
    if (!variable.varies()) {
      notes.add(
          (batches == 1 ? "One batch cannot" : "Batches with the same " + name + " cannot")
              + " show what a change of "
              + name
              + " would do, so the policy repeats it, whatever the readings. Add batches that differ.");
    }
    return variable;
  }
}
