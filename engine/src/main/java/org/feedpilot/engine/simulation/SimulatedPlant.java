package org.feedpilot.engine.simulation;

import org.feedpilot.engine.process.Bioprocess;

/** One simulated batch, which starts at hour 0. Use it from one thread at a time. */
public interface SimulatedPlant {
  /** Gives the grid, the actions' limits and the reward. */
  Bioprocess process();

  /** The true states now. */
  double[] truth();

  /** The sensors' readings now. NaN for a state that is not read. */
  double[] read();

  /** Runs on to this hour under constant actions. */
  void advance(double toHours, double[] actions);
}
