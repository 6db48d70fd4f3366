package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;

/** Plans to start a search from, the most trusted first. */
public final class InitialPlans {
  private InitialPlans() {}

  public static List<double[][]> of(Bioprocess process, List<Batch> batches) {
    List<double[][]> plans = candidates(process, batches);
    List<double[][]> sound =
        plans.stream().filter(plan -> attempt(process, plan).isPresent()).toList();
    return sound.isEmpty() ? plans : sound;
  }

  public static List<double[][]> candidates(Bioprocess process, List<Batch> batches) {
    List<double[][]> plans = new ArrayList<>();
    if (process.hasRecipe()) {
      plans.add(process.recipe());
    }
    if (!batches.isEmpty()) {
      double[][] mean = MeanBatch.actions(process.grid(), batches);
      plans.add(plan(process, t -> mean[t]));
    }
    int steps = process.grid().steps();
    plans.add(plan(process, t -> share(process, 0.15)));
    plans.add(plan(process, t -> share(process, 0.6 * t * t / steps / steps)));
    return plans;
  }

  /** The nominal batch under a plan, with no samples drawn. */
  public static double[][] simulate(Bioprocess process, double[][] plan) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    Grid grid = process.grid();
    double[][] states = new double[grid.steps() + 1][];
    states[0] = process.start();
    for (int t = 0; t < grid.steps(); t++) {
      states[t + 1] =
          kinetics.advance(
              new Jump(0, plan[t]).apply(process, states[t], grid.time(t)).state(),
              kinetics.inputs(plan[t]),
              grid.time(t),
              grid.time(t + 1),
              Kinetics.COARSE);
    }
    return states;
  }

  /** The states of nominal batches under each initial plan, and with every action at its least. */
  static List<double[]> visited(Bioprocess process) {
    List<double[][]> plans = new ArrayList<>(candidates(process, List.of()));
    plans.add(plan(process, t -> share(process, 0)));
    return plans.stream()
        .flatMap(plan -> attempt(process, plan).stream())
        .flatMap(Arrays::stream)
        .toList();
  }

  /**
   * An initial plan may be absurd, as when it drains the vessel. That is no fault of the equations.
   */
  private static Optional<double[][]> attempt(Bioprocess process, double[][] plan) {
    try {
      return Optional.of(simulate(process, plan));
    } catch (DivergenceException e) {
      return Optional.empty();
    }
  }

  private static double[] share(Bioprocess process, double share) {
    return process.actions().stream().mapToDouble(a -> a.min() + share * a.range()).toArray();
  }

  private static double[][] plan(Bioprocess process, IntFunction<double[]> actions) {
    return IntStream.range(0, process.grid().steps())
        .mapToObj(t -> process.admissible(t, actions.apply(t), null))
        .toArray(double[][]::new);
  }
}
