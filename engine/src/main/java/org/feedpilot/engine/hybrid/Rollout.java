package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Reward;

/** A law played out on one scenario, and the backward pass that says how to do better on it. */
final class Rollout {
  /** A clamped action has no gradient. This share of one that points inward lets it come back. */
  private static final double LEAK = 0.1;

  final double[][] states;
  final double[][] estimates;
  final double[][] factors;
  final double[][] actions;
  final Reward.Gradient reward;

  /** The furthest that any state went, in its usual sizes. */
  final double reach;

  /** The reward less the scenario's baseline. */
  final double gain;

  private final Bioprocess process;
  private final Scenario scenario;
  private final Law law;
  private final double[][] wanted;
  private final HybridStep[] steps;

  /** Only one that is for {@code learning} keeps the record that {@link #worth} needs. */
  Rollout(Mechanism mechanism, Scenario scenario, Law law, boolean learning) {
    this.process = mechanism.process;
    this.scenario = scenario;
    this.law = law;
    this.factors = scenario.factors();
    Grid grid = process.grid();
    int n = scenario.start().length;
    states = new double[grid.steps() + 1][];
    estimates = new double[grid.steps() + 1][n];
    wanted = new double[grid.steps()][];
    actions = new double[grid.steps()][];
    steps = new HybridStep[learning ? grid.steps() : 0];
    states[0] = scenario.start();
    double furthest = 0;
    for (int t = 0; t < grid.steps(); t++) {
      for (int i = 0; i < n; i++) {
        estimates[t][i] =
            Math.max(process.states().get(i).floor(), states[t][i] + scenario.errors()[t][i]);
      }
      wanted[t] = law.act(t, estimates[t], factors[t]);
      actions[t] = process.admissible(t, wanted[t], t == 0 ? null : actions[t - 1]);
      HybridStep step =
          mechanism.step(
              scenario.coefficients(), states[t], actions[t], grid.time(t), grid.time(t + 1));
      if (learning) {
        steps[t] = step;
      }
      states[t + 1] = step.state;
      for (int i = 0; i < n; i++) {
        states[t + 1][i] *= scenario.shocks()[t][i];
        furthest = Math.max(furthest, Math.abs(states[t + 1][i]) / mechanism.scales.size()[i]);
      }
    }
    estimates[grid.steps()] = states[grid.steps()];
    reach = furthest;
    reward = process.reward().gradient(states, actions);
    gain = process.reward().requireFinite(reward.value()) - scenario.baseline();
  }

  /**
   * What one more unit of each wanted action is worth, q, given an objective's derivatives c by the
   * states and b by the actions:
   *
   * <pre>
   * q[t] = b[t] + Ba[t]' p[t+1]        p[t] = c[t] + Bs[t]' p[t+1] + gain[t]' q[t]
   * </pre>
   *
   * An action held by its rate limit passes its worth to the action before it.
   */
  double[][] worth(double[][] c, double[][] b) {
    int n = states[0].length;
    int m = actions[0].length;
    double[][] q = new double[steps.length][m];
    double[] inherited = new double[m];
    double[] p = c[steps.length].clone();
    for (int t = steps.length - 1; t >= 0; t--) {
      for (int i = 0; i < n; i++) {
        p[i] *= scenario.shocks()[t][i];
      }
      HybridStep.Slopes slopes = steps[t].pullBack(p);
      for (int i = 0; i < n; i++) {
        p[i] = c[t][i] + slopes.byState()[i];
      }
      for (int j = 0; j < m; j++) {
        double worth = b[t][j] + slopes.byAction()[j] + inherited[j];
        Action action = process.actions().get(j);
        double cut = actions[t][j] - wanted[t][j];
        boolean atEnd = actions[t][j] == action.min() || actions[t][j] == action.max();
        inherited[j] = cut != 0 && !atEnd && process.acts(t, j) ? worth : 0;
        if (process.acts(t, j) && cut == 0) {
          q[t][j] = worth;
          for (int i = 0; i < n; i++) {
            p[i] += law.gain()[t][j][i] * worth;
          }
        } else if (process.acts(t, j) && cut * worth > 0) {
          q[t][j] = LEAK * worth;
        }
      }
    }
    return q;
  }
}
