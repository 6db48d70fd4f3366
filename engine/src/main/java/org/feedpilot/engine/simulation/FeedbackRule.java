package org.feedpilot.engine.simulation;

import java.util.List;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Grid;
import org.jspecify.annotations.Nullable;

/**
 * A law on the estimate of a filter, which gets any measurements, and only the scheduled readings
 * of states.
 */
record FeedbackRule(
    Law law, Estimator estimator, Grid grid, List<String> sensors, AssaySchedule assays)
    implements FeedingRule {
  @Override
  public double[] act(int step, double[] readings, double @Nullable [] previous) {
    if (previous != null) {
      estimator.apply(grid.time(step - 1), previous);
    }
    for (int i = 0; i < readings.length; i++) {
      if (i >= assays.readings().length) {
        estimator.measure(grid.time(step), sensors.get(i), readings[i]);
      } else if (assays.reads(step, i)) {
        estimator.observe(grid.time(step), i, readings[i]);
      }
    }
    Estimate now = estimator.at(grid.time(step));
    return law.act(step, now.state(), now.factors());
  }

  @Override
  public void sampled(int step, double volume) {
    estimator.sample(grid.time(step), volume);
  }

  @Override
  public boolean harvests(int point) {
    return point == law.harvest();
  }
}
