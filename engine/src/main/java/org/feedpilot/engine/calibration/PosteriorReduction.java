package org.feedpilot.engine.calibration;

import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.HybridStep;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.numerics.LeadingEigenvectors;
import org.feedpilot.engine.numerics.Matrices;

/**
 * The few directions of the posterior that move a batch most. The filter follows only these, which
 * keeps it small enough to run for a thousand reactors.
 */
final class PosteriorReduction {
  private static final int MOST = 24;

  private PosteriorReduction() {}

  /**
   * The posterior with only the factors that matter to batches fed by these plans, the greatest
   * first.
   */
  static CoefficientPosterior reduce(
      Mechanism mechanism, CoefficientPosterior posterior, List<double[][]> plans) {
    DMatrixRMaj root = posterior.root();
    if (root.numCols == 0) {
      return posterior;
    }
    var impact = new DMatrixRMaj(root.numRows, root.numRows);
    plans.parallelStream()
        .map(plan -> Matrices.gram(response(mechanism, posterior, plan)))
        .toList()
        .forEach(each -> CommonOps_DDRM.addEquals(impact, each));
    DMatrixRMaj whitened =
        Matrices.product(Matrices.transposed(root), Matrices.product(impact, root));
    return posterior.withRoot(Matrices.product(root, LeadingEigenvectors.of(whitened, MOST)));
  }

  /**
   * A row for each state and measurement at each point: its derivative by each coefficient, as a
   * share of it.
   */
  private static DMatrixRMaj response(
      Mechanism mechanism, CoefficientPosterior posterior, double[][] plan) {

    double[] state = posterior.start().mean();
    int n = state.length;
    double[][] sensitivity = new double[n][posterior.mean().length];
    Map<Integer, MeasurementScale> measurements = mechanism.scales.measurements();
    var rows = new DMatrixRMaj((n + measurements.size()) * plan.length, posterior.mean().length);
    int row = n * plan.length;
    for (int t = 0; t < plan.length; t++) {
      HybridStep step = mechanism.step(posterior.mean(), state, plan[t], t);
      state = step.state();
      sensitivity = step.carry(sensitivity);
      for (int i = 0; i < n; i++) {
        double size = Math.abs(state[i]) + 0.2 * mechanism.scales.size()[i];
        for (int q = 0; q < rows.numCols; q++) {
          rows.set(t * n + i, q, sensitivity[i][q] / size);
        }
      }
      for (var scale : measurements.entrySet()) {
        double[] slopes =
            mechanism
                .measure(
                    scale.getKey(),
                    posterior.mean(),
                    state,
                    plan[t],
                    mechanism.process.grid().time(t + 1))
                .carry(sensitivity);
        for (int q = 0; q < rows.numCols; q++) {
          rows.set(row, q, Double.isFinite(slopes[q]) ? slopes[q] / scale.getValue().range() : 0);
        }
        row++;
      }
    }
    return rows;
  }
}
