package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/**
 * The record of a batch that cannot be replayed, and the process as it is now. Variables are
 * matched by name, and their units converted.
 */
record InterruptedBatch(Trend trend, Bioprocess process) {
  /** What the batch had at its last decision, if it had one. */
  Optional<Carryover> carryover() {
    if (trend.points().isEmpty()) {
      return Optional.empty();
    }
    Trend.Point last = trend.points().get(trend.points().size() - 1);
    double[] totals = new double[process.actions().size()];
    double[] flows = new double[totals.length];
    for (int a = 0; a < totals.length; a++) {
      String name = process.actions().get(a).name();
      int old = trend.process().actionIndex(name);
      if (old >= 0) {
        double most = last.fedAtMost()[old];
        totals[a] = converted(name, Double.isNaN(most) ? last.fed()[old] : most);
        flows[a] = Double.isNaN(last.sent()[old]) ? 0 : converted(name, last.sent()[old]);
      }
    }
    List<LogEntry> log =
        trend.log().entries().stream()
            .map(entry -> completed(entry, last))
            .flatMap(entry -> converted(entry).stream())
            .toList();
    return Optional.of(
        new Carryover(trend.batch().batch(), last.hours(), totals, flows, log, assays()));
  }

  /** A dose whose pump was left running may be all in, and must not be given again. */
  private LogEntry completed(LogEntry entry, Trend.Point last) {
    int a = trend.process().actionIndex(entry.name());
    if (entry.source() != LogEntry.Source.PUMP
        || !(last.sent()[a] > 0)
        || Double.isFinite(trend.log().amounts(a).nextTime(entry.hours()))) {
      return entry;
    }
    double unlogged = last.fed()[a] + last.sent()[a] - trend.log().givenBy(a, last.hours());
    return new LogEntry(
        entry.kind(),
        entry.name(),
        entry.hours(),
        entry.value() + unlogged,
        LogEntry.Source.PRESUMED);
  }

  private Optional<LogEntry> converted(LogEntry entry) {
    if (entry.kind() == LogEntry.Kind.SAMPLE || entry.kind() == LogEntry.Kind.LIQUID) {
      return volumeUnit(process)
          .map(
              unit ->
                  entry.withValue(
                      converted(entry.value(), volumeUnit(trend.process()).orElse(unit), unit)));
    }
    int a = process.actionIndex(entry.name());
    return a >= 0 && process.actions().get(a).dose() == (entry.kind() == LogEntry.Kind.DOSE)
        ? Optional.of(entry.withValue(converted(entry.name(), entry.value())))
        : Optional.empty();
  }

  private double converted(String action, double value) {
    return converted(value, actionUnit(trend.process(), action), actionUnit(process, action));
  }

  /** A unit that does not convert is taken to have been only renamed. */
  private static double converted(double value, String from, String to) {
    return Unit.convert(value, from, to).orElse(value);
  }

  private Assays assays() {
    List<Assays.Result> all = new ArrayList<>();
    for (int old = 0; old < trend.assays().size(); old++) {
      State then = trend.process().states().get(old);
      int s = process.stateIndex(then.name());
      Series results = trend.assays().get(old);
      for (int k = 0; s >= 0 && k < results.size(); k++) {
        double value = converted(results.values()[k], then.unit(), process.states().get(s).unit());
        all.add(new Assays.Result(s, results.times()[k], value));
      }
    }
    return new Assays(List.copyOf(all));
  }

  private static String actionUnit(Bioprocess of, String action) {
    return of.actions().get(of.actionIndex(action)).unit();
  }

  private static Optional<String> volumeUnit(Bioprocess of) {
    return of.vessel().map(vessel -> of.states().get(vessel.volume()).unit());
  }
}
