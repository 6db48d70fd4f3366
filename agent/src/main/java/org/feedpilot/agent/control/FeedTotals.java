package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * What a batch has been given: the likeliest amounts, and the most that is plausible.
 *
 * <p>The latter takes, in each step, the greater of what was asked and what was read back. So
 * neither can hide feed, and a noisy or pulsed flow is not counted twice.
 */
final class FeedTotals {
  /** One step's amounts, by action. */
  private final class Period {
    final int point;
    final double from;
    final double volumeBefore = volume;
    final double[] delivered = new double[fed.length];
    final double[] asked = new double[fed.length];

    /** What may have flowed besides. It counts as far as the vessel's volume bears it out. */
    final double[] presumed = new double[fed.length];

    /** What flowed in hours that the batch clock has dropped. */
    final double[] dropped = new double[fed.length];

    double volumeAfter = volume;
    double to;

    Period(int point, double from) {
      this.point = point;
      this.from = from;
      this.to = from;
    }

    double atMost(int a) {
      double rise = volumeAfter - volumeBefore;
      double uncertain = presumed[a];
      if (uncertain != 0 && !Double.isNaN(rise) && fillsVessel(a)) {
        uncertain = Math.min(uncertain, Math.max(0, rise - asked[a]));
      }
      double stalled = equals(latest()) && !paused ? pending[a] : 0;
      return Math.max(delivered[a], asked[a] + uncertain) + dropped[a] + stalled;
    }
  }

  private final Bioprocess process;
  private final double[] fed;
  private final List<Period> periods = new ArrayList<>();

  /** The most of the periods before {@link #open}, which no longer change. */
  private final double[] settled;

  /** What has probably flowed since the batch clock stalled, and over how many hours. */
  private final double[] pending;

  private final Map<String, Series> corrected = new LinkedHashMap<>();
  private double pendingHours;

  /** Whether the gauge has stood still with the clock, as when the whole plant is paused. */
  private boolean paused;

  private int open;
  private double volume = Double.NaN;

  FeedTotals(Bioprocess process) {
    this.process = process;
    this.fed = new double[process.actions().size()];
    this.settled = new double[fed.length];
    this.pending = new double[fed.length];
    periods.add(new Period(0, 0));
  }

  /** Counts flows over some hours that lie within one step. */
  void add(int point, double from, double to, PumpRates flows) {
    if (point != latest().point) {
      periods.add(new Period(point, from));
    }
    Period period = latest();
    period.to = to;
    for (int a = 0; a < fed.length; a++) {
      fed[a] += flows.delivered()[a] * (to - from);
      period.delivered[a] += flows.delivered()[a] * (to - from);
      period.asked[a] += flows.asked()[a] * (to - from);
      period.presumed[a] += flows.presumed()[a] * (to - from);
    }
  }

  /** Counts these flows over hours that the batch clock has dropped. */
  void presume(double[] flows, double hours) {
    for (int a = 0; a < fed.length; a++) {
      latest().dropped[a] += flows[a] * hours;
    }
  }

  /**
   * Counts these flows while the batch clock is stalled.
   *
   * @param hours those that have probably passed since it stalled, or 0 if it runs
   * @param advance how far it has just moved, which makes up for as much of the stall
   */
  void stall(double[] flows, double hours, double advance) {
    boolean resumed = hours == 0 && pendingHours > 0;
    for (int a = 0; a < fed.length; a++) {
      pending[a] += flows[a] * Math.max(0, hours - pendingHours);
      if (resumed) {
        latest().dropped[a] += paused ? 0 : Math.max(0, pending[a] - flows[a] * advance);
        pending[a] = 0;
      }
    }
    pendingHours = hours;
  }

  /** Takes the volume's reading, or NaN, after the hours that were last added. */
  void gauge(double reading) {
    paused = reading == volume && (paused || pendingHours == 0);
    volume = reading;
    periods.subList(open, periods.size()).forEach(period -> period.volumeAfter = reading);
    for (; open < periods.size() - 1; open++) {
      for (int a = 0; a < fed.length; a++) {
        settled[a] += periods.get(open).atMost(a);
      }
    }
  }

  /** The batch hour up to which it has counted. */
  double hours() {
    return latest().to;
  }

  /** The likeliest totals. */
  double[] fed() {
    return fed.clone();
  }

  /** The most that is plausible. */
  double[] atMost() {
    double[] most = settled.clone();
    for (int a = 0; a < most.length; a++) {
      for (int k = open; k < periods.size(); k++) {
        most[a] += periods.get(k).atMost(a);
      }
    }
    return most;
  }

  /** Takes the most that an earlier record of this batch allows, in place of its own count. */
  void carryOver(double[] totals) {
    double[] own = atMost();
    for (int a = 0; a < settled.length; a++) {
      settled[a] += totals[a] - own[a];
    }
  }

  /**
   * Takes an operator's total. The difference goes first to the steps in which setpoint and
   * read-back disagreed, and the rest to all steps in proportion.
   */
  void correct(int a, double total) {
    double delivered = sum(period -> period.delivered[a]);
    double disputed = sum(period -> period.asked[a] + period.presumed[a]) - delivered;
    double share = disputed == 0 ? 0 : Math.max(0, Math.min(1, (total - delivered) / disputed));
    double blended = delivered + share * disputed;
    for (Period period : periods) {
      double own = period.delivered[a];
      double amount =
          blended > 0
              ? total / blended * (own + share * (period.asked[a] + period.presumed[a] - own))
              : total * (period.to - period.from) / Math.max(Series.INSTANT, latest().to);
      period.delivered[a] = amount;
      period.asked[a] = amount;
      period.presumed[a] = 0;
      period.dropped[a] = 0;
    }
    pending[a] = 0;
    fed[a] = total;
    settled[a] = total - periods.stream().skip(open).mapToDouble(p -> p.delivered[a]).sum();
    corrected.put(process.actions().get(a).name(), history(a));
  }

  /** Takes the histories that were corrected since the last call. */
  Map<String, Series> takeCorrected() {
    var taken = new LinkedHashMap<>(corrected);
    corrected.clear();
    return taken;
  }

  /** The likeliest total of an action, at hour 0 and at the end of each step so far. */
  Series history(int a) {
    List<Period> lasting = periods.stream().filter(period -> period.to > period.from).toList();
    double[] times = new double[lasting.size() + 1];
    double[] totals = new double[times.length];
    for (int k = 0; k < lasting.size(); k++) {
      times[k + 1] = lasting.get(k).to;
      totals[k + 1] = totals[k] + lasting.get(k).delivered[a];
    }
    return new Series(times, totals);
  }

  private boolean fillsVessel(int a) {
    return process.fills(a);
  }

  private double sum(ToDoubleFunction<Period> amount) {
    return periods.stream().mapToDouble(amount).sum();
  }

  private Period latest() {
    return periods.get(periods.size() - 1);
  }
}
