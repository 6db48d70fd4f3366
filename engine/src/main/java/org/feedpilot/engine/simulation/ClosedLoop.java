package org.feedpilot.engine.simulation;

import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** Runs a fresh plant to harvest, with a reading and a decision at each grid point. */
public final class ClosedLoop {
  private ClosedLoop() {}

  public static SimulatedBatch run(SimulatedPlant plant, Policy policy) {
    return run(plant, FeedingRule.of(policy));
  }

  public static SimulatedBatch run(SimulatedPlant plant, double[][] actions) {
    return run(plant, FeedingRule.fixed(actions));
  }

  /** The rule's actions are clamped to their limits before the plant gets them. */
  public static SimulatedBatch run(SimulatedPlant plant, FeedingRule rule) {
    Bioprocess process = plant.process();
    Grid grid = process.grid();
    double[][] states = new double[grid.steps() + 1][];
    double[][] readings = new double[grid.steps() + 1][];
    double[][] actions = new double[grid.steps()][];
    for (int t = 0; t <= grid.steps(); t++) {
      states[t] = plant.truth();
      readings[t] = plant.read();
      if (t < grid.steps()) {
        double[] previous = t == 0 ? null : actions[t - 1];
        actions[t] = process.admissible(t, rule.act(t, readings[t], previous), previous);
        plant.advance(grid.time(t + 1), actions[t]);
      }
    }
    return new SimulatedBatch(states, readings, actions, process.reward().value(states, actions));
  }
}
