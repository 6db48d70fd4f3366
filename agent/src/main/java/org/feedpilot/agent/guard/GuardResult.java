package org.feedpilot.agent.guard;

import java.util.List;
import java.util.stream.Stream;

/** What was wanted, what the guard allows, and each change on the way. */
public record GuardResult(double[] wanted, double[] values, List<Change> changes) {
  /** One rule's change to one action. */
  public record Change(int action, GuardRule rule, double from, double to) {}

  /** This result, followed by a second pass of its values through the guard. */
  public GuardResult then(GuardResult second) {
    var all = Stream.concat(changes.stream(), second.changes.stream()).toList();
    return new GuardResult(wanted, second.values, all);
  }

  public boolean changedBy(GuardRule rule) {
    return !changes.isEmpty() && changes.stream().anyMatch(change -> change.rule() == rule);
  }

  /** Whether a protecting rule has cut this action. */
  public boolean cuts(int action) {
    return !changes.isEmpty()
        && changes.stream().anyMatch(c -> c.action() == action && c.rule().protects());
  }
}
