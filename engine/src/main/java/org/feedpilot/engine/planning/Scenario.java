package org.feedpilot.engine.planning;

import java.util.function.IntFunction;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * One possible batch: a plant from the posterior, its process noise, and the errors that the real
 * estimator made on it. Those errors hardly depend on the law (the separation principle), so a
 * scenario can try many laws without running the estimator again.
 *
 * @param errors the estimate less the true state, at each step
 * @param factors the estimate of the hidden factors, at each step
 * @param baseline the reward from which a law's improvement is counted
 */
record Scenario(
    double[] start,
    SampledPlant.NoisyStep[] steps,
    double[][] errors,
    double[][] factors,
    double baseline) {

  /** Runs a law once on a fresh draw, with the estimator in the loop. */
  static Scenario draw(
      PlanningProblem problem, Model model, Law law, int index, IntFunction<double[]> normals) {
    Bioprocess process = model.process();
    int steps = process.grid().steps();
    int n = process.states().size();
    SampledPlant plant = problem.posterior().draw(index, normals);
    var scenario =
        new Scenario(
            plant.start(),
            new SampledPlant.NoisyStep[steps],
            new double[steps][],
            new double[steps][],
            0);
    var estimator = new Estimator(model);
    double[] state = plant.start();
    double[] actions = null;
    for (int t = 0; t < steps; t++) {
      double hours = process.grid().time(t);
      double[] z = normals.apply(n);
      for (int i = 0; i < n; i++) {
        if (problem.assays().reads(t, i)) {
          estimator.observe(hours, i, state[i] + z[i] * model.sensorSd(i, state[i]));
        }
      }
      Estimate now = estimator.at(hours);
      scenario.errors[t] = Vectors.plus(now.state(), -1, state);
      scenario.factors[t] = now.factors();
      actions = process.admissible(t, law.act(t, now.state(), scenario.factors[t]), actions);
      estimator.sample(hours, model.sample(t));
      estimator.apply(hours, actions);
      state = scenario.keep(t, plant.withNoise(t, state, actions, normals.apply(n)));
    }
    return scenario;
  }

  /** A plant with no process noise, whose state is known exactly. */
  static Scenario noiseFree(PlanningProblem problem, SampledPlant plant) {
    int steps = problem.usual().length;
    double[] state = plant.start();
    double[] none = new double[state.length];
    var scenario =
        new Scenario(
            state,
            new SampledPlant.NoisyStep[steps],
            new double[steps][state.length],
            new double[steps][0],
            0);
    for (int t = 0; t < steps; t++) {
      state = scenario.keep(t, plant.withNoise(t, state, problem.usual()[t], none));
    }
    return scenario;
  }

  /** Returns the state after that step. */
  private double[] keep(int t, SampledPlant.DrawnStep drawn) {
    steps[t] = drawn.step();
    return drawn.next();
  }

  /** The same, with improvements counted from what this law earns on it. */
  Scenario against(Bioprocess process, Law usual) {
    double reward = new Rollout(process, this, usual, false).reward.value();
    return new Scenario(start, steps, errors, factors, reward);
  }
}
