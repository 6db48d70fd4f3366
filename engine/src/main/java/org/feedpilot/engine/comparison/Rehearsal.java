package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** One batch on a plant drawn from the model. The same draw has the same plant and noise. */
public record Rehearsal(double[][] states, double[][] actions, double reward) {
  /** A stream that no planner draws from, so a law has never met these plants. */
  static final long STREAM = 0x5E610;

  /** A reward so many times the size of nine in ten is a draw that blew up, not a batch. */
  private static final double OUTLIER = 20;

  /** Under a law, on so many plants drawn from its model, less those that blow up. */
  public static List<Rehearsal> of(Law law, Model model, int draws, long seed) {
    Feeding feeding = Feeding.by(law, model, AssaySchedule.everyStep(model.process()));
    return attempts(model.process(), model, feeding, draws, d -> Seeds.stream(seed, STREAM, d))
        .stream()
        .flatMap(Optional::stream)
        .toList();
  }

  /** Each way of feeding on the same draws. A draw that blows up under any is left out of all. */
  static List<List<Rehearsal>> matched(
      Bioprocess process,
      Model model,
      List<Feeding> feedings,
      int draws,
      IntFunction<UniformRandomProvider> luck) {
    List<List<Optional<Rehearsal>>> all =
        feedings.stream().map(feeding -> attempts(process, model, feeding, draws, luck)).toList();
    int[] whole =
        IntStream.range(0, draws)
            .filter(d -> all.stream().allMatch(runs -> runs.get(d).isPresent()))
            .toArray();
    return all.stream()
        .map(runs -> IntStream.of(whole).mapToObj(d -> runs.get(d).orElseThrow()).toList())
        .toList();
  }

  /** By draw. One from the posterior's tails may blow up, and is then empty. */
  private static List<Optional<Rehearsal>> attempts(
      Bioprocess process,
      Model model,
      Feeding feeding,
      int draws,
      IntFunction<UniformRandomProvider> luck) {
    List<Optional<Rehearsal>> runs =
        IntStream.range(0, draws)
            .parallel()
            .mapToObj(d -> attempt(process, model, feeding, luck.apply(d)))
            .toList();
    double[] sizes =
        runs.stream()
            .flatMap(Optional::stream)
            .mapToDouble(run -> Math.abs(run.reward))
            .sorted()
            .toArray();
    double usual = sizes.length == 0 ? 0 : sizes[9 * sizes.length / 10];
    return runs.stream()
        .map(run -> run.filter(it -> usual == 0 || Math.abs(it.reward) <= OUTLIER * usual))
        .toList();
  }

  private static Optional<Rehearsal> attempt(
      Bioprocess process, Model model, Feeding feeding, UniformRandomProvider random) {
    try {
      return Optional.of(run(process, model, feeding, random))
          .filter(run -> Double.isFinite(run.reward));
    } catch (DivergenceException e) {
      return Optional.empty();
    }
  }

  /** The process gives the prices and the actions' limits, and the model gives the plant. */
  private static Rehearsal run(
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
