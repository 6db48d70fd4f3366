package org.feedpilot.engine.simulation;

import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;

/** One simulated batch, which starts at hour 0. Use it from one thread at a time. */
public interface SimulatedPlant {
  /** Gives the grid, the actions' limits and the reward. */
  Bioprocess process();

  /** The true states now. */
  double[] truth();

  /**
   * The sensors' readings now. The states may be followed by the measurements. NaN for what is not
   * read.
   */
  double[] read();

  /** The volume that the lab draws for the readings at this grid point. */
  double sample();

  /** Draws a sample and gives doses, now. */
  void jump(Jump jump);

  /** Runs on to this hour under constant actions. It gives no dose. */
  void advance(double toHours, double[] actions);
}
