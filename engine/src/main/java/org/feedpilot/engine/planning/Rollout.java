package org.feedpilot.engine.planning;

import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.numerics.Adjoint;
import org.feedpilot.engine.numerics.Adjoint.Saturation;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Reward;

/** One law run on one scenario: the forward pass, and the gradient by the adjoint method. */
final class Rollout {
  /** A saturated action has no gradient. This share of one that points inward lets it come back. */
  private static final double LEAK = 0.1;

  /** Each state, then any further outputs of the plant. */
  final double[][] states;

  final double[][] estimates;
  final double[][] factors;
  final double[][] actions;
  final Reward.Gradient reward;

  /** The reward less the scenario's baseline. */
  final double improvement;

  private final Bioprocess process;
  private final Law law;
  private final double[][] wanted;
  private final DifferentiableStep[] steps;

  /** Only a {@code differentiable} one keeps the steps that {@link #gradient} needs. */
  Rollout(Bioprocess process, Scenario scenario, Law law, boolean differentiable) {
    this.process = process;
    this.law = law;
    this.factors = scenario.factors();
    int horizon = law.harvest();
    int n = process.states().size();
    states = new double[horizon + 1][];
    estimates = new double[horizon + 1][n];
    wanted = new double[horizon][];
    actions = new double[horizon][];
    steps = new DifferentiableStep[differentiable ? horizon : 0];
    states[0] = scenario.start();
    for (int t = 0; t < horizon; t++) {
      for (int i = 0; i < n; i++) {
        estimates[t][i] =
            Math.max(process.states().get(i).floor(), states[t][i] + scenario.errors()[t][i]);
      }
      wanted[t] = law.act(t, estimates[t], factors[t]);
      actions[t] = process.admissible(t, wanted[t], t == 0 ? null : actions[t - 1]);
      DifferentiableStep step = scenario.steps()[t].from(states[t], actions[t]);
      states[t + 1] = step.state();
      if (!Double.isFinite(Vectors.sum(states[t + 1]))) {
        throw new DivergenceException(
            new InputException(
                "The model runs to impossible values. Check the batches' units with 'feedpilot data'."));
      }
      if (differentiable) {
        steps[t] = step;
      }
    }
    estimates[horizon] = states[horizon];
    reward = process.reward().gradient(states, actions);
    improvement = process.reward().requireFinite(reward.value()) - scenario.baseline();
  }

  /**
   * An objective's total derivative by each action that the law asked for, given its own
   * derivatives c by the states and b by the actions.
   */
  double[][] gradient(double[][] c, double[][] b) {
    var saturation = new Saturation[steps.length][actions[0].length];
    for (int t = 0; t < steps.length; t++) {
      for (int j = 0; j < actions[t].length; j++) {
        saturation[t][j] = saturation(t, j);
      }
    }
    double[][] q = Adjoint.solve(steps, law.gain(), saturation, c, b);
    for (int t = 0; t < steps.length; t++) {
      for (int j = 0; j < q[t].length; j++) {
        if (saturation[t][j] != Saturation.NONE) {
          boolean inward = process.acts(t, j) && (actions[t][j] - wanted[t][j]) * q[t][j] > 0;
          q[t][j] = inward ? LEAK * q[t][j] : 0;
        }
      }
    }
    return q;
  }

  /** A zero for each of the plant's outputs at each time. */
  double[][] zeros() {
    return new double[states.length][states[1].length];
  }

  /** The furthest that any state went, in its usual sizes. */
  double reach(double[] sizes) {
    double furthest = 0;
    for (int t = 1; t < states.length; t++) {
      for (int i = 0; i < sizes.length; i++) {
        furthest = Math.max(furthest, Math.abs(states[t][i]) / sizes[i]);
      }
    }
    return furthest;
  }

  private Saturation saturation(int t, int j) {
    Action action = process.actions().get(j);
    if (!process.acts(t, j)) {
      return Saturation.BOUND;
    }
    // A dose that was only rounded to 0 or to its smallest size keeps its gradient.
    if ((action.dose() ? action.clamp(wanted[t][j]) : actions[t][j]) == wanted[t][j]) {
      return Saturation.NONE;
    }
    boolean atBound = actions[t][j] == action.min() || actions[t][j] == action.max();
    return atBound ? Saturation.BOUND : Saturation.RATE;
  }
}
