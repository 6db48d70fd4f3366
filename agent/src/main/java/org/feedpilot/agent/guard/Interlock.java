package org.feedpilot.agent.guard;

import java.util.List;

/** Stops some actions while a state's reading is below or above a limit, or missing. */
public record Interlock(int state, double below, double above, List<Integer> stops) {
  /** Whether the reading forbids feeding. NaN, a missing reading, does. */
  public boolean trips(double reading) {
    return !(reading >= below && reading <= above);
  }

  /** With each limit moved inward by this share of itself. */
  Interlock tightened(double share) {
    double low = below * (1 + Math.signum(below) * share);
    return new Interlock(state, low, above * (1 - Math.signum(above) * share), stops);
  }
}
