package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Reward;

/** What the batches did and earned, which is what a plan sets out from. */
final class BatchRewards {
  /** The reward of the mean batch. */
  final Reward.Gradient usual;

  /** The spread of the batches' rewards: the unit in which every charge is counted. */
  final double spread;

  private final GriddedBatches evidence;
  private final double[] weights;

  /** Refuses a reward that the batches cannot show. */
  BatchRewards(GriddedBatches evidence) {
    this.evidence = evidence;
    Reward reward = evidence.process.reward();
    usual = reward.gradient(evidence.means(0, evidence.n), evidence.means(evidence.n, evidence.m));
    for (int k = 0; k < evidence.n; k++) {
      requireValues(k);
    }
    double[] rewards = IntStream.range(0, evidence.batches).mapToDouble(this::rewardOf).toArray();
    var earned =
        new VariableStatistics(new double[][] {rewards}, new double[] {reward.requireFinite(usual.value())});
    spread = earned.spread(0);
    weights =
        Arrays.stream(earned.values[0])
            .map(value -> StrictMath.exp((value - earned.high[0]) / spread))
            .toArray();
  }

  /** A variable's mean, in which a batch that earned one spread more counts e times as much. */
  double weightedMean(int variable, int t) {
    VariableStatistics profile = evidence.statistics(variable);
    return profile.sd[t] > 0
        ? Vectors.dot(weights, profile.values[t]) / Vectors.sum(weights)
        : profile.mean[t];
  }

  /** The batches' mean actions, as far as the limits allow, with no feedback. */
  Law law() {
    var law =
        new Law(
            evidence.means(evidence.n, evidence.m),
            new double[evidence.steps][evidence.m][evidence.n],
            evidence.means(0, evidence.n));
    admit(law);
    return law;
  }

  /** Moves the nominal actions within their ranges and rate limits. */
  void admit(Law law) {
    double[][] nominal = law.nominal();
    for (int t = 0; t < nominal.length; t++) {
      nominal[t] = evidence.process.admissible(t, nominal[t], t == 0 ? null : nominal[t - 1]);
    }
  }

  /** The law with six digits, for people to read. */
  Law tidied(Law law) {
    double[][][] gain = Arrays.stream(law.gain()).map(BatchRewards::rounded).toArray(double[][][]::new);
    var tidied = new Law(rounded(law.nominal()), gain, rounded(law.reference()));
    admit(tidied);
    return tidied;
  }

  private static double[][] rounded(double[][] table) {
    return Arrays.stream(table).map(row -> Numbers.round(row, 6)).toArray(double[][]::new);
  }

  private void requireValues(int state) {
    for (int t = 0; t <= evidence.steps; t++) {
      if (usual.byState()[t][state] != 0 && !evidence.follows(state, t)) {
        throw new InputException(
            "The reward depends on "
                + evidence.process.states().get(state).name()
                + " at hour "
                + Numbers.text(evidence.process.grid().time(t))
                + ", where no batch has a value of it. Add those values, end the process sooner,"
                + " or give it kinetics and train with --method hybrid.");
      }
    }
  }

  double rewardOf(int batch) {
    double[][] states = new double[evidence.steps + 1][evidence.n];
    double[][] actions = new double[evidence.steps][evidence.m];
    for (int t = 0; t <= evidence.steps; t++) {
      int time = t;
      Arrays.setAll(states[t], k -> evidence.statistics(k).values[time][batch]);
      if (t < evidence.steps) {
        Arrays.setAll(actions[t], a -> evidence.statistics(evidence.n + a).values[time][batch]);
      }
    }
    return evidence.process.reward().value(states, actions);
  }
}
