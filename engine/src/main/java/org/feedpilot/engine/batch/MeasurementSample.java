package org.feedpilot.engine.batch;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.series.Series;

/**
 * What calibration takes from a measurement's log for one part of a step. A dense log's errors are
 * not independent, and its other readings would add far more time than knowledge.
 *
 * @param value the reading at {@code hours} or, of a running total, its mean rate since {@code
 *     from}
 */
public record MeasurementSample(double from, double hours, double value) {
  /**
   * From the last reading in each of so many parts of a step. One that repeats exactly is frozen,
   * and is left out.
   */
  public static List<MeasurementSample> of(
      Grid grid, Measurement measurement, Series log, int parts) {
    List<MeasurementSample> samples = new ArrayList<>();
    int before = log.indexAt(-2 * Series.INSTANT) + 1;
    for (int part = 0; part < parts * grid.steps(); part++) {
      double length = grid.duration(part / parts) / parts;
      double start = grid.time(part / parts) + part % parts * length;
      int last = log.indexAt(start + length);
      if (last > log.indexAt(start)) {
        double hours = Math.min(grid.end(), log.times()[last]);
        double from = Math.max(0, log.times()[before]);
        double change = log.values()[last] - log.values()[before];
        if (measurement.cumulative() && last > before) {
          samples.add(new MeasurementSample(from, hours, change / (hours - from)));
        } else if (!measurement.cumulative() && (last == before || change != 0)) {
          samples.add(new MeasurementSample(hours, hours, log.values()[last]));
        }
        before = last;
      }
    }
    return measurement.cumulative() ? withoutResets(samples) : samples;
  }

  /**
   * A total that runs back about as fast as it ever ran on was zeroed, or its bottle was changed.
   */
  private static List<MeasurementSample> withoutResets(List<MeasurementSample> rates) {
    double way = Statistics.mean(rates, it -> Math.signum(it.value)) < 0 ? -1 : 1;
    double fastest = rates.stream().mapToDouble(it -> way * it.value).max().orElse(0);
    return rates.stream().filter(it -> way * it.value >= -fastest / 2).toList();
  }
}
