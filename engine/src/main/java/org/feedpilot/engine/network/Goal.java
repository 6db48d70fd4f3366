package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Reward;

/**
 * What a plan is to achieve: the reward, less a charge for straying from the batches. The charge
 * falls as batches are added. It is counted in the reward's spread across them, and distances in
 * each variable's own, so it means the same for any process.
 */
final class Goal {
  /** For an action one standard deviation from its mean throughout, given one batch. */
  private static final double ACTION_CHARGE = 1;

  private static final double STATE_CHARGE = 0.05;

  /** For a variable one standard deviation beyond all the batches throughout. */
  private static final double OUTSIDE_CHARGE = 2;

  private static final double WORST = 0.1;

  /** The unit of the charges, in the reward's units. */
  final double stake;

  private final Evidence evidence;
  private final double caution;

  /** Caution moves the aim from the mean reward, at 0, to that of the worst tenth, at 1. */
  Goal(Evidence evidence, double caution) {
    this.evidence = evidence;
    this.caution = caution;
    double centre = usual(evidence).value();
    double variance =
        IntStream.range(0, evidence.batches)
            .mapToDouble(this::rewardOf)
            .filter(Double::isFinite)
            .map(value -> (value - centre) * (value - centre))
            .average()
            .orElse(0);
    stake = Math.max(Math.sqrt(variance), centre == 0 ? 1e-9 : 1e-3 * Math.abs(centre));
  }

  /** The reward of the mean batch. Refuses a reward that the batches cannot show. */
  static Reward.Gradient usual(Evidence evidence) {
    Reward reward = evidence.process.reward();
    Reward.Gradient usual =
        reward.gradient(evidence.means(0, evidence.n), evidence.means(evidence.n, evidence.m));
    for (int k = 0; k < evidence.n; k++) {
      int state = k;
      if (!evidence.tracks(k) && Arrays.stream(usual.byState()).anyMatch(row -> row[state] != 0)) {
        throw new InputException(
            "The reward depends on "
                + evidence.process.states().get(k).name()
                + ", of which no batch has a value. Add its column, or give the process kinetics"
                + " and train with --method hybrid.");
      }
    }
    reward.requireFinite(usual.value());
    return usual;
  }

  /** Each lane's reward and its derivatives. */
  Reward.Gradient[] rewards(Scenarios scenarios) {
    double[][] states = new double[evidence.steps + 1][evidence.n];
    double[][] actions = new double[evidence.steps][evidence.m];
    var rewards = new Reward.Gradient[scenarios.ensemble.lanes()];
    for (int lane = 0; lane < rewards.length; lane++) {
      scenarios.copy(lane, states, actions);
      rewards[lane] = evidence.process.reward().gradient(states, actions);
    }
    return rewards;
  }

  /** Sets the worth of every state and action on the paths that were last run. */
  void appraise(Scenarios scenarios) {
    Ensemble ensemble = scenarios.ensemble;
    for (int t = 0; t <= evidence.steps; t++) {
      for (int j = 0; j < evidence.n + (t < evidence.steps ? evidence.m : 0); j++) {
        charge(t, j, ensemble.path[t][j], ensemble.worth[t][j]);
      }
    }
    Reward.Gradient[] rewards = rewards(scenarios);
    double[] ranked = Arrays.stream(rewards).mapToDouble(Reward.Gradient::value).sorted().toArray();
    int worst = (int) Math.ceil(WORST * ranked.length);
    for (int lane = 0; lane < rewards.length; lane++) {
      boolean poor = rewards[lane].value() <= ranked[worst - 1];
      double weight = 1 - caution + (poor ? caution * ranked.length / worst : 0);
      if (Double.isFinite(rewards[lane].value())) {
        credit(ensemble, lane, weight, rewards[lane].byState(), 0);
        credit(ensemble, lane, weight, rewards[lane].byAction(), evidence.n);
      }
    }
  }

  private static void credit(Ensemble ensemble, int lane, double weight, double[][] by, int first) {
    for (int t = 0; t < by.length; t++) {
      for (int j = 0; j < by[t].length; j++) {
        if (by[t][j] != 0 && Double.isFinite(by[t][j])) {
          ensemble.worth[t][first + j][lane] += weight * by[t][j];
        }
      }
    }
  }

  /** The derivative of two quadratic charges: from the mean, and from the edge of the range. */
  private void charge(int t, int variable, double[] values, double[] worth) {
    Profile profile = evidence.profile(variable);
    double spread = profile.spread(t);
    double unit = profile.known[t] ? 2 * stake / (evidence.steps * spread * spread) : 0;
    double near = unit * (variable < evidence.n ? STATE_CHARGE : ACTION_CHARGE) / evidence.batches;
    double far = unit * OUTSIDE_CHARGE;
    double mean = profile.mean[t];
    double low = profile.low[t];
    double high = profile.high[t];
    for (int lane = 0; lane < values.length; lane++) {
      double x = values[lane];
      worth[lane] = near * (mean - x) + far * (Math.max(low, Math.min(high, x)) - x);
    }
  }

  private double rewardOf(int batch) {
    double[][] states = new double[evidence.steps + 1][evidence.n];
    double[][] actions = new double[evidence.steps][evidence.m];
    for (int t = 0; t <= evidence.steps; t++) {
      int time = t;
      Arrays.setAll(states[t], k -> evidence.profile(k).values[time][batch]);
      if (t < evidence.steps) {
        Arrays.setAll(actions[t], a -> evidence.profile(evidence.n + a).values[time][batch]);
      }
    }
    return evidence.process.reward().value(states, actions);
  }
}
