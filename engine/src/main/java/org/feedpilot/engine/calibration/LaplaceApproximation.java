package org.feedpilot.engine.calibration;

import static org.ejml.dense.row.CommonOps_DDRM.extract;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Cholesky;
import org.feedpilot.engine.numerics.Matrices;

/** The Gaussian posterior about a calibration's best fit. */
record LaplaceApproximation(
    Mechanism mechanism, CoefficientPrior prior, List<BatchFit> fits, Unknowns best) {
  /** The posterior's curvature is averaged so many times, each over about so many draws. */
  private static final int AVERAGINGS = 2;

  private static final int DRAWS = 24;

  /**
   * The posterior is a curved ridge. A Gaussian with the curvature at its mode leaves that ridge,
   * and its draws miss the very batches that they came from. With the curvature averaged over its
   * own draws, it stays on it.
   */
  private NormalEquations averaged(List<DMatrixRMaj> atBest) {
    List<DMatrixRMaj> normals = atBest;
    for (int pass = 0; pass < AVERAGINGS; pass++) {
      var equations = new NormalEquations(prior, best, normals);
      List<DMatrixRMaj> before = normals;
      int seed = pass;
      normals =
          IntStream.range(0, fits.size())
              .parallel()
              .mapToObj(b -> blended(before.get(b), b, equations, seed))
              .toList();
    }
    return new NormalEquations(prior, best, normals);
  }

  /** One batch's normal matrix, moved halfway to its mean over antithetic pairs of draws. */
  private DMatrixRMaj blended(DMatrixRMaj normal, int batch, NormalEquations equations, int seed) {
    var own = new Unknowns(best.plant(), best.omitted(), List.of(best.deviations().get(batch)));
    int count = 2 * Math.floorDiv(DRAWS / 2 + fits.size() - 1, fits.size());
    DMatrixRMaj blend = normal.createLike();
    CommonOps_DDRM.scale(0.5, normal, blend);
    for (int d = 0; d < count; d++) {
      Unknowns step = equations.draw(batch, Seeds.stream(seed, batch, d / 2));
      double[] c = prior.coefficients(own.moved(step, d % 2 == 0 ? 1 : -1), 0);
      try {
        CommonOps_DDRM.addEquals(blend, 0.5 / count, Matrices.gram(fits.get(batch).rows(c)));
      } catch (DivergenceException diverged) {
        CommonOps_DDRM.addEquals(blend, 0.5 / count, normal);
      }
    }
    return blend;
  }

  /** From each batch's normal matrix at the best fit, and the uncertainty in the omissions. */
  CoefficientPosterior posterior(List<DMatrixRMaj> normals, DMatrixRMaj omissionCovariance) {
    return posterior(new Cholesky(averaged(normals).covariance(omissionCovariance)).lower);
  }

  /** From a root of the plant's covariance. */
  CoefficientPosterior posterior(DMatrixRMaj plantRoot) {
    int[] plantTerms = prior.plant.coefficients();
    int[] batchTerms = prior.batch.coefficients();
    double[] mean = prior.coefficients(best.plant());
    var root = new DMatrixRMaj(mean.length, plantTerms.length + batchTerms.length);
    double[] batchSd = new double[mean.length];
    for (int k = 0; k < plantTerms.length; k++) {
      extract(plantRoot, k, k + 1, 0, plantTerms.length, root, plantTerms[k], 0);
    }
    double[] plantSd = Arrays.stream(Matrices.rowSquares(root)).map(Math::sqrt).toArray();
    for (int k = 0; k < batchTerms.length; k++) {
      batchSd[batchTerms[k]] = prior.batch.sd(k);
      root.set(batchTerms[k], plantTerms.length + k, prior.batch.sd(k));
    }
    int terms = mechanism.terms.size();
    double[] start = mechanism.process.start();
    double[] startSd = new double[start.length];
    for (int i = 0; i < start.length; i++) {
      int state = i;
      double base = fits.stream().mapToDouble(fit -> fit.start[state]).average().orElse(start[i]);
      double scatter =
          fits.stream()
              .mapToDouble(fit -> Math.pow(fit.start[state] - base, 2))
              .average()
              .orElse(0);
      start[i] = base * Math.exp(mean[terms + i]);
      startSd[i] =
          Math.hypot(
              Math.sqrt(scatter), start[i] * Math.hypot(plantSd[terms + i], batchSd[terms + i]));
    }
    root.reshape(terms, root.numCols, true);
    return new CoefficientPosterior(
        Arrays.copyOf(mean, terms),
        root,
        Arrays.copyOf(plantSd, terms),
        Arrays.copyOf(batchSd, terms),
        Gaussian.independent(start, startSd),
        List.of());
  }
}
