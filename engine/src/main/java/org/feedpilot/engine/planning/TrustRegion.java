package org.feedpilot.engine.planning;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Where a model can be believed, and so where a plan must stay.
 *
 * @param ceilings by state, a limit beside the user's own; infinite if there is none
 * @param actionScales by step and action, the unit in which the search moves it; 0 keeps it fixed
 * @param feedback by state, whether the law may react to it
 * @param anchors quadratic penalties on single variables
 */
public record TrustRegion(
    double[] ceilings, double[][] actionScales, boolean[] feedback, List<Anchor> anchors) {

  /**
   * The penalty weight d², where d is a variable's distance from the interval [low, high].
   *
   * @param index of an action, or else of one of the plant's outputs, which begin with the states
   * @param weight in the reward's unit
   */
  public record Anchor(
      int step, boolean action, int index, double low, double high, double weight) {}

  /** For a model that holds everywhere. */
  public static TrustRegion unlimited(Bioprocess process) {
    double[] ceilings = new double[process.states().size()];
    Arrays.fill(ceilings, Double.POSITIVE_INFINITY);
    double[][] scales = new double[process.grid().steps()][];
    Arrays.setAll(scales, t -> process.actions().stream().mapToDouble(Action::range).toArray());
    boolean[] feedback = new boolean[ceilings.length];
    Arrays.fill(feedback, true);
    return new TrustRegion(ceilings, scales, feedback, List.of());
  }

  /** The anchors' penalty on one batch. Its derivatives are subtracted from c and b. */
  double penalty(Rollout batch, double[][] c, double[][] b) {

    double penalty = 0;
    for (Anchor anchor : anchors) {
      double[][] path = anchor.action ? batch.actions : batch.states;
      if (anchor.step >= path.length) {
        continue;
      }
      double value = path[anchor.step][anchor.index];
      double distance = value - Math.max(anchor.low, Math.min(anchor.high, value));
      penalty += anchor.weight * distance * distance;
      (anchor.action ? b : c)[anchor.step][anchor.index] -= 2 * anchor.weight * distance;
    }
    return penalty;
  }
}
