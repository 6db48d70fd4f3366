package org.feedpilot.engine.kinetics;

import org.feedpilot.engine.series.Series;

/** A tabulated input. The integrator stops at each of its times, so it only ever sees a line. */
record TabulatedInput(String name, Series series, boolean interpolated) {
  /** Writes the level at hour 0 and the slope of the line in force, and returns when it ends. */
  double line(double hours, double[] point, int at) {
    double slope = interpolated ? series.slope(hours) : 0;
    point[at] = interpolated ? series.interpolated(hours) - slope * hours : series.held(hours);
    point[at + 1] = slope;
    return series.nextTime(hours);
  }
}
