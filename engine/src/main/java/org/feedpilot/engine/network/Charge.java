package org.feedpilot.engine.network;

/** A cost that a plan pays beside those of its {@link Goal}. */
interface Charge {
  /** Takes its derivative, counted in stakes, from the worth of the paths that were last run. */
  void levy(Ensemble ensemble, double stake);
}
