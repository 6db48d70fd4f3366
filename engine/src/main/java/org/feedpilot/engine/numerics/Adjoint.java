package org.feedpilot.engine.numerics;

/**
 * The adjoint method for a system under linear feedback. With c and b the objective's own
 * derivatives by the states and the actions, and K the gain, one backward pass gives the costate p
 * and the total derivative q by each action:
 *
 * <pre>
 * q[t] = b[t] + B[t]' p[t+1]        p[t] = c[t] + A[t]' p[t+1] + K[t]' q[t]
 * </pre>
 */
public final class Adjoint {
  /** What set an action's value. */
  public enum Saturation {
    /** The feedback law did, so the derivative passes through the gain. */
    NONE,
    /** A fixed bound did, so the derivative goes no further. */
    BOUND,
    /** A rate limit did, so the derivative passes to the action of the step before. */
    RATE
  }

  private Adjoint() {}

  /** Returns q, by step and action. A row of c covers all the outputs of the step before. */
  public static double[][] solve(
      DifferentiableStep[] steps,
      double[][][] gain,
      Saturation[][] saturation,
      double[][] c,
      double[][] b) {
    double[][] q = new double[steps.length][];
    double[] p = c[steps.length];
    for (int t = steps.length - 1; t >= 0; t--) {
      DifferentiableStep.Slopes slopes = steps[t].pullBack(p);
      double[] byState = slopes.byState();
      q[t] = slopes.byAction();
      Vectors.add(byState, 1, c[t]);
      Vectors.add(q[t], 1, b[t]);
      for (int j = 0; j < q[t].length; j++) {
        if (t + 1 < steps.length && saturation[t + 1][j] == Saturation.RATE) {
          q[t][j] += q[t + 1][j];
        }
        if (saturation[t][j] == Saturation.NONE) {
          Vectors.add(byState, q[t][j], gain[t][j]);
        }
      }
      p = c[t].clone();
      System.arraycopy(byState, 0, p, 0, byState.length);
    }
    return q;
  }
}
