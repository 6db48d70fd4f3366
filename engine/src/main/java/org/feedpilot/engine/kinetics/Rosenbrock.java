package org.feedpilot.engine.kinetics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * RODAS3 (Sandu and others, 1997): third order, L-stable and adaptive, so a substrate can run out
 * without slowing it. One instance carries one state forward, on one thread.
 */
final class Rosenbrock {
  private static final int MOST_TRIES = 20_000;
  private static final double SHORTEST_STEP = 1e-13;

  /** Below this share of a state's typical size, its error is judged absolutely. */
  private static final double SMALL = 0.1;

  private final Variables variables;
  private final int n;
  private final int clock;
  private final double tolerance;
  private final @Nullable Sensitivity sensitivity;
  private final ShiftedSolver solver;
  private final double[] point;
  private final double[] y;
  private final double[] next;
  private final double[] f;
  private final double[][] k;
  private double[] before;
  private double[] after;
  private int worst;

  Rosenbrock(
      Variables variables,
      double[] state,
      double[] point,
      int clock,
      double tolerance,
      @Nullable Sensitivity sensitivity) {
    this.variables = variables;
    this.n = variables.states().size();
    this.clock = clock;
    this.tolerance = tolerance;
    this.sensitivity = sensitivity;
    this.solver = new ShiftedSolver(n);
    this.point = point;
    this.y = new double[n];
    this.next = new double[n];
    this.f = new double[n];
    this.k = new double[4][n];
    this.before = new double[n + n * (clock + 1)];
    this.after = new double[before.length];
    settle(state);
  }

  double[] state() {
    return y;
  }

  void integrate(Equations equations, double from, double to) {
    begin(equations, from);
    double t = from;
    double h = to - from;
    for (int tries = 0; t < to; tries++) {
      if (tries > MOST_TRIES || h < SHORTEST_STEP * (to - from)) {
        throw equations.blowUp(variables, point, t, worst);
      }
      boolean last = t + 1.05 * h >= to;
      h = last ? to - t : h;
      double error = attempt(equations, t, h);
      if (error <= 1) {
        t = last ? to : t + h;
        accept(equations, t, h, last);
      }
      h *= Math.max(0.1, Math.min(5, 0.85 / Math.cbrt(error)));
    }
  }

  /** Applies a discrete stage. */
  void update(Equations equations, double hours) {
    begin(equations, hours);
    settle(before);
    if (sensitivity != null) {
      sensitivity.update(before);
    }
  }

  private void begin(Equations equations, double hours) {
    Arrays.fill(before, 0);
    Arrays.fill(after, 0);
    Arrays.fill(f, 0);
    equations.jacobian().evaluate(at(y, hours), before);
    for (int i = 0; i < n; i++) {
      if (!Double.isFinite(before[i])) {
        throw equations.blowUp(variables, point, hours, i);
      }
    }
  }

  /** Fills {@code next} and returns its error in tolerances. Each stage solves (2/h - J) k = b. */
  private double attempt(Equations equations, double t, double h) {
    int stride = clock + 1;
    double perHour = 1 / h;
    solver.factor(2 * perHour, before, n, stride);
    for (int i = 0; i < n; i++) {
      k[0][i] = before[i] + 0.5 * h * before[n + i * stride + clock];
    }
    solver.solve(k[0]);
    for (int i = 0; i < n; i++) {
      k[1][i] = before[i] + 4 * perHour * k[0][i] + 1.5 * h * before[n + i * stride + clock];
      next[i] = y[i] + 2 * k[0][i];
    }
    solver.solve(k[1]);
    for (int stage = 2; stage < 4; stage++) {
      equations.values().evaluate(at(next, t + h), f);
      for (int i = 0; i < n; i++) {
        k[stage][i] = f[i] + perHour * (k[0][i] - k[1][i] - (stage == 3 ? 8 / 3.0 * k[2][i] : 0));
      }
      solver.solve(k[stage]);
      for (int i = 0; i < n; i++) {
        next[i] += k[stage][i];
      }
    }
    return error();
  }

  private double error() {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      double floor = variables.floors()[i];
      double allowed = tolerance * (SMALL * variables.scales()[i] + Math.abs(y[i]));
      // Falling through the floor is an error too, unless the state was resting on it.
      double fall = y[i] > floor + allowed ? floor - next[i] : 0;
      double error = Math.max(Math.abs(k[3][i]), fall) / allowed;
      error = Double.isFinite(next[i]) ? error : Double.POSITIVE_INFINITY;
      if (error > largest) {
        largest = error;
        worst = i;
      }
    }
    return largest;
  }

  private void accept(Equations equations, double t, double h, boolean last) {
    settle(next);
    if (last && sensitivity == null) {
      return;
    }
    equations.jacobian().evaluate(at(y, t), after);
    if (sensitivity != null) {
      sensitivity.step(h, before, after);
      for (int i = 0; i < n; i++) {
        if (y[i] == variables.floors()[i] && after[i] < 0) {
          sensitivity.pin(i);
        }
      }
    }
    double[] spare = before;
    before = after;
    after = spare;
  }

  private void settle(double[] state) {
    for (int i = 0; i < n; i++) {
      y[i] = Math.max(variables.floors()[i], state[i]);
    }
  }

  private double[] at(double[] state, double hours) {
    for (int i = 0; i < n; i++) {
      point[i] = Math.max(variables.floors()[i], state[i]);
    }
    point[clock] = hours;
    return point;
  }
}
