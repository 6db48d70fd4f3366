package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.simulation.SimulatedPlant;

/** Scales all feeds down to what the vessel still holds, so nothing is earned by overfilling. */
public final class HighLevelInterlock {
  /** Keeps rounding from taking a full vessel over its capacity. */
  private static final double FULL = 1 - 1e-9;

  private HighLevelInterlock() {}

  /** The closed loop, with the interlock between the rule and the plant. */
  public static SimulatedBatch run(SimulatedPlant plant, FeedingRule rule) {
    return ClosedLoop.run(plant, rule, (step, wanted) -> limit(plant, step, wanted));
  }

  private static double[] limit(SimulatedPlant plant, int step, double[] wanted) {
    Bioprocess process = plant.process();
    if (process.vessel().isEmpty()) {
      return wanted;
    }
    Vessel vessel = process.vessel().get();
    double[] actions = process.admissible(step, wanted, null);
    double room =
        Math.max(0, FULL * vessel.capacity() - plant.truth()[vessel.volume()] + plant.sample());
    double added = process.added(actions, process.grid().duration(step));
    if (added > room) {
      for (int j : vessel.feeds()) {
        actions[j] *= room / added;
        actions[j] = actions[j] < process.actions().get(j).smallest() ? 0 : actions[j];
      }
    }
    return actions;
  }
}
