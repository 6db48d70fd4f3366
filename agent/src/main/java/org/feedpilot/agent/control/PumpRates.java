package org.feedpilot.agent.control;

import java.util.Arrays;

/**
 * The accounts of what the pumps do, by action.
 *
 * @param delivered the likeliest: as read back, else as sent, else as usual
 * @param asked the most that the plant may have been set to
 * @param presumed what a plant that has the pump usually does, where only its read-back denies it
 * @param certain the least on which setpoint and read-back agree
 */
record PumpRates(double[] delivered, double[] asked, double[] presumed, double[] certain) {
  /** With nobody watching. */
  static PumpRates usual(double[] flows) {
    return new PumpRates(flows, flows, new double[flows.length], new double[flows.length]);
  }

  double[] highest() {
    double[] highest = delivered.clone();
    Arrays.setAll(highest, a -> Math.max(delivered[a], asked[a]));
    return highest;
  }
}
