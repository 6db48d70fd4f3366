package org.feedpilot.engine.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** One batch on a plant drawn from the model. The same draw has the same plant and noise. */
record Rehearsal(double[][] states, double[][] actions, double reward) {
  static final int DRAWS = 200;

  private interface Rule {
    double[] act(int step, Estimator estimator);
  }

  /** Under the policy, which sees noisy readings through the filter. */
  static List<Rehearsal> of(Policy policy) {
    Grid grid = policy.model().process().grid();
    return all(policy, (t, estimator) -> policy.law().act(t, estimator.at(grid.time(t)).state()));
  }

  /** On the same plants, under actions that were fixed beforehand. */
  static List<Rehearsal> of(Policy policy, double[][] actions) {
    return all(policy, (t, estimator) -> actions[t]);
  }

  private static List<Rehearsal> all(Policy policy, Rule rule) {
    return IntStream.range(0, DRAWS)
        .parallel()
        .mapToObj(d -> run(policy.model(), rule, Seeds.stream(policy.provenance().seed(), -1, d)))
        .toList();
  }

  private static Rehearsal run(Model model, Rule rule, UniformRandomProvider random) {
    Bioprocess process = model.process();
    Grid grid = process.grid();
    int n = process.states().size();
    Draw plant = model.draw(model.start(), random);
    var estimator = new Estimator(model);
    double[][] states = new double[grid.steps() + 1][];
    double[][] actions = new double[grid.steps()][];
    double[] variance =
        IntStream.range(0, n).mapToDouble(i -> plant.state().covariance().get(i, i)).toArray();
    states[0] = disturbed(process, plant.state().mean(), variance, random);
    for (int t = 0; t < grid.steps(); t++) {
      double[] errors = Seeds.normals(random, n);
      for (int i = 0; i < n; i++) {
        estimator.observe(
            grid.time(t), i, states[t][i] + errors[i] * model.sensorSd(i, states[t][i]));
      }
      actions[t] = process.admissible(t, rule.act(t, estimator), t == 0 ? null : actions[t - 1]);
      estimator.apply(grid.time(t), actions[t]);
      Transition step =
          plant.dynamics().advance(states[t], actions[t], grid.time(t), grid.time(t + 1));
      states[t + 1] = disturbed(process, step.state(), step.noiseVariance(), random);
    }
    return new Rehearsal(states, actions, process.reward().value(states, actions));
  }

  private static double[] disturbed(
      Bioprocess process, double[] mean, double[] variance, UniformRandomProvider random) {
    double[] z = Seeds.normals(random, variance.length);
    Arrays.setAll(
        z,
        i ->
            Math.max(
                process.states().get(i).floor(),
                mean[i] + z[i] * Math.sqrt(Math.max(0, variance[i]))));
    return z;
  }
}
