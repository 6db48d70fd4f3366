package org.feedpilot.engine.model;

import org.feedpilot.engine.numerics.DifferentiableStep;

/** One draw from a {@link Posterior}. Threads may share it. */
public interface SampledPlant {
  /** One step of the grid with its process noise fixed, so that many laws can be tried on it. */
  interface NoisyStep {
    /** The state may be followed by further outputs of the step before. */
    DifferentiableStep from(double[] state, double[] actions);
  }

  /** A noisy step, and the state to which it led when it was drawn. */
  record DrawnStep(NoisyStep step, double[] next) {}

  double[] start();

  /** The step whose noise is z standard deviations, as large as they are from this state. */
  DrawnStep withNoise(int step, double[] state, double[] actions, double[] z);
}
