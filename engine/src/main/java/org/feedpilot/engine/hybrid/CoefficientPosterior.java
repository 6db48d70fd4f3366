package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.numerics.Matrices;

/**
 * What calibration believes of the next batch. Its coefficients are mean + root z, for standard
 * normal z; the root's columns carry both uncertainty in the plant and the spread between batches.
 *
 * @param start the batch's first state
 * @param plantSd for each coefficient, the uncertainty in the plant alone
 * @param batchSd for each coefficient, the spread between batches alone
 * @param samples where one Gaussian cannot hold the uncertainty in the plant, plants drawn from it.
 *     The Gaussian then describes the likeliest fit alone, for the filter
 */
public record CoefficientPosterior(
    double[] mean,
    DMatrixRMaj root,
    double[] plantSd,
    double[] batchSd,
    Gaussian start,
    List<double[]> samples) {
  /** Whether this column of the root is one coefficient's spread between batches. */
  public boolean isSpread(int factor) {
    return IntStream.range(0, batchSd.length)
        .anyMatch(q -> batchSd[q] > 0 && root.get(q, factor) == batchSd[q]);
  }

  public CoefficientPosterior withRoot(DMatrixRMaj other) {
    return new CoefficientPosterior(mean, other, plantSd, batchSd, start, samples);
  }

  public CoefficientPosterior withSamples(List<double[]> others) {
    return new CoefficientPosterior(mean, root, plantSd, batchSd, start, List.copyOf(others));
  }

  /**
   * A batch's coefficients at these factors. If there are samples, the plant is the one with this
   * number, modulo their count, and the factors give only the batch's deviations from it.
   */
  public double[] coefficients(int sample, double[] z) {
    double[] c = Matrices.affine(mean, root, z);
    if (!samples.isEmpty()) {
      double[] plant = samples.get(sample % samples.size());
      Arrays.setAll(c, q -> batchSd[q] > 0 ? c[q] : plant[q]);
    }
    return c;
  }
}
