package org.feedpilot.engine.kinetics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * Carries S, the derivative of the state by its start and by chosen inputs, along the integrator's
 * steps: S' = J S + F, with the equations' exact J and F averaged over the ends of each step.
 */
final class Sensitivity {
  private static final double GAMMA = 1 - Math.sqrt(0.5);

  private final int n;
  private final int stride;
  private final int[] by;
  private final double[][] rows;
  private final double[][] stage;
  private final double[][] forcing;
  private final double[] jacobian;
  private final ShiftedSolver solver;

  Sensitivity(int n, int stride, int[] by) {
    this.n = n;
    this.stride = stride;
    this.by = by;
    this.rows = new double[n][n + by.length];
    this.stage = new double[n][n + by.length];
    this.forcing = new double[n][n + by.length];
    this.jacobian = new double[n * n];
    this.solver = new ShiftedSolver(n);
    for (int i = 0; i < n; i++) {
      rows[i][i] = 1;
    }
  }

  /**
   * The L-stable two-stage SDIRK method, with c = 1 / (gamma h):
   *
   * <pre>
   * (c I - J) Y  = c S + F
   * (c I - J) S+ = c (S + (1 - gamma) / gamma (Y - S)) + F
   * </pre>
   */
  void step(double h, double[] before, double[] after) {
    double shift = 1 / (GAMMA * h);
    for (int i = 0; i < n; i++) {
      int row = n + i * stride;
      for (int j = 0; j < n; j++) {
        jacobian[i * n + j] = 0.5 * (before[row + j] + after[row + j]);
      }
      double[] f = forcing[i];
      for (int c = 0; c < by.length; c++) {
        f[n + c] = 0.5 * (before[row + n + by[c]] + after[row + n + by[c]]);
      }
      double[] s = rows[i];
      double[] y = stage[i];
      for (int c = 0; c < s.length; c++) {
        y[c] = shift * s[c] + f[c];
      }
    }
    solver.factor(shift, jacobian, 0, n);
    solver.solve(stage);
    for (int i = 0; i < n; i++) {
      double[] s = rows[i];
      double[] y = stage[i];
      double[] f = forcing[i];
      for (int c = 0; c < s.length; c++) {
        s[c] = shift * (s[c] + (1 - GAMMA) / GAMMA * (y[c] - s[c])) + f[c];
      }
    }
    solver.solve(rows);
  }

  /** S+ = J S + F, for a discrete update. */
  void update(double[] derivatives) {
    for (int i = 0; i < n; i++) {
      int row = n + i * stride;
      for (int c = 0; c < n + by.length; c++) {
        double sum = c < n ? 0 : derivatives[row + n + by[c - n]];
        for (int j = 0; j < n; j++) {
          sum += derivatives[row + j] * rows[j][c];
        }
        stage[i][c] = sum;
      }
    }
    Arrays.setAll(rows, i -> stage[i].clone());
  }

  /** A state that is pressed against its floor depends on nothing. */
  void pin(int state) {
    Arrays.fill(rows[state], 0);
  }

  DMatrixRMaj matrix() {
    return new DMatrixRMaj(rows);
  }
}
