package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;

/** Values in order of time, not yet a {@link Series}, as a time may still come twice. */
record TimedValues(double[] times, double[] values) {

  /** Resolves the samples {@code from} to {@code to}, exclusive, which share a time and differ. */
  interface TieBreaker {
    double resolve(TimedValues samples, int from, int to);
  }

  static TimedValues merged(List<TimedValues> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    double[] times = parts.stream().flatMapToDouble(part -> Arrays.stream(part.times)).toArray();
    double[] values = parts.stream().flatMapToDouble(part -> Arrays.stream(part.values)).toArray();
    int[] ranks = ranks(times);
    return new TimedValues(placed(times, ranks), placed(values, ranks));
  }

  int size() {
    return times.length;
  }

  double first() {
    return times[0];
  }

  double last() {
    return times[size() - 1];
  }

  /** The samples whose index passes. If all do, nothing is copied. */
  TimedValues where(IntPredicate keep) {
    int count = 0;
    for (int i = 0; i < size(); i++) {
      count += keep.test(i) ? 1 : 0;
    }
    if (count == size()) {
      return this;
    }
    var kept = new TimedValues(new double[count], new double[count]);
    for (int i = 0, at = 0; i < size(); i++) {
      if (keep.test(i)) {
        kept.times[at] = times[i];
        kept.values[at++] = values[i];
      }
    }
    return kept;
  }

  /** One sample for each time. The values are overwritten. */
  TimedValues distinct(TieBreaker tie) {
    for (int from = 0, to = 1; from < size(); from = to++) {
      boolean differ = false;
      for (; to < size() && times[to] == times[from]; to++) {
        differ |= values[to] != values[from];
      }
      if (differ) {
        values[from] = tie.resolve(this, from, to);
      }
    }
    return where(i -> i == 0 || times[i] != times[i - 1]);
  }

  Series series() {
    return new Series(times, values);
  }

  /** Where each time belongs in a stable sort, found without boxing a million of them. */
  static int[] ranks(double[] times) {
    double[] distinct = times.clone();
    Arrays.sort(distinct);
    int count = 0;
    int[] next = new int[times.length];
    for (int i = 0; i < times.length; i++) {
      if (count == 0 || Double.compare(distinct[i], distinct[count - 1]) != 0) {
        next[count] = i;
        distinct[count++] = distinct[i];
      }
    }
    int end = count;
    return IntStream.range(0, times.length)
        .map(i -> next[Arrays.binarySearch(distinct, 0, end, times[i])]++)
        .toArray();
  }

  static double[] placed(double[] values, int[] ranks) {
    double[] placed = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      placed[ranks[i]] = values[i];
    }
    return placed;
  }
}
