package org.feedpilot.engine.forecast;

import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;

/**
 * What is left of a batch, and how it will be fed.
 *
 * @param hours now, then every later grid point up to the harvest
 */
@SuppressWarnings("ArrayRecordComponent")
record Horizon(Model model, Plan plan, double[] hours) {
  Bioprocess process() {
    return model.process();
  }

  /** The undisturbed trajectory from a state. */
  LinearisedTrajectory simulate(Dynamics dynamics, double[] state, double[] current) {
    return simulate(dynamics, state, current, new double[hours.length][state.length]);
  }

  /** The first step has the current actions. Each hour's offset is added to the state. */
  LinearisedTrajectory simulate(
      Dynamics dynamics, double[] state, double[] current, double[][] offsets) {
    int steps = hours.length - 1;
    Grid grid = process().grid();

    double[][] states = new double[steps + 1][];
    double[][] actions = new double[steps][];
    var transitions = new Transition[steps];
    var gains = new DMatrixRMaj[steps];
    states[0] = perturb(state, offsets[0]);
    for (int k = 0; k < steps; k++) {
      Plan.Choice choice =
          k == 0
              ? Plan.Choice.fixed(current, state.length)
              : plan.choose(process(), grid.stepAt(hours[k]), states[k], actions[k - 1]);
      actions[k] = choice.actions();
      gains[k] = choice.byState();
      Jump jump = plan.jump(model, hours[k], actions[k]);
      transitions[k] =
          model.jumpAndAdvance(dynamics, states[k], jump, actions[k], hours[k], hours[k + 1]);
      states[k + 1] = perturb(transitions[k].state(), offsets[k + 1]);
    }
    return new LinearisedTrajectory(states, actions, transitions, gains);
  }

  private double[] perturb(double[] state, double[] offset) {
    double[] moved = new double[state.length];
    for (int i = 0; i < moved.length; i++) {
      moved[i] = Math.max(process().states().get(i).floor(), state[i] + offset[i]);
    }
    return moved;
  }
}
