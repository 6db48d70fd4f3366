package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Reward;

/** What the batches earned, and so which of them a plan should resemble. */
public final class BatchRewards {
  /** The reward of the mean batch. */
  public final Reward.Gradient usual;

  /** The spread of the batches' rewards: the unit in which every penalty is counted. */
  public final double spread;

  private final GriddedBatches data;

  /** By batch: 1 for the best, and e times less for each spread that a batch earned less. */
  private final double[] weights;

  /** Refuses a reward that the batches cannot show. */
  public BatchRewards(GriddedBatches data) {
    this.data = data;
    Reward reward = data.process.reward();
    usual = reward.gradient(data.means(0, data.n), data.means(data.n, data.m));
    for (int k = 0; k < data.n; k++) {
      requireValues(k);
    }
    double[] rewards = IntStream.range(0, data.batches).mapToDouble(this::rewardOf).toArray();
    var earned =
        new VariableStatistics(
            new double[][] {rewards}, new double[] {reward.requireFinite(usual.value())});
    spread = earned.spread(0);
    weights =
        Arrays.stream(earned.values[0])
            .map(value -> StrictMath.exp((value - earned.high[0]) / spread))
            .toArray();
  }

  /** A variable's mean in the better batches. */
  public double weightedMean(int variable, int t) {
    VariableStatistics statistics = data.statistics(variable);
    return statistics.sd[t] > 0
        ? Vectors.dot(weights, statistics.values[t]) / Vectors.sum(weights)
        : statistics.mean[t];
  }

  /** The share of the batches, by weight, in which a variable was above a level. */
  public double shareAbove(int variable, int t, double level) {
    double[] above =
        Arrays.stream(data.statistics(variable).values[t]).map(x -> x > level ? 1 : 0).toArray();
    return Vectors.dot(weights, above) / Vectors.sum(weights);
  }

  private void requireValues(int state) {
    for (int t = 0; t <= data.steps; t++) {
      if (usual.byState()[t][state] != 0 && !data.follows(state, t)) {
        throw new InputException(
            "The reward depends on "
                + data.process.states().get(state).name()
                + " at hour "
                + Numbers.text(data.process.grid().time(t))
                + ", where no batch has a value of it. Add those values, end the process sooner,"
                + " or give it kinetics and train with --method hybrid.");
      }
    }
  }

  private double rewardOf(int batch) {
    double[][] states = new double[data.steps + 1][data.n];
    double[][] actions = new double[data.steps][data.m];
    for (int t = 0; t <= data.steps; t++) {
      int time = t;
      Arrays.setAll(states[t], k -> data.statistics(k).values[time][batch]);
      if (t < data.steps) {
        Arrays.setAll(actions[t], a -> data.statistics(data.n + a).values[time][batch]);
      }
    }
    return data.process.reward().value(states, actions);
  }
}
