package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Grid;

/**
 * The sizes that one state's equation is expected to have. They come from the batches' own scales,
 * and from each step's share of its stage, so they suit any units and any grid. Arrays are by step.
 */
final class EquationPrior {
  /** By how many spreads, over a whole stage, one spread of a parent may well move a state. */
  private static final double REACH = 3;

  /** The same for a shortfall, which acts at once. */
  private static final double SHORTFALL_REACH = 0.5;

  /** A fast change, such as growth, may also go as about this power of a parent. */
  private static final double ELASTICITY = 0.7;

  /** A slope keeps a correlation of 1/e over this share of its stage. */
  private static final double MEMORY = 0.25;

  /** The process file's parents, then the shortfalls of those among them that ever ran out. */
  final int[] parents;

  /** [t][parent]: the size of a slope; 0 where the batches cannot show it. */
  final double[][] unit;

  /** [t][parent]: where a parent has no effect. */
  final double[][] centre;

  /** The correlation of each slope with the last step's; 0 where a stage begins. */
  final double[] correlation;

  /** The typical variance of a step's noise; 0 where the state is not known. */
  final double[] noise;

  /** The typical variance of the rise's change from the last step; 0 where a stage begins. */
  final double[] riseChange;

  private final GriddedBatches data;
  private final VariableStatistics statistics;

  EquationPrior(GriddedBatches data, int state) {
    this.data = data;
    statistics = data.statistics(state);
    int[] direct = data.parents(state);
    IntStream shortfalls =
        Arrays.stream(direct)
            .filter(j -> j < data.n && j != state && data.censoring.seen(j))
            .map(j -> data.n + data.m + j);
    parents = IntStream.concat(Arrays.stream(direct), shortfalls).toArray();
    unit = new double[data.steps][parents.length];
    centre = new double[data.steps][parents.length];
    correlation = new double[data.steps];
    noise = new double[data.steps];
    riseChange = new double[data.steps];
    int first = 0;
    for (int t = 1; t <= data.steps; t++) {
      if (data.endsStage(t)) {
        stage(first, t);
        first = t;
      }
    }
  }

  private void stage(int first, int end) {
    Grid grid = data.process.grid();
    double span = grid.time(end) - grid.time(first);
    double own = statistics.pooledSpread(first + 1, end + 1);
    for (int t = first; t < end && statistics.known[t + 1]; t++) {
      double pace = grid.duration(t) / span;
      double rise = statistics.mean[t + 1] - statistics.mean[t];
      correlation[t] = t == first ? 0 : StrictMath.exp(-pace / MEMORY);
      noise[t] = pace * (statistics.spread(t + 1) * statistics.spread(t + 1) + rise * rise);
      riseChange[t] = t == first ? 0 : pace * pace * statistics.range * statistics.range;
    }
    for (int i = 0; i < parents.length; i++) {
      boolean shortfall = parents[i] >= data.n + data.m;
      VariableStatistics parent = data.statistics(parents[i] % (data.n + data.m));
      double ratio = own / parent.pooledSpread(first, end);
      for (int t = first; t < end && statistics.known[t + 1]; t++) {
        if (shortfall) {
          unit[t][i] = parent.known[t + 1] ? SHORTFALL_REACH * ratio : 0;
        } else if (parent.sd[t] > 0) {
          double steady = ratio * Math.min(1, REACH * grid.duration(t) / span);
          double size = StrictMath.hypot(parent.mean[t], parent.spread(t));
          unit[t][i] = StrictMath.hypot(steady, ELASTICITY * statistics.movement(t) / size);
          centre[t][i] = parent.mean[t];
        }
      }
    }
  }
}
