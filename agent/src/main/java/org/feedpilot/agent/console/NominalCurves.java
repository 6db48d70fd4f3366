package org.feedpilot.agent.console;

import java.util.Arrays;
import java.util.Optional;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;

/** The curves of a batch that goes to plan under a policy or, without one, under the recipe. */
final class NominalCurves {
  private NominalCurves() {}

  /** By grid point. Only a policy has one, and only for a state that its model tracks. */
  static Optional<double[]> state(Optional<Policy> policy, int state) {
    return policy
        .filter(it -> it.model().tracks(state))
        .map(it -> column(it.law().reference(), state));
  }

  /** By step. A law's nominal values may lie beyond the limits. */
  static Optional<double[]> action(Bioprocess process, Optional<Policy> policy, int action) {
    return policy
        .map(it -> process.admissible(it.law().nominal()))
        .or(() -> process.hasRecipe() ? Optional.of(process.recipe()) : Optional.empty())
        .map(rows -> column(rows, action));
  }

  private static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }
}
