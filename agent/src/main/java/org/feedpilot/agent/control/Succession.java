package org.feedpilot.agent.control;

import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Grid;
import org.jspecify.annotations.Nullable;

/** What a status from the plant means for the batch that the controller has. */
enum Succession {
  /** It is the same batch. */
  CONTINUES,
  /** Another batch is under way. */
  BEGINS,
  /** No batch that the controller could follow is under way. */
  VACANT,
  /** It is the same batch at an impossible time. */
  NONSENSE;

  /** In steps: how far a plant's clock may step back and be taken to stand still. */
  private static final double JITTER = 0.05;

  /**
   * A plant may use an id again, so an earlier time means a new batch once the old one has ended or
   * the plant may have restarted. At any other moment it is a glitch, and must not reset the
   * batch's totals.
   */
  static Succession of(BatchStatus status, @Nullable Run run, boolean reconnected) {
    boolean underWay = status.state() == BatchState.RUNNING || status.state() == BatchState.HELD;
    if (status.state() == BatchState.IDLE) {
      return VACANT;
    }
    if (!Double.isFinite(status.hours()) || status.hours() < 0) {
      return underWay ? NONSENSE : VACANT;
    }
    if (run == null || !run.id.equals(status.batch())) {
      return underWay ? BEGINS : VACANT;
    }
    Grid grid = run.process.grid();
    double step = grid.duration(run.step());
    boolean earlier = status.hours() < run.hours() - JITTER * step;
    if (!run.open()) {
      // A batch that runs on after its end is joined again.
      return underWay && (earlier || status.hours() > run.hours()) ? BEGINS : VACANT;
    }
    if (earlier && underWay) {
      return reconnected ? BEGINS : NONSENSE;
    }
    boolean leaps = status.hours() > Math.max(grid.end(), run.hours()) + grid.end();
    return leaps && underWay && run.state() != BatchState.IDLE ? NONSENSE : CONTINUES;
  }
}
