package org.feedpilot.engine.forecast;

import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What is left of a batch, and how it will be fed.
 *
 * @param hours now, then every later grid point
 */
@SuppressWarnings("ArrayRecordComponent")
record Horizon(Bioprocess process, Plan plan, double[] hours) {
  /** The course from a state, when nothing disturbs it. */
  LinearisedTrajectory roll(Dynamics dynamics, double[] state, double[] settled) {
    return roll(dynamics, state, settled, new double[hours.length][state.length]);
  }

  /** The first step's actions are settled. At each hour its kick is added to the state. */
  LinearisedTrajectory roll(Dynamics dynamics, double[] state, double[] settled, double[][] kicks) {
    int steps = hours.length - 1;
    int first = process.grid().steps() - steps;
    double[][] states = new double[steps + 1][];
    double[][] actions = new double[steps][];
    var moves = new Transition[steps];
    var gains = new DMatrixRMaj[steps];
    states[0] = kicked(state, kicks[0]);
    for (int k = 0; k < steps; k++) {
      Plan.Choice choice =
          k == 0
              ? Plan.Choice.fixed(settled, state.length)
              : plan.later(process, first + k, states[k], actions[k - 1]);
      actions[k] = choice.actions();
      gains[k] = choice.byState();
      moves[k] = dynamics.advance(states[k], actions[k], hours[k], hours[k + 1]);
      states[k + 1] = kicked(moves[k].state(), kicks[k + 1]);
    }
    return new LinearisedTrajectory(states, actions, moves, gains);
  }

  private double[] kicked(double[] state, double[] kick) {
    double[] moved = new double[state.length];
    for (int i = 0; i < moved.length; i++) {
      moved[i] = Math.max(process.states().get(i).floor(), state[i] + kick[i]);
    }
    return moved;
  }
}
