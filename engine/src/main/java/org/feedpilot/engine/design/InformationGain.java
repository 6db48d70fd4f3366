package org.feedpilot.engine.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.hybrid.HybridStep;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.numerics.Cholesky;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * How much trial batches would tell of which plan earns most, on one plant: the linear (L-)
 * optimality criterion.
 *
 * <p>The model is linearised in its coefficients, absent terms included. With Σ their covariance, a
 * batch whose readings have the derivatives A and the covariance R leaves
 *
 * <pre>Σ' = Σ - Σ A' (A Σ A' + R)⁻¹ A Σ</pre>
 *
 * as in a Kalman filter. A plan's reward, less the mean of all plans', has the derivatives g and so
 * the variance g Σ g'. The gain is the mean share of those variances that is removed.
 */
final class InformationGain {
  /** No coefficient's prior is wider than this, beyond which the linearisation says nothing. */
  private static final double WIDEST = 1;

  /**
   * A reading counts as no better than this share of its state's size, since the model is not
   * exact.
   */
  private static final double MODEL_ERROR = 0.03;

  /** More readings of a batch than at so many times would share their errors. */
  private static final int MOST_TIMES = 20;

  /** A batch's readings in standard deviations, and its reward, each by the coefficients. */
  private record Sensitivity(DMatrixRMaj readings, double[] reward) {}

  private final HybridPosterior posterior;
  private final AssaySchedule assays;
  private final double[] c;
  private final DMatrixRMaj covariance;
  private final List<Sensitivity> plans;

  /** A row for each plan: g, in its present standard deviations. */
  private DMatrixRMaj targets;

  /** The plant has the coefficients c. */
  InformationGain(HybridPosterior posterior, double[] c, List<Batch> past, List<double[][]> plans) {
    Mechanism mechanism = posterior.mechanism();
    Grid grid = mechanism.process.grid();
    this.posterior = posterior;
    this.assays = AssaySchedule.of(mechanism.process, past);
    this.c = c;
    double[] sd = posterior.coefficients().plantSd().clone();
    mechanism.stated().forEach((q, parameter) -> sd[q] = Math.min(WIDEST, parameter.uncertainty()));
    this.covariance = CommonOps_DDRM.diag(Vectors.times(sd, sd));
    for (Batch batch : past) {
      double[][] fed =
          Arrays.copyOf(
              mechanism.process.admissible(batch.actionsOn(grid)),
              Math.max(1, grid.nearestPoint(batch.end())));
      observe(sensitivity(mechanism.under(batch.conditions()), fed).readings);
    }
    this.plans = plans.stream().map(plan -> sensitivity(mechanism, plan)).toList();
    this.targets = targets();
  }

  /** The share of the remaining uncertainty that running this plan would remove. */
  double of(int plan) {
    DMatrixRMaj root = reduction(plans.get(plan).readings);
    return Vectors.sum(Matrices.rowSquares(CommonOps_DDRM.multTransB(targets, root, null)))
        / targets.numRows;
  }

  /** Counts this plan as run. */
  void choose(int plan) {
    observe(plans.get(plan).readings);
    targets = targets();
  }

  private void observe(DMatrixRMaj readings) {
    CommonOps_DDRM.subtractEquals(covariance, Matrices.gram(reduction(readings)));
  }

  /** U, where Σ' = Σ - U'U. R holds the sensors' noise, and the batch's own deviations. */
  private DMatrixRMaj reduction(DMatrixRMaj readings) {
    DMatrixRMaj shared = Matrices.product(readings, covariance);
    DMatrixRMaj withOwn = readings.copy();
    double[] spread = posterior.coefficients().batchSd();
    CommonOps_DDRM.multCols(withOwn, Vectors.times(spread, spread));
    CommonOps_DDRM.addEquals(withOwn, shared);
    DMatrixRMaj innovation = CommonOps_DDRM.identity(readings.numRows);
    CommonOps_DDRM.multAddTransB(withOwn, readings, innovation);
    return new Cholesky(innovation).forward(shared);
  }

  private DMatrixRMaj targets() {
    double[] mean = new double[c.length];
    plans.forEach(plan -> Vectors.add(mean, 1.0 / plans.size(), plan.reward));
    double[][] rows = new double[plans.size()][];
    for (int k = 0; k < rows.length; k++) {
      double[] g = Vectors.plus(plans.get(k).reward, -1, mean);
      double variance = Vectors.dot(g, Matrices.product(covariance, g));
      rows[k] = Vectors.scaled(g, variance > 0 ? 1 / Math.sqrt(variance) : 0);
    }
    return new DMatrixRMaj(rows);
  }

  private Sensitivity sensitivity(Mechanism mechanism, double[][] plan) {
    Bioprocess process = mechanism.process;
    int n = process.states().size();
    double[][] states = new double[plan.length + 1][];
    var byCoefficient = new DMatrixRMaj[states.length];
    states[0] = posterior.coefficients().start().mean();
    byCoefficient[0] = new DMatrixRMaj(n, c.length);
    for (int t = 0; t < plan.length; t++) {
      HybridStep step = mechanism.step(c, states[t], plan[t], t);
      states[t + 1] = step.state();
      byCoefficient[t + 1] = new DMatrixRMaj(step.carry(byCoefficient[t].get2DData()));
    }

    double[] reward = new double[c.length];
    double[][] byState = process.reward().gradient(states, plan).byState();
    List<double[]> readings = new ArrayList<>(List.of(new double[c.length]));
    for (int t = 1; t < states.length; t++) {
      Vectors.add(reward, 1, Matrices.product(byState[t], byCoefficient[t]));
    }
    for (int i = 0; i < n; i++) {
      int state = i;
      int[] times =
          IntStream.range(1, states.length)
              .filter(t -> process.measures(t, state) && assays.reads(t, state))
              .toArray();
      for (int k = times.length - 1; k >= 0; k -= 1 + (times.length - 1) / MOST_TIMES) {
        double sd =
            Math.hypot(
                posterior.model().sensorSd(i, states[times[k]][i]),
                MODEL_ERROR * posterior.sizes()[i]);
        readings.add(
            Vectors.scaled(
                CommonOps_DDRM.extractRow(byCoefficient[times[k]], i, null).data, 1 / sd));
      }
    }
    return new Sensitivity(new DMatrixRMaj(readings.toArray(double[][]::new)), reward);
  }
}
