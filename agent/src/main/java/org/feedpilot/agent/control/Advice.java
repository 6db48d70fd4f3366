package org.feedpilot.agent.control;

import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * What the policy wants, before the guard: {@code wanted[a] = nominal[a] + sum(shares[a])}.
 *
 * @param shares for each action, what each state's distance from its reference adds
 */
public record Advice(double[] nominal, double[][] shares, double[] wanted) {
  /** With the doses of other advice, or with none. */
  Advice withDoses(Bioprocess process, @Nullable Advice other) {
    var merged = new Advice(nominal.clone(), shares.clone(), wanted.clone());
    for (int a = 0; a < wanted.length; a++) {
      if (process.actions().get(a).dose()) {
        merged.nominal[a] = other == null ? 0 : other.nominal[a];
        merged.shares[a] = other == null ? new double[shares[a].length] : other.shares[a];
        merged.wanted[a] = other == null ? 0 : other.wanted[a];
      }
    }
    return merged;
  }
}
