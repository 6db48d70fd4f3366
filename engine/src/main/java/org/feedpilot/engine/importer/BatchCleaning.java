package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Source.ColumnKind;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/**
 * Checks one batch's samples against the process: repairs impossible values, and notes odd ones.
 *
 * @param end the batch's last hour
 * @param running whether it is still under way, so that a column may yet be empty
 */
record BatchCleaning(
    RecordingJoin join, Grid grid, double end, boolean running, RepairLog repairs) {
  /** A spreadsheet's rounding error, as a share of the largest value. */
  private static final double ROUNDING = 1e-12;

  /** A start that is out by this factor is more likely a wrong unit than an unusual batch. */
  private static final double WRONG_UNIT = 200;

  /** A total that is last read within this share of an early harvest was still being fed. */
  private static final double LAST_STRETCH = 0.05;

  Series state(State state) {
    String name = state.name();
    if (join.has(name) && join.kind(name) == ColumnKind.CUMULATIVE) {
      throw join.error(name + " is a state, so its column cannot be cumulative. Mend its unit.");
    }
    TimedValues all = join.measurements(name);
    TimedValues samples = all.where(i -> all.times()[i] >= 0);
    if (samples.size() < all.size()) {
      repairs.add("Samples from before hour 0 were left out", join.at(all.first()));
    }
    if (samples.size() == 0) {
      repairs.add("A batch has no value of " + name, join.name());
      return Series.EMPTY;
    }
    if (state.floor() == 0) {
      raiseToZero(samples, name);
    }
    double ratio = samples.values()[0] / state.start();
    if (samples.first() < grid.time(1)
        && state.floor() == 0
        && state.start() > 0
        && ratio > 0
        && Math.abs(Math.log(ratio)) > Math.log(WRONG_UNIT)) {
      repairs.add(
          name + " starts far from " + amount(state.start(), state.unit()) + ": check its unit",
          join.name() + ": " + amount(samples.values()[0], state.unit()));
    }
    return samples.series();
  }

  /** A batch may lack a measurement. Its readings may be negative. */
  Series measurement(String name) {
    if (join.has(name) && join.kind(name) == ColumnKind.CUMULATIVE) {
      throw join.error(
          "the column of "
              + name
              + " is a running total. Give that measurement the column's unit, and \"cumulative: true\".");
    }
    TimedValues all = join.measurements(name);
    TimedValues readings = all.where(i -> all.times()[i] >= 0);
    if (readings.size() == 0) {
      repairs.add("A batch has no value of " + name, join.name());
    }
    return readings.series();
  }

  Series action(Action action) {
    String name = action.name();
    if (!join.has(name)) {
      throw join.lacks(name);
    }
    return action.dose() ? dose(action) : setting(action);
  }

  /** What was given or drawn at each time. A running total includes its own row's amount. */
  Series amounts(String name) {
    if (!join.has(name)) {
      return Series.EMPTY;
    }
    TimedValues all;
    if (join.kind(name) == ColumnKind.CUMULATIVE) {
      TimedValues totals = join.settings(name);
      all =
          totals.size() == 0
              ? totals
              : PumpRateConversion.increments(rising(totals, name), totalRepairs(name));
    } else {
      all = join.amounts(name);
      noteLikelyTotal(all, name);
    }
    raiseToZero(all, name);
    TimedValues kept = all.where(i -> all.times()[i] >= 0);
    if (kept.size() < all.size()) {
      repairs.add("Amounts of " + name + " from before hour 0 were left out", join.at(all.first()));
    }
    return kept.series();
  }

  /**
   * The batch's own values of a condition. A constant that is given once holds throughout; anything
   * else holds from its row on, and the process's first value until then.
   */
  Series condition(String name, Series usual, boolean isConstant) {
    TimedValues all = join.settings(name);
    double[] values = all.values();
    if (all.size() == 0) {
      return Series.EMPTY;
    }
    TimedValues changes =
        all.where(
            i ->
                i == 0
                    || values[i] != values[i - 1]
                    || (i + 1 < values.length && values[i] != values[i + 1]));
    String shown = changes.size() == 1 ? ": " + Numbers.text(values[0], 6) : "";
    repairs.add("The column of " + name + " overrules the process file", join.name() + shown);
    if (changes.size() == 1 && (isConstant || all.first() <= 0)) {
      return Series.constant(values[0]);
    }
    var before =
        new TimedValues(new double[] {0}, new double[] {isConstant ? values[0] : usual.held(0)});
    return (all.first() > 0 ? TimedValues.merged(List.of(before, changes)) : changes).series();
  }

  private Series dose(Action dose) {
    Series amounts = amounts(dose.name());
    for (int i = 0; i < amounts.size(); i++) {
      noteAboveLimit(dose, amounts.times()[i], amounts.values()[i]);
    }
    return amounts;
  }

  private Series setting(Action action) {
    String name = action.name();
    TimedValues samples = join.settings(name);
    if (samples.size() == 0 && running) {
      return Series.constant(action.idle());
    }
    if (samples.size() == 0) {
      throw join.error("the column of " + name + " is empty. Fill it in; 0 if the pump was off.");
    }
    ColumnKind kind = join.kind(name);
    if (kind != ColumnKind.CUMULATIVE && action.min() >= 0) {
      raiseToZero(samples, name);
    }
    noteLikelyTotal(samples, name);
    boolean fedToTheEnd =
        running || (end < grid.end() && samples.last() >= (1 - LAST_STRETCH) * end);
    Series rates =
        switch (kind) {
          case HELD -> samples.series();
          case SAMPLED -> PumpRateConversion.sampled(samples, grid, end);
          case CUMULATIVE ->
              PumpRateConversion.cumulative(rising(samples, name), fedToTheEnd, totalRepairs(name));
        };
    // A pump is off until it is first logged. What cannot be off keeps its first value.
    if (samples.first() > 0 && action.idle() == 0) {
      repairs.add("Before its first value, " + name + " was taken as 0", join.at(samples.first()));
      rates = offUntil(samples.first(), rates);
    }
    if (kind != ColumnKind.HELD && !fedToTheEnd && samples.last() < grid.time(grid.steps() - 1)) {
      String assumed = kind == ColumnKind.SAMPLED ? " was held" : " was taken as 0";
      repairs.add("After its last value, " + name + assumed, join.at(samples.last()));
    }
    for (int step = 0; step < grid.steps() && grid.time(step) <= end; step++) {
      noteAboveLimit(action, grid.time(step), rates.mean(grid.time(step), grid.time(step + 1)));
    }
    return rates;
  }

  private void noteAboveLimit(Action action, double hours, double value) {
    if (value > action.max() + 1e-6 * action.range()) {
      repairs.add(
          action.name()
              + " is above its limit of "
              + amount(action.max(), action.unit())
              + ", and was kept",
          join.at(hours) + ": " + amount(value, action.unit()));
    }
  }

  private void noteLikelyTotal(TimedValues samples, String name) {
    double[] values = samples.values();
    if (join.mayBeTotal(name)
        && values.length > 2
        && values[values.length - 1] > values[0]
        && IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1])) {
      repairs.add(
          "The column of "
              + name
              + " looks like a running total, but was not read as one; if it is, set its kind to cumulative under data.columns",
          join.name());
    }
  }

  /** Notes if the samples of the states end well before the process does, or after it. */
  void checkSpan(List<Series> states) {
    var times = states.stream().flatMapToDouble(s -> Arrays.stream(s.times())).summaryStatistics();
    if (times.getCount() == 0) {
      throw join.error(
          "it has no value of any state. If another table holds them, join them by data.batch.from.");
    }
    double last = times.getMax();
    String span = Numbers.text(grid.end(), 6) + " h";
    if (times.getMin() > grid.end()) {
      throw join.error(
          "it has no sample in the process's "
              + span
              + ". Set data.time.unit; it is d for a spreadsheet's date numbers.");
    }
    String hint = last > 10 * grid.end() || last < grid.end() / 10 ? "; check data.time.unit" : "";
    if (last > grid.end() * 1.001) {
      repairs.add("Samples go on after the process ends at " + span + hint, join.at(last));
    } else if (last < grid.time(grid.steps() - 1)) {
      repairs.add("Samples stop before the process ends at " + span + hint, join.at(last));
    }
  }

  private TimedValues rising(TimedValues totals, String name) {
    if (PumpRateConversion.falls(totals)) {
      throw join.error(
          "the total of " + name + " falls. If it is what is left to feed, give it \"scale: -1\".");
    }
    return totals;
  }

  private Consumer<String> totalRepairs(String name) {
    return what -> repairs.add("The total of " + name + " " + what, join::name);
  }

  private static Series offUntil(double hours, Series rates) {
    TimedValues all = new TimedValues(rates.times(), rates.values());
    TimedValues later = all.where(i -> all.times()[i] > hours);
    var before = new TimedValues(new double[] {0, hours}, new double[] {0, rates.held(hours)});
    return TimedValues.merged(List.of(before, later)).series();
  }

  private void raiseToZero(TimedValues samples, String name) {
    double[] values = samples.values();
    double noise = 0;
    for (double value : values) {
      noise = Math.max(noise, ROUNDING * Math.abs(value));
    }
    String what = "Negative values of " + name + " were taken as 0";
    for (int i = 0; i < values.length; i++) {
      double hours = samples.times()[i];
      if (values[i] < -noise) {
        repairs.add(what, () -> join.at(hours));
      }
      values[i] = values[i] <= noise ? 0 : values[i];
    }
  }

  private static String amount(double value, String unit) {
    return (Numbers.text(value, 4) + " " + unit).strip();
  }
}
