package org.feedpilot.engine.hybrid;

import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.hybrid.InputLevels.LevelSlopes;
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

  /** The derivatives of the step's states, a row for each. */
  final class Jacobian {
    final DMatrixRMaj byState = new DMatrixRMaj(state.length, state.length);
    final DMatrixRMaj byAction = new DMatrixRMaj(state.length, mechanism.process.actions().size());
    private final LevelSlopes[][] slopes = backward(Matrices.identity(state.length));

    private Jacobian() {
      double[] size = mechanism.scales.size();
      for (int i = 0; i < size.length; i++) {
        Slopes row = sum(slopes, i);
        double most = STEEPEST * size[i];
        for (int k = 0; k < size.length; k++) {
          byState.set(i, k, within(row.byState()[k], most / size[k]));
        }
        for (int j = 0; j < byAction.numCols; j++) {
          Action action = mechanism.process.actions().get(j);
          byAction.set(i, j, within(row.byAction()[j], most / action.range()));
        }
      }
    }

    /** Adds one state's derivatives by the coefficients. */
    void addByCoefficient(int i, double[] sum) {
      for (int k = 0; k < substeps.length; k++) {
        double[] byLevel = slopes[k][i].byLevel();
        for (int u = 0; u < byLevel.length; u++) {
          byLevel[u] = within(byLevel[u], STEEPEST * mechanism.scales.size()[i]);
        }
        substeps[k].levels.addByCoefficient(sum, byLevel);
      }
    }
  }

  private final double[] state;

  private final Mechanism mechanism;
  private final @Nullable DifferentiableStep jumped;
  private final Substep[] substeps;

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
    return sum(backward(weights), 0);
  }

  /** By substep and row of weights, the derivatives of the weighted final state. */
  private LevelSlopes[][] backward(double[]... weights) {
    var slopes = new LevelSlopes[substeps.length][];
    double[][] costates = weights.clone();
    for (int k = substeps.length - 1; k >= 0; k--) {
      slopes[k] = substeps[k].pullBack(costates);
      for (int row = 0; row < costates.length; row++) {
        costates[row] = slopes[k][row].byState();
      }
    }
    return slopes;
  }

  /** A row's derivatives over the whole step. It sums in place, so call it once for each row. */
  private Slopes sum(LevelSlopes[][] slopes, int row) {
    LevelSlopes first = slopes[0][row];
    for (int k = 1; k < slopes.length; k++) {
      Vectors.add(first.byAction(), 1, slopes[k][row].byAction());
    }
    if (jumped == null) {
      return new Slopes(first.byState(), first.byAction());
    }
    Slopes before = jumped.pullBack(first.byState());
    return new Slopes(before.byState(), Vectors.plus(first.byAction(), 1, before.byAction()));
  }

  Jacobian jacobian() {
    return new Jacobian();
  }

  /** The next states' derivatives by the coefficients, from those of the states before. */
  public double[][] carry(double[][] sensitivity) {
    Jacobian jacobian = jacobian();
    double[][] next = new double[state.length][];
    for (int i = 0; i < next.length; i++) {
      next[i] = new double[sensitivity[i].length];
      jacobian.addByCoefficient(i, next[i]);
      Vectors.addRows(next[i], Matrices.row(jacobian.byState, i), sensitivity);
    }
    return next;
  }

  private static double within(double slope, double most) {
    return Double.isNaN(slope) ? 0 : Vectors.clip(slope, most);
  }
}
