package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.numerics.Vectors;

/** One variable of every batch on the grid, and its statistics across the batches at each time. */
public final class VariableStatistics {
  /** Differences below this share of a variable's whole range are taken to mean nothing. */
  private static final double RESOLUTION = 0.02;

  /** [t][batch], with each missing value replaced by the mean of the others. */
  public final double[][] values;

  public final double[] mean;
  public final double[] sd;
  public final double[] low;
  public final double[] high;

  /** Whether any batch has a value. Where none has, the mean is the fallback. */
  public final boolean[] known;

  /** From the least value to the greatest, and never quite 0. */
  final double range;

  public final double resolution;

  /** The fallback may be NaN after the first time, which means that the last mean holds. */
  VariableStatistics(double[][] withGaps, double[] fallback) {
    int times = withGaps.length;
    values = new double[times][];
    mean = new double[times];
    sd = new double[times];
    low = new double[times];
    high = new double[times];
    known = new boolean[times];
    for (int t = 0; t < times; t++) {
      double[] present = Arrays.stream(withGaps[t]).filter(Double::isFinite).sorted().toArray();
      known[t] = present.length > 0;
      if (!known[t]) {
        present = new double[] {Double.isNaN(fallback[t]) ? mean[t - 1] : fallback[t]};
      }
      low[t] = present[0];
      high[t] = present[present.length - 1];
      boolean constant = high[t] - low[t] <= 1e-9 * Math.abs(high[t]);
      double centre = constant ? low[t] : Vectors.sum(present) / present.length;
      Vectors.add(present, -centre);
      mean[t] = centre;
      sd[t] = constant ? 0 : Math.sqrt(Vectors.dot(present, present) / (present.length - 1));
      values[t] = Arrays.stream(withGaps[t]).map(x -> Double.isFinite(x) ? x : centre).toArray();
    }
    double top = Arrays.stream(high).max().orElseThrow();
    double span = top - Arrays.stream(low).min().orElseThrow();
    range = Math.max(span, top == 0 && span == 0 ? 1 : Math.abs(top) / 1000);
    resolution = RESOLUTION * range;
  }

  /** The standard deviation across the batches, kept above zero so that it can serve as a unit. */
  public double spread(int t) {
    return Math.sqrt(sd[t] * sd[t] + resolution * resolution);
  }

  /** The root mean square of the spreads from one time up to another. */
  double pooledSpread(int from, int to) {
    return Math.sqrt(
        IntStream.range(from, to).mapToDouble(t -> spread(t) * spread(t)).sum() / (to - from));
  }

  /** How far the mean moves in a step, less what chance could explain. */
  double movement(int step) {
    double chance = StrictMath.hypot(sd[step], sd[step + 1]) / Math.sqrt(values[step].length);
    return Math.max(0, Math.abs(mean[step + 1] - mean[step]) - chance);
  }

  /** Whether the batches ever differ. */
  public boolean varies() {
    return Vectors.sum(sd) > 0;
  }

  /** A batch's size around a time, smoothed so that one reading's error hardly shows in it. */
  double level(int t, int batch) {
    double before = values[Math.max(t - 1, 0)][batch];
    double after = values[Math.min(t + 1, values.length - 1)][batch];
    double now = values[t][batch];
    return Math.sqrt((before * before + now * now + after * after) / 3);
  }
}
