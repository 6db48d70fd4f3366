package org.feedpilot.engine.model;

import java.util.List;
import java.util.function.IntFunction;

/** What calibration concluded of the next batch, in the form that planning needs. */
public interface Posterior {
  /** For the state estimator. */
  Model model();

  /** The model, tuned to batches that are fed like these plans. */
  default Model model(List<double[][]> plans) {
    return model();
  }

  /** The greatest magnitude that each state usually reaches. Above 0. */
  double[] sizes();

  /** Whether every draw is the same. */
  default boolean isCertain() {
    return false;
  }

  /**
   * One plant and its start.
   *
   * @param index where the posterior is a set of samples, it takes them in turn
   * @param normals gives so many standard normal values
   */
  SampledPlant draw(int index, IntFunction<double[]> normals);
}
