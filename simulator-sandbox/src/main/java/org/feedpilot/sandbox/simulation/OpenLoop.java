package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * Runs a fresh culture under recorded actions, which change at their own times, off the grid too.
 */
public final class OpenLoop {
  private OpenLoop() {}

  /** Feeds the culture just as the batch was fed. The run holds each step's mean actions. */
  public static Run run(Culture culture, Batch fed) {
    Grid grid = culture.process().grid();
    double[][] states = new double[grid.steps() + 1][];
    double[][] readings = new double[grid.steps() + 1][];
    for (int t = 0; t <= grid.steps(); t++) {
      while (culture.hours() < grid.time(t) - Series.INSTANT) {
        double now = culture.hours();
        double next =
            fed.actions().stream()
                .mapToDouble(it -> it.nextTime(now))
                .reduce(grid.time(t), Math::min);
        culture.advance(next, fed.actionsOver(now, next));
      }
      states[t] = culture.truth();
      readings[t] = culture.read();
    }
    return new Run(states, readings, fed.actionsOn(grid), culture.profit());
  }
}
