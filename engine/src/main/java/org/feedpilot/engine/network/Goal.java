package org.feedpilot.engine.network;

import java.util.Arrays;
import org.feedpilot.engine.process.Reward;

/**
 * What a plan is to achieve: the reward, less charges for straying from the better batches. The
 * charges fall as batches are added and as an action's effect becomes clear. Each is the price, in
 * stakes, of standing one spread off throughout the batch, and grows with the square.
 */
final class Goal {
  /** For any state or action, divided by the number of batches. */
  private static final double STRAY_CHARGE = 2;

  /** For an action whose effect is wholly in doubt. */
  private static final double DOUBT_CHARGE = 3;

  /** For a state or action beyond all the batches. */
  private static final double OUTSIDE_CHARGE = 2;

  /** For a gain of one spread of action per spread of state; doubt adds its own charge. */
  private static final double GAIN_CHARGE = 0.05;

  /** An effect is half in doubt when its square is this many times its variance. */
  private static final double CLEAR = 3;

  private static final double WORST = 0.1;

  private final GriddedBatches evidence;
  private final BatchRewards practice;
  private final double caution;
  private final double[][] best; // [variable][t]
  private final double[][] doubt; // [action][t], from 0 to 1

  /** Caution moves the aim from the mean reward, at 0, to that of the worst tenth, at 1. */
  Goal(GriddedBatches evidence, BatchRewards practice, NetworkPosterior posterior, double caution) {
    this.evidence = evidence;
    this.practice = practice;
    this.caution = caution;
    best = new double[evidence.n + evidence.m][];
    for (int j = 0; j < best.length; j++) {
      int variable = j;
      best[j] = new double[evidence.statistics(j).mean.length];
      Arrays.setAll(best[j], t -> practice.weightedMean(variable, t));
    }
    doubt = new double[evidence.m][evidence.steps];
    for (int a = 0; a < evidence.m; a++) {
      for (int t = 0; t < evidence.steps; t++) {
        double clarity = posterior.signalToNoise(t, evidence.n + a) / CLEAR;
        doubt[a][t] = 1 / (1 + clarity * clarity);
      }
    }
  }

  /** Whether the batches vary an action, and yet never show clearly what it does. */
  boolean inDoubt(int action) {
    return evidence.statistics(evidence.n + action).varies()
        && Arrays.stream(doubt[action]).allMatch(share -> share > 0.5);
  }

  /** The derivative of the charge on a standardised gain, per unit of that gain. */
  double gainCharge(int step, int action) {
    return 2 * (GAIN_CHARGE + DOUBT_CHARGE * doubt[action][step]) * practice.spread / evidence.steps;
  }

  /** Sets the worth of every state and action on the paths that were last run. */
  void appraise(Scenarios scenarios) {
    Ensemble ensemble = scenarios.ensemble;
    for (int j = 0; j < best.length; j++) {
      for (int t = 0; t < best[j].length; t++) {
        charge(t, j, ensemble.path[t][j], ensemble.worth[t][j]);
      }
    }
    Reward.Gradient[] rewards = scenarios.rewards();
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

  /** The derivative of two charges: from the better batches, and from the edge of the range. */
  private void charge(int t, int variable, double[] values, double[] worth) {
    VariableStatistics profile = evidence.statistics(variable);
    double spread = profile.spread(t);
    double unit = profile.known[t] ? 2 * practice.spread / (evidence.steps * spread * spread) : 0;
    double doubted = variable < evidence.n ? 0 : doubt[variable - evidence.n][t];
    double near = unit * (STRAY_CHARGE / evidence.batches + DOUBT_CHARGE * doubted);
    double far = unit * OUTSIDE_CHARGE;
    double aim = best[variable][t];
    double low = profile.low[t];
    double high = profile.high[t];
    for (int lane = 0; lane < values.length; lane++) {
      double x = values[lane];
      worth[lane] = near * (aim - x) + far * (Math.max(low, Math.min(high, x)) - x);
    }
  }
}
