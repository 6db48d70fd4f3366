package org.feedpilot.engine.process;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.series.Series;

/** The decision times, in hours. Step t runs from point t to point t + 1, the last to harvest. */
public final class Grid {
  /** How many {@link #slot}s a step has. */
  public static final int SLOTS = 4;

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

  /**
   * Which quarter step this hour is in, counted from 1; hour 0 has slot 0. A slot includes its end,
   * so a reading at a grid point closes the step before it.
   */
  public int slot(double hours) {
    int step = stepAt(hours);
    double share = (hours - Series.INSTANT - times[step]) / duration(step);
    return step * SLOTS + (int) Math.max(0, Math.min(SLOTS, Math.ceil(share * SLOTS)));
  }

  /** All that the filter takes from a dense log. */
  public Series lastInEachSlot(Series log) {
    double[] at = log.times();
    Grid whole = log.isEmpty() ? this : extendedTo(at[at.length - 1]);
    int[] kept =
        IntStream.range(0, at.length)
            .filter(k -> k + 1 == at.length || whole.slot(at[k + 1]) != whole.slot(at[k]))
            .toArray();
    return new Series(
        IntStream.of(kept).mapToDouble(k -> at[k]).toArray(),
        IntStream.of(kept).mapToDouble(k -> log.values()[k]).toArray());
  }

  /** The first point at or after this hour, or the last one. */
  public int pointFrom(double hours) {
    return (slot(hours) + SLOTS - 1) / SLOTS;
  }

  /** The point that is nearest to this hour. */
  public int nearestPoint(double hours) {
    int step = stepAt(hours);
    return hours - times[step] < duration(step) / 2 ? step : step + 1;
  }

  /** This grid, with its last step repeated until it reaches this hour, for a batch that ran on. */
  public Grid extendedTo(double hours) {
    double step = duration(steps() - 1);
    if (!(hours > end() + Series.INSTANT)) {
      return this;
    }
    int more = (int) Math.min(StageSchedule.MOST_STEPS, Math.ceil((hours - end()) / step));
    double[] longer = Arrays.copyOf(times, times.length + more);
    for (int k = 1; k <= more; k++) {
      longer[steps() + k] = end() + k * step;
    }
    return new Grid(longer);
  }

  /** The step under way at this hour, or the nearest one. */
  public int stepAt(double hours) {
    return Math.min(pointAt(hours), steps() - 1);
  }
}
