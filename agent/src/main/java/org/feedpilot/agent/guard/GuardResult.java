package org.feedpilot.agent.guard;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What was wanted, what the guard allows, and each change on the way. */
public record GuardResult(double[] wanted, double[] values, List<Change> changes) {
  /** One rule's change to one action. */
  public record Change(int action, GuardRule rule, double from, double to) {}

  /**
   * This result, followed by a second pass of its values through the guard. Some actions were
   * wanted {@code anew} for it.
   */
  public GuardResult then(GuardResult second, IntPredicate anew) {
    var kept = changes.stream().filter(change -> !anew.test(change.action()));
    double[] both = wanted.clone();
    Arrays.setAll(both, a -> anew.test(a) ? second.wanted[a] : wanted[a]);
    return new GuardResult(
        both, second.values, Stream.concat(kept, second.changes.stream()).toList());
  }

  public boolean changedBy(GuardRule rule) {
    return any(change -> change.rule() == rule);
  }

  /** Whether a protecting rule has cut this action. */
  public boolean cuts(int action) {
    return any(change -> change.action() == action && change.rule().protects());
  }

  private boolean any(Predicate<Change> test) {
    for (Change change : changes) {
      if (test.test(change)) {
        return true;
      }
    }
    return false;
  }
}
