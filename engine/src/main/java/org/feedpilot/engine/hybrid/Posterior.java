package org.feedpilot.engine.hybrid;

import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Gaussian;

/**
 * What calibration believes of the next batch. Its coefficients are mean + root z, for standard
 * normal z; the root's columns carry both doubt about the plant and the spread between batches.
 *
 * @param start the batch's first state
 * @param plantSd for each coefficient, the doubt about the plant alone
 * @param batchSd for each coefficient, the spread between batches alone
 */
record Posterior(
    double[] mean, DMatrixRMaj root, double[] plantSd, double[] batchSd, Gaussian start) {
  Posterior withRoot(DMatrixRMaj other) {
    return new Posterior(mean, other, plantSd, batchSd, start);
  }
}
