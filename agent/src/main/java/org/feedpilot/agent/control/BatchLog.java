package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/** A batch's samples, doses, additions and rates set by hand, and their sums. It never changes. */
public final class BatchLog {
  /** A model takes a continuous feed only as a rate, so a shot flows for so many hours. */
  private static final double SHOT_HOURS = 0.01;

  private final Bioprocess process;
  private final List<LogEntry> entries;
  private final Series samples;
  private final Series liquids;
  private final double presumedVolume;

  // By action: what was given at once, what was set, that with the shots, and the integral of what
  // was set.
  private final List<Series> amounts = new ArrayList<>();
  private final List<Series> settings = new ArrayList<>();
  private final List<Series> rates = new ArrayList<>();
  private final List<Series> integrals = new ArrayList<>();

  public BatchLog(Bioprocess process, List<LogEntry> entries) {
    this.process = process;
    this.entries = entries.stream().sorted(Comparator.comparingDouble(LogEntry::hours)).toList();
    this.samples = series(entry -> entry.kind() == Kind.SAMPLE);
    this.liquids = series(entry -> entry.kind() == Kind.LIQUID);
    this.presumedVolume =
        entries.stream()
            .filter(it -> it.source() == LogEntry.Source.PRESUMED && it.kind() == Kind.DOSE)
            .filter(it -> process.fills(process.actionIndex(it.name())))
            .mapToDouble(LogEntry::value)
            .sum();
    for (Action action : process.actions()) {
      Kind atOnce = action.dose() ? Kind.DOSE : Kind.SHOT;
      Series given = series(entry -> entry.kind() == atOnce && entry.name().equals(action.name()));
      Series set = series(entry -> entry.kind() == Kind.RATE && entry.name().equals(action.name()));
      amounts.add(given);
      settings.add(set);
      rates.add(
          action.dose()
              ? Series.EMPTY
              : StepFunctions.sum(set, StepFunctions.pulses(given, SHOT_HOURS)));
      integrals.add(StepFunctions.integral(set));
    }
  }

  private Series series(Predicate<LogEntry> chosen) {
    var byHour = new TreeMap<Double, Double>();
    entries.stream()
        .filter(chosen)
        .forEach(entry -> byHour.merge(entry.hours(), entry.value(), Double::sum));
    return StepFunctions.of(byHour);
  }

  /** In the order of their times. */
  public List<LogEntry> entries() {
    return entries;
  }

  /** With this entry, in place of any of the same thing and time. */
  public BatchLog with(LogEntry entry) {
    return new BatchLog(process, Stream.concat(others(entry), Stream.of(entry)).toList());
  }

  public BatchLog without(LogEntry entry) {
    return new BatchLog(process, others(entry).toList());
  }

  private Stream<LogEntry> others(LogEntry entry) {
    return entries.stream().filter(it -> !it.is(entry.kind(), entry.name(), entry.hours()));
  }

  public Optional<LogEntry> find(Kind kind, String name, double hours) {
    return entries.stream().filter(entry -> entry.is(kind, name, hours)).findFirst();
  }

  /** The amount of the dose that an entry at this hour would replace, or 0. */
  double doseAt(String name, double hours) {
    return find(Kind.DOSE, name, hours).map(LogEntry::value).orElse(0.0);
  }

  /** The volumes that were drawn, at their times. */
  public Series samples() {
    return samples;
  }

  /** A dose's amounts, or a continuous feed's shots, at their times. */
  public Series amounts(int action) {
    return amounts.get(action);
  }

  /**
   * What flows of an action besides its pump. Each value holds until the next, and 0 before the
   * first.
   */
  public Series rates(int action) {
    return rates.get(action);
  }

  /** The values that were set by hand, at this hour. */
  double[] settingsAt(double hours) {
    return settings.stream().mapToDouble(set -> StepFunctions.at(set, hours)).toArray();
  }

  /** The first hour after this one at which one of the {@link #rates} changes, or infinity. */
  double nextChange(double hours) {
    double next = Double.POSITIVE_INFINITY;
    for (Series rate : rates) {
      next = Math.min(next, rate.nextTime(hours));
    }
    return next;
  }

  /** How much of an action was given before this hour. */
  public double givenBefore(int action, double hours) {
    Series integral = integrals.get(action);
    double flowed = 0;
    int last = integral.indexAt(hours);
    if (last >= 0) {
      flowed =
          integral.values()[last]
              + settings.get(action).values()[last] * (hours - integral.times()[last]);
    }
    return flowed + amounts.get(action).sum(0, hours);
  }

  /** The same, with what was given at this very hour. */
  public double givenBy(int action, double hours) {
    return givenBefore(action, hours) + at(amounts.get(action), hours);
  }

  /** The volume that was added before this hour, less what was drawn. */
  double volumeBefore(double hours) {
    double net = liquids.sum(0, hours) - samples.sum(0, hours);
    for (int a = 0; a < amounts.size(); a++) {
      net += process.fills(a) ? givenBefore(a, hours) : 0;
    }
    return net;
  }

  /** The same at this very hour. */
  double volumeAt(double hours) {
    double net = at(liquids, hours) - at(samples, hours);
    for (int a = 0; a < amounts.size(); a++) {
      net += process.fills(a) ? at(amounts.get(a), hours) : 0;
    }
    return net;
  }

  /** The volume of the doses that are only presumed. */
  double presumedVolume() {
    return presumedVolume;
  }

  /** The hour of the first sample, dose or shot from this one on, or infinity. */
  double firstJumpFrom(double hours) {
    return Stream.concat(Stream.of(samples), amounts.stream())
        .mapToDouble(it -> it.nextTime(hours - 2 * Series.INSTANT))
        .min()
        .orElseThrow();
  }

  /** The sample and the doses of this very hour. */
  Jump jumpAt(double hours) {
    return new Jump(
        at(samples, hours), amounts.stream().mapToDouble(given -> at(given, hours)).toArray());
  }

  private static double at(Series amounts, double hours) {
    return amounts.sum(hours, hours + 2 * Series.INSTANT);
  }
}
