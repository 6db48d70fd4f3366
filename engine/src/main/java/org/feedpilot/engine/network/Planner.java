package org.feedpilot.engine.network;

import java.util.List;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Progress;

/**
 * Projected Adam ascent on the nominal actions and the gains, from the better batches. Steps are
 * measured in each action's spread across the batches, so what never varied never moves.
 */
final class Planner {
  private static final int ROUNDS = 200;
  private static final double STEP = 0.05;

  private final GriddedBatches evidence;
  private final BatchRewards practice;
  private final Scenarios scenarios;
  private final Goal goal;
  private final Law law;

  /** Running means of each gradient and of its square, [t][action][state, or n for nominal]. */
  private final double[][][] first;

  private final double[][][] second;

  Planner(GriddedBatches evidence, BatchRewards practice, Scenarios scenarios, Goal goal) {
    this.evidence = evidence;
    this.practice = practice;
    this.scenarios = scenarios;
    this.goal = goal;
    law = practice.law();
    for (int t = 0; t < evidence.steps; t++) {
      for (int a = 0; a < evidence.m; a++) {
        law.nominal()[t][a] = practice.weightedMean(evidence.n + a, t);
      }
    }
    first = new double[evidence.steps][evidence.m][evidence.n + 1];
    second = new double[evidence.steps][evidence.m][evidence.n + 1];
  }

  Law plan(List<Charge> charges, Progress progress) {
    for (int round = 1; round <= ROUNDS; round++) {
      practice.admit(law);
      scenarios.run(law);
      goal.appraise(scenarios);
      charges.forEach(charge -> charge.levy(scenarios.ensemble, practice.spread));
      Ensemble.Gradient gradient = scenarios.ensemble.backward(law);
      double pace = Math.min(1, 2.0 * (ROUNDS + 1 - round) / ROUNDS);
      for (int t = 0; t < evidence.steps; t++) {
        for (int a = 0; a < evidence.m; a++) {
          ascend(t, a, gradient, pace);
        }
      }
      recentre();

      progress.report("Planning", round, ROUNDS);
    }
    return practice.tidied(law);
  }

  private void ascend(int t, int a, Ensemble.Gradient gradient, double pace) {
    int n = evidence.n;
    double spread = evidence.statistics(n + a).sd[t];
    law.nominal()[t][a] += pace * STEP * spread * adam(t, a, n, gradient.byNominal()[t][a]);
    double charge = goal.gainCharge(t, a) * scenarios.ensemble.lanes();
    double[] gain = law.gain()[t][a];
    for (int k = 0; k < n && spread > 0; k++) {
      VariableStatistics state = evidence.statistics(k);
      if (state.sd[t] > 0) {
        double unit = spread / state.spread(t);
        double slope = gradient.byGain()[t][a][k] * unit - charge * gain[k] / unit;
        gain[k] += pace * STEP * unit * adam(t, a, k, slope);
      }
    }
  }

  /** A step of about 1 while the slope keeps its sign, and less while it is mostly noise. */
  private double adam(int t, int a, int k, double slope) {
    if (!Double.isFinite(slope * slope)) {
      return 0;
    }
    first[t][a][k] += 0.2 * (slope - first[t][a][k]);
    second[t][a][k] += 0.04 * (slope * slope - second[t][a][k]);
    return second[t][a][k] > 0 ? first[t][a][k] / Math.sqrt(second[t][a][k]) : 0;
  }

  /** Moves the reference to the scenarios' mean path, and the nominal so that the law stays. */
  private void recentre() {
    Ensemble ensemble = scenarios.ensemble;
    for (int t = 0; t <= evidence.steps; t++) {
      for (int k = 0; k < evidence.n; k++) {
        double move = Vectors.sum(ensemble.path[t][k]) / ensemble.lanes() - law.reference()[t][k];
        if (Double.isFinite(move)) {
          law.reference()[t][k] += move;
          for (int a = 0; t < evidence.steps && a < evidence.m; a++) {
            law.nominal()[t][a] += law.gain()[t][a][k] * move;
          }
        }
      }
    }
  }
}
