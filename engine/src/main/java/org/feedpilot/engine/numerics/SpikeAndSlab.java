package org.feedpilot.engine.numerics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.hipparchus.special.Erf;

/**
 * Stochastic search variable selection. The log likelihood is b' x - x' A x / 2. Each x with a
 * chance below 1 is either exactly 0, or positive with a prior that mixes half-normals.
 *
 * <p>A collapsed Gibbs sampler decides each in turn, with all others that are present integrated
 * out by the sweep operator. Only the sign of the one being decided is allowed for.
 */
public final class SpikeAndSlab {
  /** The half-normals' scales, in slight effects, and their weights. */
  private static final double[] SCALES = {3, 12, 80};

  private static final double[] WEIGHTS = {0.5, 0.35, 0.15};
  private static final int SWEEPS = 6;

  private final double[] chance;
  private final int size;

  /** [A + prior precisions, b], swept on the terms that are present. */
  private final double[][] table;

  private final double[] priorPrecision;
  private final boolean[] present;

  /** The chain starts with the terms that are above 0 in {@code start}. */
  public SpikeAndSlab(DMatrixRMaj a, double[] b, double[] chance, double[] start) {
    this.chance = chance;
    this.size = b.length;
    this.table = new double[size][];
    this.priorPrecision = new double[size];
    this.present = new boolean[size];
    for (int k = 0; k < size; k++) {
      table[k] = Arrays.copyOf(Arrays.copyOfRange(a.data, k * size, (k + 1) * size), size + 1);
      table[k][size] = b[k];
    }
    for (int k = 0; k < size; k++) {
      if (chance[k] == 1 || start[k] > 0) {
        include(k, chance[k] == 1 ? 0 : Math.pow(Math.max(SCALES[0], start[k]), -2));
      }
    }
  }

  /** A draw, after some sweeps of the chain. A term that is absent is exactly 0. */
  public double[] draw(UniformRandomProvider random) {
    for (int turn = 0; turn < SWEEPS * size; turn++) {
      if (chance[turn % size] < 1) {
        decide(turn % size, random);
      }
    }
    int[] kept = IntStream.range(0, size).filter(k -> present[k]).toArray();
    var covariance = new DMatrixRMaj(kept.length, kept.length);
    Arrays.setAll(covariance.data, k -> -table[kept[k / kept.length]][kept[k % kept.length]]);
    double[] offsets =
        Matrices.product(
            new Cholesky(covariance).lower, new RandomVariates(random).normals(kept.length));
    double[] draw = new double[size];
    for (int f = 0; f < kept.length; f++) {
      draw[kept[f]] = table[kept[f]][size] + offsets[f];
    }
    return draw;
  }

  private void decide(int k, UniformRandomProvider random) {
    double pivot = table[k][k];
    double precision = Math.max(0, present[k] ? -1 / pivot - priorPrecision[k] : pivot);
    double information = present[k] ? -table[k][size] / pivot : table[k][size];
    // The Gumbel-max trick draws from unnormalised log probabilities.
    double best = Math.log(1 - chance[k]) + gumbel(random);
    double chosen = 0;
    for (int s = 0; s < SCALES.length; s++) {
      double prior = 1 / (SCALES[s] * SCALES[s]);
      double z = Math.max(-25, information / Math.sqrt(precision + prior));
      double share = chance[k] * WEIGHTS[s] * Math.sqrt(prior / (precision + prior));
      double score = Math.log(share * Erf.erfc(-z / Math.sqrt(2))) + z * z / 2 + gumbel(random);
      if (score > best) {
        best = score;
        chosen = prior;
      }
    }
    if (chosen != priorPrecision[k]) {
      if (present[k]) {
        exclude(k);
      }
      if (chosen > 0) {
        include(k, chosen);
      }
    }
  }

  private void include(int k, double precision) {
    table[k][k] = Math.max(0, table[k][k]) + precision;
    priorPrecision[k] = precision;
    present[k] = true;
    sweep(k, 1);
  }

  private void exclude(int k) {
    sweep(k, -1);
    table[k][k] -= priorPrecision[k];
    priorPrecision[k] = 0;
    present[k] = false;
  }

  /** The sweep operator or, with a sign of -1, its inverse. */
  private void sweep(int k, int sign) {
    double[] row = table[k];
    double pivot = row[k];
    for (int i = 0; i < size; i++) {
      if (i != k) {
        double[] other = table[i];
        double factor = other[k] / pivot;
        for (int j = 0; j <= size; j++) {
          other[j] -= factor * row[j];
        }
        other[k] = sign * factor;
      }
    }
    for (int j = 0; j <= size; j++) {
      row[j] *= sign / pivot;
    }
    row[k] = -1 / pivot;
  }

  private static double gumbel(UniformRandomProvider random) {
    return -Math.log(-Math.log(random.nextDouble()));
  }
}
