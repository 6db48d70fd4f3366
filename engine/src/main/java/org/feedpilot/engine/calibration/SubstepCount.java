package org.feedpilot.engine.calibration;

import java.util.List;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.process.Grid;

/**
 * Into how many substeps a step is cut. An inhibition that is held for a whole step sets in late,
 * and a fit then biases the parameters to make up for it.
 */
final class SubstepCount {

  /** A batch needs no more than about this many in all. */
  private static final double IN_A_BATCH = 140;

  /** Fewer will do if no step's end moves by this share of the state. */
  private static final double ALIKE = 0.01;

  private SubstepCount() {}

  /** For a calibration, which does not yet know what it will find. */
  static int finest(Grid grid) {
    return (int) Math.min(Mechanism.MOST_SUBSTEPS, Math.ceil(IN_A_BATCH / grid.steps()));
  }

  /**
   * The mechanism with the fewest substeps that the plant with coefficients c needs under these
   * plans.
   */
  static Mechanism coarsest(Mechanism fine, double[] c, double[] start, List<double[][]> plans) {
    for (int substeps = 1; substeps < fine.substeps; substeps *= 2) {
      var coarse = fine.withSubsteps(substeps);
      if (plans.stream().allMatch(plan -> alike(fine, coarse, c, start, plan))) {
        return coarse;
      }
    }
    return fine;
  }

  private static boolean alike(
      Mechanism fine, Mechanism coarse, double[] c, double[] start, double[][] plan) {
    double[] state = start;
    try {
      for (int t = 0; t < plan.length; t++) {
        double[] rough = coarse.step(c, state, plan[t], t).state();
        state = fine.step(c, state, plan[t], t).state();
        for (int i = 0; i < state.length; i++) {
          double size = Math.abs(state[i]) + fine.scales.size()[i];
          if (Math.abs(rough[i] - state[i]) > ALIKE * size) {
            return false;
          }
        }
      }
      return true;
    } catch (DivergenceException diverged) {
      return false;
    }
  }
}
