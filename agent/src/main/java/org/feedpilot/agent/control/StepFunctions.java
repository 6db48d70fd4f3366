package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.series.Series;

/** Arithmetic on series whose values each hold until the next, and that are 0 before the first. */
public final class StepFunctions {
  private StepFunctions() {}

  static Series of(NavigableMap<Double, Double> byHour) {
    return new Series(
        byHour.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
        byHour.values().stream().mapToDouble(Double::doubleValue).toArray());
  }

  static double at(Series steps, double hours) {
    return steps.indexAt(hours) < 0 ? 0 : steps.held(hours);
  }

  public static Series sum(Series first, Series second) {
    if (first.isEmpty() || second.isEmpty()) {
      return first.isEmpty() ? second : first;
    }
    var sum = new TreeMap<Double, Double>();
    DoubleStream.concat(Arrays.stream(first.times()), Arrays.stream(second.times()))
        .forEach(hours -> sum.put(hours, at(first, hours) + at(second, hours)));
    return of(sum);
  }

  /** The rate at which these amounts flow, if each takes so many hours. */
  static Series pulses(Series amounts, double hours) {
    Series sum = Series.EMPTY;
    for (int k = 0; k < amounts.size(); k++) {
      double from = amounts.times()[k];
      sum =
          sum(
              sum,
              new Series(
                  new double[] {from, from + hours},
                  new double[] {amounts.values()[k] / hours, 0}));
    }
    return sum;
  }

  /** The integral up to each of the function's own times. */
  static Series integral(Series steps) {
    double[] sums = new double[steps.size()];
    for (int k = 1; k < sums.length; k++) {
      sums[k] = sums[k - 1] + steps.values()[k - 1] * (steps.times()[k] - steps.times()[k - 1]);
    }
    return new Series(steps.times(), sums);
  }

  /** The slopes between the points of a total. */
  static Series slopes(Series total) {
    double[] from = Arrays.copyOf(total.times(), total.size() - 1);
    double[] slopes = new double[from.length];
    Arrays.setAll(slopes, k -> total.slope((from[k] + total.times()[k + 1]) / 2));
    return new Series(from, slopes);
  }
}
