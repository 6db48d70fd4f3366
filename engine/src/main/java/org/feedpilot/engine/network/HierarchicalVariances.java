package org.feedpilot.engine.network;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.feedpilot.engine.numerics.RandomVariates;

/**
 * A variance for each time, all drawn about one learnt scale, so that each needs little data:
 *
 * <pre>variance[t] = scale typical[t] freedom / chi²(freedom)        scale = chi²(1), or its floor
 * </pre>
 */
final class HierarchicalVariances {
  /** The current draw. */
  final double[] precision;

  private final double[] typical;
  private final double freedom;
  private final double floor;
  private final ContinuousSampler each;
  private final ContinuousSampler shared;
  private double scale = 1;

  /**
   * A time whose typical variance is 0 takes no part, and has no precision.
   *
   * @param count how many residuals each time has
   */
  HierarchicalVariances(
      double[] typical, double freedom, double floor, int count, RandomVariates variates) {
    this.typical = typical;
    this.freedom = freedom;
    this.floor = floor;
    precision = Arrays.stream(typical).map(variance -> variance > 0 ? 1 / variance : 0).toArray();
    each = variates.chiSquared(freedom + count);
    shared = variates.chiSquared(1 + freedom * Arrays.stream(typical).filter(v -> v > 0).count());
  }

  /** Draws the variances given each time's sum of squared residuals, and then their scale. */
  void draw(double[] squares) {
    double total = 1;
    for (int t = 0; t < typical.length; t++) {
      if (typical[t] > 0) {
        precision[t] = each.sample() / (freedom * typical[t] * scale + Math.max(squares[t], 0));
        total += freedom * typical[t] * precision[t];
      }
    }
    scale = Math.max(floor, shared.sample() / total);
  }
}
