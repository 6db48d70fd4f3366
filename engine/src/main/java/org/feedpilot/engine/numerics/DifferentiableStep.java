package org.feedpilot.engine.numerics;

import java.util.function.Function;

/** One step x' = f(x, u) of a discrete-time system, which can be differentiated in reverse mode. */
public interface DifferentiableStep {
  /** A' p and B' p, where A = df/dx and B = df/du. */
  record Slopes(double[] byState, double[] byAction) {}

  /** x', then any further outputs, which the next step does not read. */
  double[] state();

  /** The derivatives of p' x', in new arrays. */
  Slopes pullBack(double[] p);

  /** This step, with each of its states then multiplied by a factor. */
  default DifferentiableStep times(double[] factors) {
    return of(Vectors.times(state(), factors), p -> pullBack(Vectors.times(p, factors)));
  }

  static DifferentiableStep of(double[] state, Function<double[], Slopes> pullBack) {
    return new DifferentiableStep() {
      @Override
      public double[] state() {
        return state;
      }

      @Override
      public Slopes pullBack(double[] p) {
        return pullBack.apply(p);
      }
    };
  }
}
