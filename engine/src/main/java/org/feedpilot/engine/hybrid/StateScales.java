package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * The magnitudes of each state, all above 0.
 *
 * @param usual its mean
 * @param size its largest
 * @param measurements by index, those of the measurements that are being calibrated
 */
public record StateScales(
    double[] usual, double[] size, Map<Integer, MeasurementScale> measurements) {
  public StateScales(double[] usual, double[] size) {
    this(usual, size, Map.of());
  }

  public StateScales with(Map<Integer, MeasurementScale> others) {
    return new StateScales(usual, size, new TreeMap<>(others));
  }

  /**
   * From the batches or, for a state they hardly show, from a simulated one. What lies beyond the
   * operating limits sets no scale, because a policy will not go there.
   */
  public static StateScales of(Bioprocess process, List<Batch> batches, double[][] simulated) {
    int n = process.states().size();
    var scales = new StateScales(new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      int index = i;
      State state = process.states().get(i);
      DoubleSummaryStatistics seen =
          magnitudes(
              state,
              batches.stream().flatMapToDouble(b -> Arrays.stream(b.states().get(index).values())));
      DoubleSummaryStatistics expected =
          magnitudes(state, Arrays.stream(simulated).mapToDouble(row -> row[index]));
      DoubleSummaryStatistics chosen = seen.getMax() > expected.getMax() / 10 ? seen : expected;
      scales.size[i] = Numbers.round(chosen.getMax() > 0 ? chosen.getMax() : 1, 4);
      scales.usual[i] = Numbers.round(Math.max(chosen.getAverage(), scales.size[i] / 4), 4);
    }
    return scales;
  }

  /** The largest few are left out, in case they are wild readings. */
  private static DoubleSummaryStatistics magnitudes(State state, DoubleStream values) {
    double[] sorted =
        values
            .map(value -> Math.abs(Math.max(state.min(), Math.min(state.max(), value))))
            .sorted()
            .toArray();
    return Arrays.stream(sorted, 0, sorted.length - sorted.length / 30).summaryStatistics();
  }
}
