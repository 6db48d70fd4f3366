package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * One possible batch: a plant from the posterior, its luck, and the errors that the real filter
 * made on it. Those errors hardly depend on the law (the separation principle), so a scenario can
 * try many laws without running the filter again.
 *
 * @param shocks the factor by which process noise multiplies each state after each step
 * @param errors the estimate less the true state, at each step
 * @param factors what the filter made of the hidden factors, at each step
 * @param baseline the reward from which a law's gain on it is counted
 */
record Scenario(
    double[] coefficients,
    double[] start,
    double[][] shocks,
    double[][] errors,
    double[][] factors,
    double baseline) {

  /** A {@code mirrored} one has the opposite of every piece of luck. */
  static Scenario draw(
      HybridPosterior fitted,
      HybridModel model,
      Law law,
      int sample,
      UniformRandomProvider random,
      boolean mirrored) {
    IntFunction<double[]> normals =
        count -> Arrays.stream(Seeds.normals(random, count)).map(z -> mirrored ? -z : z).toArray();
    CoefficientPosterior posterior = fitted.posterior();
    Bioprocess process = model.process();
    Grid grid = process.grid();
    int n = process.states().size();
    double[] c = posterior.coefficients(sample, normals.apply(posterior.root().numCols));
    double[] start = normals.apply(n);
    for (int i = 0; i < n; i++) {
      double mean = posterior.start().mean()[i];
      start[i] =
          mean == 0
              ? 0
              : mean * Math.exp(start[i] * Math.min(1, posterior.start().sd(i) / Math.abs(mean)));
    }
    var scenario =
        new Scenario(
            c,
            start,
            new double[grid.steps()][],
            new double[grid.steps()][n],
            new double[grid.steps()][],
            0);
    var estimator = new Estimator(model);
    double[] state = start;
    double[] actions = null;
    for (int t = 0; t < grid.steps(); t++) {
      double from = grid.time(t);
      double to = grid.time(t + 1);
      double[] z = normals.apply(n);
      for (int i = 0; i < n; i++) {
        if (fitted.trust().assays().reads(t, i)) {
          estimator.observe(from, i, state[i] + z[i] * model.sensorSd(i, state[i]));
        }
      }
      Estimate now = estimator.at(from);
      double[] estimate = now.state();
      scenario.factors[t] = now.factors();
      actions = process.admissible(t, law.act(t, estimate, scenario.factors[t]), actions);
      estimator.apply(from, actions);
      scenario.shocks[t] = normals.apply(n);
      double[] next = model.mechanism.step(c, state, actions, from, to).state;
      double[] wander = model.processVariance(next, from, to);
      for (int i = 0; i < n; i++) {
        scenario.errors[t][i] = estimate[i] - state[i];
        double sd =
            wander[i] > 0
                ? Math.min(HybridModel.LARGEST_SHOCK, Math.sqrt(wander[i]) / Math.abs(next[i]))
                : 0;
        scenario.shocks[t][i] = Math.exp(scenario.shocks[t][i] * sd);
        next[i] *= scenario.shocks[t][i];
      }
      state = next;
    }
    return scenario;
  }

  /** The same, with gains counted from what this law earns on it. */
  Scenario against(Mechanism mechanism, Law practice) {
    double reward = new Rollout(mechanism, this, practice, false).reward.value();
    return new Scenario(coefficients, start, shocks, errors, factors, reward);
  }
}
