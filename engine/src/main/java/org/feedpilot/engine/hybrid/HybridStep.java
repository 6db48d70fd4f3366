package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.jspecify.annotations.Nullable;

/**
 * A mechanism run through any jump, and then under constant actions. Its derivatives cost nothing
 * until they are asked for.
 */
public final class HybridStep implements DifferentiableStep {
  /**
   * At an unstable point a true derivative can be astronomical, and would overflow a covariance. A
   * Jacobian is cut off at this many of a state's sizes for one size of its cause.
   */
  private static final double STEEPEST = 300;

  /** The derivatives of a step's states, a row for each. */
  record Jacobian(DMatrixRMaj byState, DMatrixRMaj byAction, DMatrixRMaj byCoefficient) {}

  private final double[] state;

  private final Mechanism mechanism;
  private final @Nullable DifferentiableStep jumped;
  private final Substep[] substeps;
  private final int coefficients;

  HybridStep(
      Mechanism mechanism,
      double[] c,
      double[] start,
      @Nullable Jump jump,
      double[] actions,
      double from,
      double to) {
    Grid grid = mechanism.process.grid();
    double share = Math.min(1, (to - from) / grid.duration(grid.stepAt(from)));
    this.mechanism = mechanism;
    this.coefficients = c.length;
    this.substeps = new Substep[Math.max(1, (int) Math.round(share * mechanism.substeps))];
    this.jumped = jump == null ? null : jump.apply(mechanism.process, start, from);
    double[] now = jumped == null ? start : jumped.state();
    double hours = from;
    for (int k = 0; k < substeps.length; k++) {
      double next = to - (to - from) * (substeps.length - 1 - k) / substeps.length;
      substeps[k] = new Substep(mechanism, c, now, actions, hours, next);
      now = substeps[k].state;
      hours = next;
    }
    this.state = now;
  }

  @Override
  public double[] state() {
    return state;
  }

  @Override
  public Slopes pullBack(double[] weights) {
    return sum(backward(weights));
  }

  /** Each substep's derivatives of the weighted final state. */
  private InputLevels.LevelSlopes[] backward(double[] weights) {
    var slopes = new InputLevels.LevelSlopes[substeps.length];
    for (int k = substeps.length - 1; k >= 0; k--) {
      slopes[k] = substeps[k].pullBack(k + 1 < substeps.length ? slopes[k + 1].byState() : weights);
    }
    return slopes;
  }

  private Slopes sum(InputLevels.LevelSlopes[] slopes) {
    double[] byAction = new double[slopes[0].byAction().length];
    for (InputLevels.LevelSlopes substep : slopes) {
      Arrays.setAll(byAction, j -> byAction[j] + substep.byAction()[j]);
    }
    if (jumped == null) {
      return new Slopes(slopes[0].byState(), byAction);
    }
    Slopes before = jumped.pullBack(slopes[0].byState());
    return new Slopes(before.byState(), Vectors.plus(byAction, 1, before.byAction()));
  }

  Jacobian jacobian() {
    int n = state.length;
    int m = mechanism.process.actions().size();
    double[] size = mechanism.scales.size();
    var jacobian =
        new Jacobian(
            new DMatrixRMaj(n, n), new DMatrixRMaj(n, m), new DMatrixRMaj(n, coefficients));
    for (int i = 0; i < n; i++) {
      double[] unit = new double[n];
      unit[i] = 1;
      InputLevels.LevelSlopes[] slopes = backward(unit);
      Slopes row = sum(slopes);
      double most = STEEPEST * size[i];
      for (int k = 0; k < n; k++) {
        jacobian.byState.set(i, k, within(row.byState()[k], most / size[k]));
      }
      for (int j = 0; j < m; j++) {
        Action action = mechanism.process.actions().get(j);
        jacobian.byAction.set(i, j, within(row.byAction()[j], most / action.range()));
      }
      for (int k = 0; k < substeps.length; k++) {
        double[] byLevel = slopes[k].byLevel();
        Arrays.setAll(byLevel, u -> within(byLevel[u], most));
        double[] features = substeps[k].levels.features.values();
        for (int q = 0; q < mechanism.termInputs.length; q++) {
          jacobian.byCoefficient.data[i * coefficients + q] +=
              byLevel[mechanism.termInputs[q]] * features[mechanism.termFeatures[q]];
        }
      }
    }
    return jacobian;
  }

  /** The next states' derivatives by the coefficients, from those of the states before. */
  public DMatrixRMaj carry(DMatrixRMaj sensitivity) {
    Jacobian jacobian = jacobian();
    DMatrixRMaj next = Matrices.product(jacobian.byState, sensitivity);
    CommonOps_DDRM.addEquals(next, jacobian.byCoefficient);
    return next;
  }

  private static double within(double slope, double most) {
    return Double.isNaN(slope) ? 0 : Vectors.clip(slope, most);
  }
}
