package org.feedpilot.engine.model;

import org.feedpilot.engine.numerics.DifferentiableStep;

/** One draw from a {@link Posterior}. Threads may share it. */
public interface SampledPlant {
  /** One step of the grid with its process noise fixed, so that many laws can be tried on it. */
  interface NoisyStep {
    /** The state may be followed by further outputs of the step before. */
    DifferentiableStep from(double[] state, double[] actions);
  }

  double[] start();

  /** The step whose noise is z standard deviations, as large as they are from this state. */
  NoisyStep withNoise(int step, double[] state, double[] actions, double[] z);
}
