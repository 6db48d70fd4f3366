package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.kinetics.Kinetics;

/** How closely a {@link Mechanism} follows its equations, from the closest to the cheapest. */
public enum Accuracy {
  /** Exact derivatives, for a policy's own filter on given equations. */
  EXACT(Kinetics.COARSE),

  /**
   * The same states, with derivatives of second order at a quarter of the cost. For calibration,
   * and simulated filters.
   */
  MIDPOINT(Kinetics.COARSE),

  /** Those derivatives, and states within about 1%. For learnt rates, and for planning. */
  ROUGH(Kinetics.ROUGH);

  final double tolerance;

  Accuracy(double tolerance) {
    this.tolerance = tolerance;
  }
}
