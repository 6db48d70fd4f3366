package org.feedpilot.engine.numerics;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

/** Minimises x' A x / 2 - b' x within bounds, by the primal-dual active set method. */
public final class BoxQuadratic {
  /** The method may cycle. Its last point is then clamped, which is good enough for a step. */
  private static final int MOST_ROUNDS = 12;

  private BoxQuadratic() {}

  /** A must be positive definite, and 0 within the bounds. */
  public static double[] solve(DMatrixRMaj a, double[] b, double[] low, double[] high) {
    int size = b.length;
    double[] x = new double[size];
    boolean[] held = new boolean[size];
    for (int k = 0; k < size; k++) {
      held[k] = (low[k] == 0 && b[k] <= 0) || (high[k] == 0 && b[k] >= 0);
    }
    for (int round = 0, changes = 1; round < MOST_ROUNDS && changes > 0; round++) {
      int[] free = IntStream.range(0, size).filter(k -> !held[k]).toArray();
      double[] slope = Vectors.plus(b, -1, Matrices.product(a, x));
      double[] step = newton(a, slope, free);
      for (int f = 0; f < free.length; f++) {
        x[free[f]] += step[f];
      }
      slope = Vectors.plus(b, -1, Matrices.product(a, x));
      changes = 0;
      for (int k = 0; k < size; k++) {
        boolean holds =
            held[k]
                ? (x[k] == low[k] && slope[k] <= 0) || (x[k] == high[k] && slope[k] >= 0)
                : x[k] < low[k] || x[k] > high[k];
        changes += holds == held[k] ? 0 : 1;
        held[k] = holds;
        x[k] = Math.max(low[k], Math.min(high[k], x[k]));
      }
    }
    return x;
  }

  private static double[] newton(DMatrixRMaj a, double[] slope, int[] free) {
    var step = new DMatrixRMaj(free.length, 1);
    var solver = LinearSolverFactory_DDRM.chol(free.length);
    if (free.length > 0 && solver.setA(Matrices.pick(a, free, free))) {
      solver.solve(new DMatrixRMaj(IntStream.of(free).mapToDouble(k -> slope[k]).toArray()), step);
    }
    return step.data;
  }
}
