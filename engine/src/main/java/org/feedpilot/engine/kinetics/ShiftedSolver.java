package org.feedpilot.engine.kinetics;

/**
 * Solves (shift I - J) X = B by LU with partial pivoting. It works in place on flat rows: at six
 * states, a general library spends longer copying and checking than solving.
 */
final class ShiftedSolver {
  private final int n;
  private final double[] lu;
  private final int[] swaps;

  ShiftedSolver(int n) {
    this.n = n;
    this.lu = new double[n * n];
    this.swaps = new int[n];
  }

  /** J's rows start at {@code offset} and are {@code stride} apart. */
  void factor(double shift, double[] jacobian, int offset, int stride) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        lu[i * n + j] = -jacobian[offset + i * stride + j];
      }
      lu[i * n + i] += shift;
    }
    for (int k = 0; k < n; k++) {
      int pivot = k;
      for (int i = k + 1; i < n; i++) {
        pivot = Math.abs(lu[i * n + k]) > Math.abs(lu[pivot * n + k]) ? i : pivot;
      }
      swaps[k] = pivot;
      for (int j = 0; pivot != k && j < n; j++) {
        swap(lu, k * n + j, pivot * n + j);
      }
      double reciprocal = 1 / lu[k * n + k];
      lu[k * n + k] = reciprocal;
      for (int i = k + 1; i < n; i++) {
        double factor = lu[i * n + k] * reciprocal;
        lu[i * n + k] = factor;
        for (int j = k + 1; j < n; j++) {
          lu[i * n + j] -= factor * lu[k * n + j];
        }
      }
    }
  }

  void solve(double[] b) {
    for (int i = 0; i < n; i++) {
      swap(b, i, swaps[i]);
      double sum = b[i];
      for (int j = 0; j < i; j++) {
        sum -= lu[i * n + j] * b[j];
      }
      b[i] = sum;
    }
    for (int i = n - 1; i >= 0; i--) {
      double sum = b[i];
      for (int j = i + 1; j < n; j++) {
        sum -= lu[i * n + j] * b[j];
      }
      b[i] = sum * lu[i * n + i];
    }
  }

  /** Solves for many columns at once. Whole rows are combined, so that the loops vectorise. */
  void solve(double[][] rows) {
    for (int i = 0; i < n; i++) {
      double[] row = rows[swaps[i]];
      rows[swaps[i]] = rows[i];
      rows[i] = row;
      for (int j = 0; j < i; j++) {
        subtract(row, lu[i * n + j], rows[j]);
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      double[] row = rows[i];
      for (int j = i + 1; j < n; j++) {
        subtract(row, lu[i * n + j], rows[j]);
      }
      double reciprocal = lu[i * n + i];
      for (int c = 0; c < row.length; c++) {
        row[c] *= reciprocal;
      }
    }
  }

  private static void subtract(double[] row, double factor, double[] other) {
    if (factor != 0) {
      for (int c = 0; c < row.length; c++) {
        row[c] -= factor * other[c];
      }
    }
  }

  private static void swap(double[] values, int i, int j) {
    double kept = values[i];
    values[i] = values[j];
    values[j] = kept;
  }
}
