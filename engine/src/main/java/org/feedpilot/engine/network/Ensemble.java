package org.feedpilot.engine.network;

import java.util.Arrays;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * Many draws of the network, run side by side under one law: a pass forward for their paths, and a
 * pass backward for the gradient. The last index of every array is the draw, its lane.
 *
 * <pre>
 * a[t]   = admissible(nominal[t] + gain[t] (s[t] + misreading[t] - reference[t]))
 * z      = offset[t+1] + slope[t] (s[t], a[t])
 * u      = max(0, floor - z)                        the shortfall
 * s[t+1] = z + u + slope[t] u
 * </pre>
 */
final class Ensemble {
  /** The sum over the lanes of the derivatives by a law's entries. */
  record Gradient(double[][] byNominal, double[][][] byGain) {}

  /** Input, [t][state][parent]. */
  final double[][][][] slope;

  /** Input, [t][state]: the start at t = 0, then each step's intercept and noise. */
  final double[][][] offset;

  /** Input, [t][state]: the error of the estimate that the law acts on. */
  final double[][][] misreading;

  /** Output of the forward pass, [t][variable]. */
  final double[][][] path;

  /** Input of the backward pass, [t][variable]: the objective's direct derivatives. */
  final double[][][] worth;

  private final int[][] parents;
  private final int steps;
  private final int n;
  private final int m;
  private final @Nullable Bioprocess limits;
  private final double[][][] seen;
  private final double[][][] free; // 1 where an action is what the law asked for
  private final double[][][] dragged; // 1 where a rate limit ties it to the one before

  /** With no {@code limits} the network is linear: no floors, and any action is admissible. */
  Ensemble(int[][] parents, int actions, int steps, int lanes, @Nullable Bioprocess limits) {
    this.parents = parents;
    this.steps = steps;
    this.limits = limits;
    n = parents.length;
    m = actions;
    slope = new double[steps][n][][];
    for (double[][][] step : slope) {
      Arrays.setAll(step, k -> new double[parents[k].length][lanes]);
    }
    int bounded = limits == null ? 0 : steps;
    offset = new double[steps + 1][n][lanes];
    misreading = new double[bounded][n][lanes];
    path = new double[steps + 1][n + m + (limits == null ? 0 : n)][lanes];
    worth = new double[steps + 1][path[0].length][lanes];
    seen = new double[bounded][n][lanes];
    free = new double[bounded][m][lanes];
    dragged = new double[bounded][m][lanes];
  }

  int lanes() {
    return offset[0][0].length;
  }

  /** What the actions of the step before t added to state k, on the paths that were last run. */
  double[] added(int t, int k) {
    double[] added = new double[lanes()];
    for (int i = 0; t > 0 && limits != null && i < parents[k].length; i++) {
      int j = parents[k][i];
      for (int b = 0; j >= n && j < n + m && b < added.length; b++) {
        added[b] +=
            slope[t - 1][k][i][b] * (path[t - 1][j][b] - limits.actions().get(j - n).idle());
      }
    }
    return added;
  }

  void forward(Law law) {
    for (int k = 0; k < n; k++) {
      Vectors.copy(path[0][k], offset[0][k]);
    }
    for (int t = 0; t < steps; t++) {
      act(t, law);
      for (int k = 0; k < n; k++) {
        Vectors.copy(path[t + 1][k], offset[t + 1][k]);
        spread(t, k, 0, n + m);
      }
      if (limits != null) {
        runShort(t, limits);
      }
    }
  }

  /**
   * With p[t] the worth of one more unit of each state, and q[t] that of each action:
   *
   * <pre>
   * q[t] = b[t] + Ba[t] p[t+1]        dJ/dnominal[t] = q[t]        dJ/dgain[t] = q[t] d[t]'
   * p[t] = c[t] + Bs[t] p[t+1] + gain[t]' q[t]
   * </pre>
   */
  Gradient backward(Law law) {
    var gradient = new Gradient(new double[steps][m], new double[steps][m][n]);
    double[][] later = new double[n + m][lanes()];
    double[][] now = new double[n + m][lanes()];
    for (int k = 0; k < n; k++) {
      Vectors.copy(later[k], worth[steps][k]);
    }
    double[][] carried = new double[m][lanes()];
    double[][] shortfall = new double[n][limits == null ? 0 : lanes()];
    for (int t = steps - 1; t >= 0; t--) {
      if (limits != null) {
        backThroughShortfalls(t, later, shortfall);
      }
      backThroughSlopes(t, later, now);
      for (int a = 0; a < m; a++) {
        if (limits != null) {
          backThroughLimits(t, a, now[n + a], carried[a]);
        }
        backThroughLaw(t, a, law, now, gradient);
      }
      double[][] spent = later;
      later = now;
      now = spent;
    }
    return gradient;
  }

