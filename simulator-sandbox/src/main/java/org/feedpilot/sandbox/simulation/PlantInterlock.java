package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/** What a plant does to the actions that it is asked for. */
public enum PlantInterlock {
  /** Lets everything through, so a vessel can overflow. */
  NONE,
  /** Cuts all feeds alike to what the vessel still holds, so nothing is earned by overfilling. */
  HIGH_LEVEL;

  /** Keeps rounding from taking a full vessel over its capacity. */
  private static final double FULL = 1 - 1e-9;

  /** The actions that pass, for the step that the culture is about to take. */
  double[] limit(Culture culture, double[] wanted) {
    Bioprocess process = culture.process();
    if (this == NONE || process.vessel().isEmpty()) {
      return wanted;
    }
    Vessel vessel = process.vessel().get();
    int step = process.grid().stepAt(culture.hours());
    double[] actions = process.admissible(step, wanted, null);
    double room = Math.max(0, FULL * vessel.capacity() - culture.truth()[vessel.volume()]);
    double added =
        process.grid().duration(step) * vessel.feeds().stream().mapToDouble(j -> actions[j]).sum();
    if (added > room) {
      vessel.feeds().forEach(j -> actions[j] *= room / added);
    }
    return actions;
  }
}
