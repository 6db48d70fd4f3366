package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Grid;

/** A finished simulated batch: true states and readings at each point, actions at each step. */
public record Run(double[][] states, double[][] readings, double[][] actions, double profit) {
  /** What a learner may see of it. */
  public Batch asBatch(String id, Grid grid) {
    return Batch.of(id, grid, readings, actions);
  }
}
