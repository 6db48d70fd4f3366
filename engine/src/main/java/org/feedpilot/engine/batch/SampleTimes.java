package org.feedpilot.engine.batch;

import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/** When a batch's samples were drawn, as far as its readings show. A probe draws none. */
final class SampleTimes {
  /** A state is read by a probe if it has this many times the readings of the median state. */
  private static final int PROBE_RATIO = 3;

  /** Or if it has more than this many for each step. */
  private static final int PROBE_READINGS = 8;

  private SampleTimes() {}

  /** The vessel's sample, at each time that any state was assayed. */
  static Series of(Bioprocess process, List<Series> states) {
    Vessel vessel = process.vessel().orElse(null);
    if (vessel == null || vessel.sample() == 0) {
      return Series.EMPTY;
    }
    List<Series> read =
        IntStream.range(0, states.size())
            .filter(i -> i != vessel.volume())
            .mapToObj(states::get)
            .filter(
                it -> it.size() > 0 && it.size() <= PROBE_READINGS * (process.grid().steps() + 1))
            .sorted(Comparator.comparingInt(Series::size))
            .toList();
    var times = new TreeMap<Double, Double>();
    for (Series readings : read) {
      if (readings.size() <= PROBE_RATIO * read.get(read.size() / 2).size()) {
        put(times, readings);
      }
    }
    times.replaceAll((hours, reading) -> vessel.sample());
    return series(times);
  }

  /** Each value replaces any that is there for the same moment. */
  static void put(NavigableMap<Double, Double> byHour, Series series) {
    for (int k = 0; k < series.size(); k++) {
      double hours = series.times()[k];
      Double near = byHour.ceilingKey(hours - Series.INSTANT);
      byHour.put(near != null && near <= hours + Series.INSTANT ? near : hours, series.values()[k]);
    }
  }

  static Series series(NavigableMap<Double, Double> byHour) {
    return new Series(
        byHour.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
        byHour.values().stream().mapToDouble(Double::doubleValue).toArray());
  }
}
