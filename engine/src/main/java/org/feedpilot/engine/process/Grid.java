package org.feedpilot.engine.process;

import java.util.Arrays;
import org.feedpilot.engine.series.Series;

/** The decision times, in hours. Step t runs from point t to point t + 1, the last to harvest. */
public final class Grid {
  private final double[] times;

  Grid(double[] times) {
    this.times = times;
  }

  /** The number of decisions. */
  public int steps() {
    return times.length - 1;
  }

  public double time(int point) {
    return times[point];
  }

  public double[] times() {
    return times.clone();
  }

  public double duration(int step) {
    return times[step + 1] - times[step];
  }

  public double end() {
    return times[steps()];
  }

  /** The last point at or before this hour: {@code steps()} from harvest on, 0 before the start. */
  public int pointAt(double hours) {
    int found = Arrays.binarySearch(times, hours + Series.INSTANT);
    return Math.max(0, found >= 0 ? found : -found - 2);
  }

  /** The step under way at this hour, or the nearest one. */
  public int stepAt(double hours) {
    return Math.min(pointAt(hours), steps() - 1);
  }
}
