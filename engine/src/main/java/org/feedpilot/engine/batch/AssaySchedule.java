package org.feedpilot.engine.batch;

import java.util.List;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * The steps at which each state is read: the first, and then evenly spaced ones.
 *
 * @param readings by state, how many follow the first, up to one for each step
 */
public record AssaySchedule(double[] readings, int steps) {
  /** As often as in these batches. With none, every state at every step. */
  public static AssaySchedule of(Bioprocess process, List<Batch> batches) {
    int steps = process.grid().steps();
    double[] readings = new double[process.states().size()];
    for (int i = 0; i < readings.length; i++) {
      int state = i;
      readings[i] =
          batches.stream()
              .mapToDouble(
                  it ->
                      Math.min(
                          steps,
                          Math.max(0, it.states().get(state).size() - 1) * stretch(process, it)))
              .average()
              .orElse(steps);
    }
    return new AssaySchedule(readings, steps);
  }

  /** How many times as long as this batch the grid is. */
  private static double stretch(Bioprocess process, Batch batch) {
    Grid grid = process.grid().extendedTo(batch.end());
    return process.grid().steps() / (double) Math.max(1, grid.nearestPoint(batch.end()));
  }

  public static AssaySchedule everyStep(Bioprocess process) {
    return of(process, List.of());
  }

  public boolean reads(int step, int state) {
    return step == 0 || count(step, state) > count(step - 1, state);
  }

  /** Whether a state is read between the first decision and the harvest. */
  public boolean follows(int state) {
    return steps == 1 || count(steps - 1, state) > 0;
  }

  private long count(int step, int state) {
    return (long) (step * readings[state] / steps + 1e-6);
  }
}
