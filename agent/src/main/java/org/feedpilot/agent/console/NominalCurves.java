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

  /** By step. */
  static Optional<double[]> action(Bioprocess process, Optional<Policy> policy, int action) {
    return policy
        .map(it -> admissible(process, it.law().nominal()))
        .or(() -> process.hasRecipe() ? Optional.of(process.recipe()) : Optional.empty())
        .map(rows -> column(rows, action));
  }

  /** A law's nominal values may lie beyond the limits. */
  private static double[][] admissible(Bioprocess process, double[][] nominal) {
    double[][] planned = new double[nominal.length][];
    for (int t = 0; t < planned.length; t++) {
      planned[t] = process.admissible(t, nominal[t], t == 0 ? null : planned[t - 1]);
    }
    return planned;
  }

  private static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }
}
