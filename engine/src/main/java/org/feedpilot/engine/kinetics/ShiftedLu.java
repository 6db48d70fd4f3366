package org.feedpilot.engine.kinetics;

import java.util.List;
import java.util.function.BiFunction;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Term;

/**
 * The LU factors of shift I - J, as terms, which skip every zero of J. There is no pivoting: a
 * small pivot makes a large error, and a shorter step cures it.
 */
final class ShiftedLu {
  private final Graph graph;
  private final int n;

  /** With the reciprocal of each pivot on the diagonal. */
  private final Term[][] lu;

  ShiftedLu(Graph graph, int n, Term shift, BiFunction<Integer, Integer, Term> jacobian) {
    this.graph = graph;
    this.n = n;
    this.lu = new Term[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        lu[i][j] = graph.subtract(i == j ? shift : graph.constant(0), jacobian.apply(i, j));
      }
    }
    for (int k = 0; k < n; k++) {
      lu[k][k] = graph.reciprocal(lu[k][k]);
      for (int i = k + 1; i < n; i++) {
        lu[i][k] = graph.multiply(lu[i][k], lu[k][k]);
        for (int j = k + 1; j < n; j++) {
          lu[i][j] = graph.subtract(lu[i][j], graph.multiply(lu[i][k], lu[k][j]));
        }
      }
    }
  }

  Term reciprocalPivot(int i) {
    return lu[i][i];
  }

  List<Term> solve(List<Term> b) {
    Term[] x = b.toArray(Term[]::new);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        x[i] = graph.subtract(x[i], graph.multiply(lu[i][j], x[j]));
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      for (int j = i + 1; j < n; j++) {
        x[i] = graph.subtract(x[i], graph.multiply(lu[i][j], x[j]));
      }
      x[i] = graph.multiply(x[i], lu[i][i]);
    }
    return List.of(x);
  }
}
