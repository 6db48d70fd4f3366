package org.feedpilot.engine.policy;

/** The range of each state, at each grid point, that a policy was trained for. */
public record Region(double[][] low, double[][] high) {
  public boolean outside(int point, int state, double value) {
    return value < low[point][state] || value > high[point][state];
  }
}
