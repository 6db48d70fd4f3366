package org.feedpilot.engine.simulation;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;

/** Runs a fresh plant to harvest, with a reading and a decision at each grid point. */
public final class ClosedLoop {
  private ClosedLoop() {}

  public static SimulatedBatch run(SimulatedPlant plant, Policy policy) {
    return run(plant, FeedingRule.of(policy, plant.process()));
  }

  public static SimulatedBatch run(SimulatedPlant plant, double[][] actions) {
    return run(plant, FeedingRule.fixed(actions));
  }

  /** The rule's actions are clamped to their limits before the plant gets them. */
  public static SimulatedBatch run(SimulatedPlant plant, FeedingRule rule) {
    return run(plant, rule, (step, wanted) -> wanted);
  }

  /** The same, with an interlock that may change each step's actions first. */
  public static SimulatedBatch run(
      SimulatedPlant plant, FeedingRule rule, BiFunction<Integer, double[], double[]> interlock) {
    Bioprocess process = plant.process();
    Grid grid = process.grid();
    int steps =
        IntStream.range(1, grid.steps()).filter(rule::harvests).findFirst().orElse(grid.steps());
    double[][] states = new double[steps + 1][];
    double[][] readings = new double[steps + 1][];
    double[][] actions = new double[steps][];
    int[] dosed = IntStream.range(0, process.states().size()).filter(process::isDosed).toArray();
    Map<Integer, Double> peaks = new TreeMap<>();
    for (int t = 0; t <= steps; t++) {
      states[t] = plant.truth();
      readings[t] = plant.read();
      if (t < steps) {
        double[] previous = t == 0 ? null : actions[t - 1];
        double sample = plant.sample();
        rule.sampled(t, sample);
        actions[t] =
            process.admissible(t, interlock.apply(t, rule.act(t, readings[t], previous)), previous);
        plant.jump(new Jump(sample, actions[t]));
        for (int i : dosed) {
          peaks.merge(i, plant.truth()[i], Math::max);
        }
        plant.advance(grid.time(t + 1), actions[t]);
      }
    }
    return new SimulatedBatch(
        states, readings, actions, process.reward().value(states, actions), peaks);
  }
}
