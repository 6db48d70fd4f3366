package org.feedpilot.engine.batch;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Measurement;

/**
 * The magnitudes of a measurement or, if it is a running total, of its rate.
 *
 * @param first its usual value early in a batch
 * @param range from its least to its most, above 0
 * @param size its largest magnitude, at least the range
 * @param rms its root mean square
 * @param sd its standard deviation
 */
public record MeasurementScale(double first, double range, double size, double rms, double sd) {
  /** This share at each end is left out, in case they are wild readings. */
  private static final double WILD = 0.03;

  /** From its log in each batch. Empty if it has no readings, or they never vary. */
  public static Optional<MeasurementScale> of(
      Grid grid, Measurement measurement, List<Batch> batches) {
    return of(
        batches.stream()
            .map(
                batch ->
                    MeasurementSample.of(
                        grid, measurement, batch.measurement(measurement.name()), 1))
            .map(samples -> Statistics.values(samples, MeasurementSample::value))
            .toList());
  }

  /** The same, from its values through each batch. */
  public static Optional<MeasurementScale> of(List<double[]> runs) {
    double[] all = runs.stream().flatMapToDouble(Arrays::stream).toArray();
    double low = Statistics.quantile(all, WILD);
    double high = Statistics.quantile(all, 1 - WILD);
    if (!(high - low > 1e-9 * Math.abs(high))) {
      return Optional.empty();
    }
    Arrays.setAll(all, k -> Math.max(low, Math.min(high, all[k])));
    double[] firsts =
        runs.stream().filter(run -> run.length > 0).mapToDouble(run -> run[0]).toArray();
    return Optional.of(
        new MeasurementScale(
            Statistics.quantile(firsts, 0.5),
            high - low,
            Math.max(high - low, Math.max(-low, high)),
            Statistics.rms(all),
            Statistics.sd(all)));
  }
}
