package org.feedpilot.engine.numerics;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The distributions that the samplers draw from, all on one stream of random numbers. */
public final class RandomVariates implements NormalizedGaussianSampler {
  private final UniformRandomProvider random;
  private final ZigguratSampler.NormalizedGaussian normal;

  public RandomVariates(UniformRandomProvider random) {
    this.random = random;
    normal = ZigguratSampler.NormalizedGaussian.of(random);
  }

  @Override
  public double sample() {
    return normal.sample();
  }

  /** So many standard normal values. */
  public double[] normals(int count) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> sample());
    return values;
  }

  /** A normal with this precision, whose mean is {@code information / precision}. */
  public double normal(double information, double precision) {
    return (information + sample() * Math.sqrt(precision)) / precision;
  }

  /** A normal, given that it lies below {@code limit}. */
  public double below(double mean, double sd, double limit) {
    double edge = (mean - limit) / sd;
    while (edge < 0.5) {
      double z = sample();
      if (z > edge) {
        return mean - sd * z;
      }
    }
    // In the tail, exponential proposals are nearly all accepted.
    double rate = (edge + StrictMath.hypot(edge, 2)) / 2;
    while (true) {
      double excess = -StrictMath.log1p(-random.nextDouble()) / rate;
      double miss = edge + excess - rate;
      if (accepts(-miss * miss / 2)) {
        return limit - sd * excess;
      }
    }
  }

  /** True with probability min(1, exp(logRatio)); and for NaN, so that no loop can hang on it. */
  public boolean accepts(double logRatio) {
    return !(random.nextDouble() > StrictMath.exp(logRatio));
  }

  /** The source of chi-squared numbers with these degrees of freedom. */
  public ContinuousSampler chiSquared(double freedom) {
    return AhrensDieterMarsagliaTsangGammaSampler.of(random, freedom / 2, 2);
  }
}
