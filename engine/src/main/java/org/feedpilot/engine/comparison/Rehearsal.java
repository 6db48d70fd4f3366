package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** One batch on a plant drawn from the model. The same draw has the same plant and noise. */
public record Rehearsal(double[][] states, double[][] actions, double reward) {
  public static final int DRAWS = 200;

  /** Under the policy, on plants drawn from its own model. */
  public static List<Rehearsal> of(Policy policy) {
    return all(policy, Feeding.by(policy));
  }

  /** On the same plants, under actions that were fixed beforehand. */
  public static List<Rehearsal> of(Policy policy, double[][] actions) {
    return all(policy, Feeding.fixed(actions));
  }

  /** One batch under a law that is not yet a policy. */
  public static Rehearsal of(Law law, Model model, UniformRandomProvider random) {
    return run(model.process(), model, Feeding.by(law, model), random);
  }

  private static List<Rehearsal> all(Policy policy, Feeding feeding) {
    Model model = policy.model();
    long seed = policy.provenance().seed();
    return IntStream.range(0, DRAWS)
        .parallel()
        .mapToObj(d -> run(model.process(), model, feeding, Seeds.stream(seed, -1, d)))
        .toList();
  }

  /** The process gives the prices and the actions' limits, and the model gives the plant. */
  static Rehearsal run(
      Bioprocess process, Model model, Feeding feeding, UniformRandomProvider random) {
    Grid grid = process.grid();
    int n = process.states().size();
    Draw plant = model.draw(model.start(), random);
    Feeding.Feeder feeder = feeding.start(process);
    double[][] states = new double[grid.steps() + 1][];
    double[][] actions = new double[grid.steps()][];
    double[] variance =
        IntStream.range(0, n).mapToDouble(i -> plant.state().covariance().get(i, i)).toArray();
    states[0] = disturbed(process, plant.state().mean(), variance, random);
    for (int t = 0; t < grid.steps(); t++) {
      double[] truth = states[t];
      double[] errors = Seeds.normals(random, n);
      double[] readings = new double[n];
      Arrays.setAll(
          readings,
          i -> model.tracks(i) ? truth[i] + errors[i] * model.sensorSd(i, truth[i]) : Double.NaN);
      actions[t] = feeder.act(t, readings, t == 0 ? null : actions[t - 1]);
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
