package org.feedpilot.agent.control;

import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * Which decision a dose belongs to. People come early or late, so a decision's window opens a third
 * of a step before its time, and lasts until the next one's opens. All that is given within it
 * counts for that decision. Its dose is due from its time on, or as soon as someone has come early
 * for it.
 */
public final class DoseSchedule {
  /** In steps. It lets a lab that inoculates in the afternoon feed each morning. */
  private static final double EARLY = 1 / 3.0;

  private final Grid grid;
  private int anticipated = -1;

  DoseSchedule(Grid grid) {
    this.grid = grid;
  }

  /**
   * The grid point in whose window this hour is. The last one is the harvest's, and has no dose.
   */
  int window(double hours) {
    int next = grid.stepAt(hours) + 1;
    return hours + Series.INSTANT >= opens(next) ? next : next - 1;
  }

  double opens(int point) {
    return opens(grid, point);
  }

  /** The hour from which doses count for a grid point's decision. */
  public static double opens(Grid grid, int point) {
    return point == 0 ? 0 : grid.time(point) - EARLY * grid.duration(point - 1);
  }

  double closes(int point) {
    return point < grid.steps() ? opens(point + 1) : Double.POSITIVE_INFINITY;
  }

  /** Someone has come at this hour, for the decision of its window. */
  void anticipate(double hours) {
    anticipated = Math.max(anticipated, window(hours));
  }

  /** Whether a decision has been brought forward to before its time. */
  boolean isEarly(double hours) {
    return anticipated > grid.pointAt(hours)
        && anticipated < grid.steps()
        && anticipated == window(hours);
  }

  /** Whether the doses of this hour's window can be given now. */
  boolean isDue(double hours) {
    return window(hours) == grid.stepAt(hours) || isEarly(hours);
  }

  /** The step of the doses that are due, or will be next. */
  int step(double hours) {
    return Math.min(window(hours), grid.steps() - 1);
  }
}
