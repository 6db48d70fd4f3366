package org.feedpilot.engine.numerics;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * A Gaussian over a sequence of vectors in which only neighbours interact, built from weighted
 * squares. Its precision is block tridiagonal, so a draw takes time linear in the length: this is
 * forward filtering and backward sampling in information form.
 */
public final class GaussMarkovChain {
  /** Added in proportion to the diagonal, so that rounding cannot make a block indefinite. */
  private static final double JITTER = 1e-11;

  private final int size;
  private final DMatrixRMaj[] precision;
  private final double[][][] coupling; // [t][i][j]: between x[t][i] and x[t-1][j]
  private final double[][] information;
  private final CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM();

  public GaussMarkovChain(int length, int size) {
    this.size = size;
    precision = new DMatrixRMaj[length];
    Arrays.setAll(precision, t -> new DMatrixRMaj(size, size));
    coupling = new double[length][size][size];
    information = new double[length][size];
  }

  /** States that x[t][i] is near {@code value}, with this precision. */
  public void near(int t, int i, double value, double weight) {
    precision[t].data[i * size + i] += weight;
    information[t][i] += weight * value;
  }

  /** States that row' x[t] is near {@code value}. */
  public void near(int t, double[] row, double value, double weight) {
    double[] block = precision[t].data;
    double[] linear = information[t];
    for (int i = 0; i < size; i++) {
      double weighted = weight * row[i];
      if (weighted != 0) {
        linear[i] += weighted * value;
        for (int j = i; j < size; j++) {
          block[i * size + j] += weighted * row[j];
        }
      }
    }
  }

  /** States that x[t][i] is near row' x[t-1] + {@code offset}. */
  public void follows(int t, int i, double[] row, double offset, double weight) {
    near(t, i, offset, weight);
    near(t - 1, row, -offset, weight);
    for (int j = 0; j < size; j++) {
      coupling[t][i][j] -= weight * row[j];
    }
  }

  /** States that x[t][i] is near {@code share} x[t-1][i]. */
  public void follows(int t, int i, double share, double weight) {
    near(t, i, 0, weight);
    near(t - 1, i, 0, weight * share * share);
    coupling[t][i][i] -= weight * share;
  }

  /**
   * States a regression whose coefficient i is {@code scale[i]} x[t][i], by its sums of products.
   * Their last column belongs to the response.
   */
  public void regress(int t, double[][] products, double[] scale, double weight) {
    double[] block = precision[t].data;
    for (int i = 0; i < size; i++) {
      double weighted = weight * scale[i];
      information[t][i] += weighted * products[i][size];
      for (int j = i; j < size; j++) {
        block[i * size + j] += weighted * scale[j] * products[i][j];
      }
    }
  }

  /** Draws the whole sequence into {@code x}, and forgets what was stated. */
  public void draw(NormalizedGaussianSampler normal, double[][] x) {
    for (int t = 0; t < precision.length; t++) {
      factor(t);
    }
    // With precision L L' and y = L \ information, a draw is L' \ (y + z).
    for (int t = precision.length - 1; t >= 0; t--) {
      for (int i = 0; i < size; i++) {
        x[t][i] = information[t][i] + normal.sample();
      }
      for (int i = 0; t + 1 < precision.length && i < size; i++) {
        for (int j = 0; j < size; j++) {
          x[t][j] -= coupling[t + 1][i][j] * x[t + 1][i];
          coupling[t + 1][i][j] = 0;
        }
      }
      TriangularSolver_DDRM.solveTranL(precision[t].data, x[t], size);
      precision[t].zero();
      Arrays.fill(information[t], 0);
    }
  }

  /** One block row of the Cholesky factor, in place, and the forward solve with it. */
  private void factor(int t) {
    double[] block = precision[t].data;
    for (int i = 0; i < size; i++) {
      block[i * size + i] *= 1 + JITTER;
      if (t > 0) {
        double[] row = coupling[t][i];
        TriangularSolver_DDRM.solveL(precision[t - 1].data, row, size);
        information[t][i] -= Vectors.dot(row, information[t - 1]);
        for (int j = 0; j <= i; j++) {
          block[j * size + i] -= Vectors.dot(row, coupling[t][j]);
        }
      }
    }
    if (!cholesky.decompose(precision[t])) {
      throw new ArithmeticException("A precision matrix is not positive definite");
    }
    TriangularSolver_DDRM.solveL(block, information[t], size);
  }
}