  private double[] estimate(int t, int k) {
    return limits == null ? path[t][k] : seen[t][k];
  }

  private void act(int t, Law law) {
    for (int k = 0; limits != null && k < n; k++) {
      Vectors.copy(seen[t][k], path[t][k]);
      Vectors.add(seen[t][k], 1, misreading[t][k]);
    }
    for (int a = 0; a < m; a++) {
      double[] gain = law.gain()[t][a];
      Arrays.fill(path[t][n + a], law.nominal()[t][a] - Vectors.dot(gain, law.reference()[t]));
      for (int k = 0; k < n; k++) {
        Vectors.add(path[t][n + a], gain[k], estimate(t, k));
      }
    }
    if (limits != null) {
      admit(t, limits);
    }
  }

  private void admit(int t, Bioprocess process) {
    double[] wanted = new double[m];
    double[] previous = new double[m];
    for (int b = 0; b < lanes(); b++) {
      for (int a = 0; a < m; a++) {
        wanted[a] = path[t][n + a][b];
        previous[a] = path[Math.max(t - 1, 0)][n + a][b];
      }
      double[] given = process.admissible(t, wanted, t == 0 ? null : previous);
      for (int a = 0; a < m; a++) {
        Action action = process.actions().get(a);
        boolean inside = given[a] > action.min() && given[a] < action.max();
        path[t][n + a][b] = given[a];
        free[t][a][b] = given[a] == wanted[a] ? 1 : 0;
        dragged[t][a][b] = given[a] != wanted[a] && inside && process.acts(t, a) ? 1 : 0;
      }
    }
  }

  /** Adds to state k the effects of its parents numbered {@code from} up to {@code to}. */
  private void spread(int t, int k, int from, int to) {
    for (int i = 0; i < parents[k].length; i++) {
      int j = parents[k][i];
      if (j >= from && j < to) {
        Vectors.add(path[t + 1][k], slope[t][k][i], path[t][j]);
      }
    }
  }

  private void runShort(int t, Bioprocess process) {
    for (int k = 0; k < n; k++) {
      double floor = process.states().get(k).floor();
      double[] state = path[t + 1][k];
      double[] shortfall = path[t][n + m + k];
      for (int b = 0; b < state.length; b++) {
        shortfall[b] = Math.max(0, floor - state[b]);
        state[b] += shortfall[b];
      }
    }
    for (int k = 0; k < n; k++) {
      spread(t, k, n + m, 2 * n + m);
    }
  }

  /** Where a state ran short, one more unit of it is worth one unit less of shortfall. */
  private void backThroughShortfalls(int t, double[][] later, double[][] shortfall) {
    for (int k = 0; k < n; k++) {
      Vectors.copy(shortfall[k], worth[t][n + m + k]);
    }
    for (int k = 0; k < n; k++) {
      for (int i = 0; i < parents[k].length; i++) {
        if (parents[k][i] >= n + m) {
          Vectors.add(shortfall[parents[k][i] - n - m], slope[t][k][i], later[k]);
        }
      }
    }
    for (int k = 0; k < n; k++) {
      for (int b = 0; b < lanes(); b++) {
        if (path[t][n + m + k][b] > 0) {
          later[k][b] = -shortfall[k][b];
        }
      }
    }
  }

  private void backThroughSlopes(int t, double[][] later, double[][] now) {
    for (int j = 0; j < n + m; j++) {
      Vectors.copy(now[j], worth[t][j]);
    }
    for (int k = 0; k < n; k++) {
      for (int i = 0; i < parents[k].length; i++) {
        if (parents[k][i] < n + m) {
          Vectors.add(now[parents[k][i]], slope[t][k][i], later[k]);
        }
      }
    }
  }

  /** A clamped action passes nothing to the law; a rate-limited one passes all to the last step. */
  private void backThroughLimits(int t, int a, double[] q, double[] carried) {
    for (int b = 0; b < q.length; b++) {
      double whole = q[b] + carried[b];
      carried[b] = whole * dragged[t][a][b];
      q[b] = whole * free[t][a][b];
    }
  }

  private void backThroughLaw(int t, int a, Law law, double[][] now, Gradient gradient) {
    double[] q = now[n + a];
    double total = Vectors.sum(q);
    gradient.byNominal[t][a] = total;
    for (int k = 0; k < n; k++) {
      gradient.byGain[t][a][k] = Vectors.dot(q, estimate(t, k)) - total * law.reference()[t][k];
      Vectors.add(now[k], law.gain()[t][a][k], q);
    }
  }
}
