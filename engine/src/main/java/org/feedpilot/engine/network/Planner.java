package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Progress;

/**
 * Projected Adam ascent on the nominal actions and the gains, from past practice. Steps are
 * measured in each action's spread across the batches, so what never varied never moves.
 */
final class Planner {
  private static final int ROUNDS = 200;
  private static final double NOMINAL_STEP = 0.05;
  private static final double GAIN_STEP = 0.05;

  /** The charge for a gain of one spread of action per spread of state, held throughout. */
  private static final double GAIN_CHARGE = 0.01;

  private final Evidence evidence;
  private final Scenarios scenarios;
  private final Goal goal;
  private final List<Limit> limits;
  private final Law law;

  /** Running means of each gradient and of its square, [t][action][state, or n for nominal]. */
  private final double[][][] first;

  private final double[][][] second;

  Planner(Evidence evidence, Scenarios scenarios, Goal goal, List<Limit> limits) {
    this.evidence = evidence;
    this.scenarios = scenarios;
    this.goal = goal;
    this.limits = limits;
    law = practice(evidence);
    first = new double[evidence.steps][evidence.m][evidence.n + 1];
    second = new double[evidence.steps][evidence.m][evidence.n + 1];
  }

  /** The batches' mean actions, as far as the limits allow, with no feedback. */
  static Law practice(Evidence evidence) {
    double[][] nominal = evidence.means(evidence.n, evidence.m);
    admit(evidence, nominal);
    return new Law(
        nominal, new double[evidence.steps][evidence.m][evidence.n], evidence.means(0, evidence.n));
  }

  /** The law with six digits, which is what an engineer reads. */
  static Law rounded(Evidence evidence, Law law) {
    double[][] nominal = rounded(law.nominal());
    admit(evidence, nominal);
    double[][][] gain = Arrays.stream(law.gain()).map(Planner::rounded).toArray(double[][][]::new);
    return new Law(nominal, gain, rounded(law.reference()));
  }

  private static double[][] rounded(double[][] table) {
    return Arrays.stream(table).map(row -> Numbers.round(row, 6)).toArray(double[][]::new);
  }

  Law plan(Progress progress) {
    for (int round = 1; round <= ROUNDS; round++) {
      scenarios.run(law);
      goal.appraise(scenarios);
      limits.forEach(limit -> limit.charge(scenarios.ensemble, goal.stake));
      Ensemble.Gradient gradient = scenarios.ensemble.backward(law);
      double pace = Math.min(1, 2.0 * (ROUNDS + 1 - round) / ROUNDS);
      for (int t = 0; t < evidence.steps; t++) {
        for (int a = 0; a < evidence.m; a++) {
          ascend(t, a, gradient, pace);
        }
      }
      recentre();
      admit(evidence, law.nominal());
      progress.report("Planning", round, ROUNDS);
    }
    return rounded(evidence, law);
  }

  private void ascend(int t, int a, Ensemble.Gradient gradient, double pace) {
    int n = evidence.n;
    double spread = evidence.profile(n + a).sd[t];
    law.nominal()[t][a] += pace * NOMINAL_STEP * spread * adam(t, a, n, gradient.byNominal()[t][a]);
    double charge = 2 * GAIN_CHARGE * goal.stake * scenarios.ensemble.lanes() / evidence.steps;
    double[] gain = law.gain()[t][a];
    for (int k = 0; k < n && spread > 0; k++) {
      Profile state = evidence.profile(k);
      if (state.sd[t] > 0) {
        double unit = spread / state.spread(t);
        double slope = gradient.byGain()[t][a][k] * unit - charge * gain[k] / unit;
        gain[k] += pace * GAIN_STEP * unit * adam(t, a, k, slope);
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
        double move = Lanes.sum(ensemble.path[t][k]) / ensemble.lanes() - law.reference()[t][k];
        if (Double.isFinite(move)) {
          law.reference()[t][k] += move;
          for (int a = 0; t < evidence.steps && a < evidence.m; a++) {
            law.nominal()[t][a] += law.gain()[t][a][k] * move;
          }
        }
      }
    }
  }

  private static void admit(Evidence evidence, double[][] nominal) {
    for (int t = 0; t < nominal.length; t++) {
      nominal[t] = evidence.process.admissible(t, nominal[t], t == 0 ? null : nominal[t - 1]);
    }
  }
}
