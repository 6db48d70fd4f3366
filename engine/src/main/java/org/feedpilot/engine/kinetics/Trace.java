package org.feedpilot.engine.kinetics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.equation.Kernel;
import org.feedpilot.engine.numerics.Vectors;

/** The steps that the integrator took, each as long as its tolerance allowed. */
public final class Trace {
  private static final int MOST_TRIES = 20_000;
  private static final double SHORTEST_STEP = 1e-13;

  /** Below this share of a state's typical size, its error is judged absolutely. */
  private static final double SMALL = 0.1;

  /** Working space for kernels, which would cost more to allocate than a step does to take. */
  private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

  private record Step(Kernel backward, double[] point) {}

  /** The kernels' inputs, with the current state in front. */
  final double[] point;

  private final KernelLayout slots;
  private final int n;
  private final double[] floors;
  private final List<Step> steps = new ArrayList<>();
  private int worst;

  Trace(KernelLayout slots, double[] state, double[] inputs) {
    this.slots = slots;
    this.n = slots.states();
    this.floors = slots.variables().floors();
    this.point = new double[slots.size()];
    System.arraycopy(inputs, 0, point, n, inputs.length);
    settle(state);
  }

  /** Where the steps ended. */
  public double[] state() {
    return Arrays.copyOf(point, n);
  }

  /**
   * For each row of weights, the derivative of the end state's weighted sum: by each starting
   * state, then by each of the kinetics' inputs. The rows share all that does not depend on them.
   * Call it from one thread at a time.
   */
  public double[][] pullBack(double[]... weights) {
    double[][] totals = new double[weights.length][];
    for (int row = 0; row < totals.length; row++) {
      totals[row] = Arrays.copyOf(weights[row], slots.clock());
    }
    double[] part = new double[slots.clock()];
    for (int k = steps.size() - 1; k >= 0; k--) {
      pullBack(steps.get(k), totals, part);
    }
    return totals;
  }

  private void pullBack(Step step, double[][] totals, double[] part) {
    double[] scratch = scratch(step.backward());
    Arrays.fill(part, 0);
    for (int row = 0; row < totals.length; row++) {
      double[] total = totals[row];
      System.arraycopy(total, 0, step.point(), slots.weight(0), n);
      if (row == 0) {
        step.backward().evaluate(step.point(), part, scratch);
      } else {
        step.backward().reevaluate(step.point(), part, scratch);
      }
      // The inputs' derivatives add up over the steps, and the states' are replaced.
      Vectors.add(total, 1, part);
      System.arraycopy(part, 0, total, 0, n);
    }
  }

  void integrate(
      Equations equations, double from, double to, double tolerance, boolean atMidpoint) {
    Equations.Kernels kernels = equations.kernels(atMidpoint);
    double[] scratch = scratch(kernels.forward());
    double[] next = new double[2 * n];
    double t = from;
    double h = to - from;
    for (int tries = 0; t < to; tries++) {
      boolean last = t + 1.05 * h >= to;
      h = last ? to - t : h;
      point[slots.clock()] = t;
      point[slots.length()] = h;
      if (tries > MOST_TRIES || h < SHORTEST_STEP * (to - from)) {
        throw equations.divergence(point, worst);
      }
      kernels.forward().evaluate(point, next, scratch);
      double error = error(next, equations.discrete ? Double.POSITIVE_INFINITY : tolerance);
      if (error <= 1) {
        double[] before = point.clone();
        settle(next);
        steps.add(new Step(kernels.backward(), atMidpoint ? midpoint(before) : before));
        if (last) {
          return;
        }
        t += h;
      }
      h *= Math.max(0.1, Math.min(5, 0.85 / Math.cbrt(error)));
    }
  }

  /** Moves the point at a step's start halfway to where the step ended. */
  private double[] midpoint(double[] start) {
    for (int i = 0; i < n; i++) {
      start[i] = (start[i] + point[i]) / 2;
    }
    start[slots.clock()] += start[slots.length()] / 2;
    return start;
  }

  /** The largest error, in tolerances. */
  private double error(double[] next, double tolerance) {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      double allowed = tolerance * (SMALL * slots.variables().scales()[i] + Math.abs(point[i]));
      // Falling through the floor is an error too, unless the state was resting on it.
      double fall = point[i] > floors[i] + allowed ? floors[i] - next[i] : 0;
      double error =
          Double.isFinite(next[i])
              ? Math.max(Math.abs(next[n + i]), fall) / allowed
              : Double.POSITIVE_INFINITY;
      if (error > largest) {
        largest = error;
        worst = i;
      }
    }
    return largest;
  }

  private void settle(double[] state) {
    for (int i = 0; i < n; i++) {
      point[i] = Math.max(floors[i], state[i]);
    }
  }

  private static double[] scratch(Kernel kernel) {
    double[] scratch = SCRATCH.get();
    if (scratch.length < kernel.scratchSize()) {
      scratch = new double[kernel.scratchSize()];
      SCRATCH.set(scratch);
    }
    return scratch;
  }
}
