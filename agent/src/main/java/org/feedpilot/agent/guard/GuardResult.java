package org.feedpilot.agent.guard;

import java.util.List;

/** What was wanted, what the guard allows, and each change on the way. */
public record GuardResult(double[] wanted, double[] values, List<Change> changes) {
  /** One rule's change to one action. */
  public record Change(int action, GuardRule rule, double from, double to) {}

  public boolean changedBy(GuardRule rule) {
    return changes.stream().anyMatch(change -> change.rule() == rule);
  }

  /** Whether a protecting rule has cut this action. */
  public boolean cuts(int action) {
    return changes.stream().anyMatch(c -> c.action() == action && c.rule().protects());
  }
}
