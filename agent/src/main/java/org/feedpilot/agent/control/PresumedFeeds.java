package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Grid;

/** What a batch is taken to have had before the controller joined it. */
final class PresumedFeeds {
  private PresumedFeeds() {}

  /** The recipe's doses so far and, with no link, its rates. An operator can correct each. */
  static List<LogEntry> before(double now, ActiveBatch batch) {
    Grid grid = batch.process.grid();
    List<LogEntry> entries = new ArrayList<>();
    for (int t = 0; t <= grid.stepAt(now); t++) {
      double hours = grid.time(t);
      // An earlier record's log says what was given, and has its own presumed entries.
      boolean past = hours < now - SampleAge.slack(now, grid) && batch.inherited.isEmpty();
      for (int a = 0; a < batch.process.actions().size(); a++) {
        Action action = batch.process.actions().get(a);
        boolean byHand = !batch.settings().linked() && batch.records.log().rates(a).isEmpty();
        if (action.dose() ? past : byHand && (past || !batch.limits().isFeed(a))) {
          entries.add(
              LogEntry.of(
                  action, hours, batch.advisor.recipeOrPlan(t)[a], LogEntry.Source.PRESUMED));
        }
      }
    }
    return entries;
  }

  /** Whether the log still has a feed that nobody has confirmed. */
  static boolean stand(ActiveBatch batch) {
    return batch.records.log().entries().stream()
        .filter(
            entry ->
                entry.source() == LogEntry.Source.PRESUMED && entry.kind() != LogEntry.Kind.SAMPLE)
        .anyMatch(entry -> batch.limits().isFeed(batch.process.actionIndex(entry.name())));
  }

  /** The totals of an earlier record of the batch by now, as far as the log does not hold them. */
  static double[] pumped(Carryover earlier, ActiveBatch batch) {
    double[] totals = earlier.totalsAt(batch.hours(), batch.usual());
    for (int a = 0; a < totals.length; a++) {
      boolean runsOn = batch.settings().linked() && !batch.process.actions().get(a).dose();
      double most = runsOn ? totals[a] : earlier.totals()[a];
      totals[a] = Math.max(0, most - batch.records.log().givenBy(a, batch.hours()));
    }
    return totals;
  }
}
