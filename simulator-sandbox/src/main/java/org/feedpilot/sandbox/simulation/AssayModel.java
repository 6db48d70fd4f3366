package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.process.Grid;

/**
 * How often and how well one state is read.
 *
 * @param every the steps between readings. The start and the harvest are always read
 * @param relative the standard deviation of a reading, as a share of the true value
 * @param absolute that of a second error, in the state's unit, which remains at a true value of 0
 */
public record AssayModel(int every, double relative, double absolute) {
  boolean isDue(int point, Grid grid) {
    return point % every == 0 || point == grid.steps();
  }

  /** The reading, given a standard normal value for each error. */
  double read(double truth, double zRelative, double zAbsolute) {
    return truth * (1 + relative * zRelative) + absolute * zAbsolute;
  }
}
