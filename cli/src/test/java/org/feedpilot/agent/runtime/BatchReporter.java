package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.CLOCK_FROZEN;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_LEAP;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_RESET;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_ZERO;
import static org.feedpilot.agent.runtime.FaultKind.ID_FLICKER;
import static org.feedpilot.agent.runtime.FaultKind.PLANT_RESTART;
import static org.feedpilot.agent.runtime.FaultKind.STATE_FLICKER;

import java.util.List;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;

/** The batch's id, state and clock, as the plant shows them. */
final class BatchReporter {
  /** It takes so many frames to tell a clock that was reset from one that is briefly wrong. */
  private static final int SETTLING = 4;

  private final String id;
  private final double end;
  private final FaultSchedule faults;
  private double offset;
  private double shownHours;
  private double error;
  private int soundFrames = SETTLING;

  BatchReporter(String id, double end, FaultSchedule faults) {
    this.id = id;
    this.end = end;
    this.faults = faults;
  }

  BatchStatus report(double hours, BatchState state) {
    if (faults.begins(CLOCK_RESET) || faults.ends(PLANT_RESTART)) {
      offset = -hours;
    }
    if (faults.has(CLOCK_FROZEN) && faults.size(CLOCK_FROZEN) < 0.5) {
      offset = shownHours - hours;
    }
    shownHours = faults.has(CLOCK_FROZEN) ? shownHours : hours + offset;
    double shown = shownHours + (faults.has(CLOCK_LEAP) ? leap() : 0);
    shown = faults.has(CLOCK_ZERO) ? 0 : shown;
    soundFrames = Math.abs(shown - hours - error) > 1e-9 ? 0 : soundFrames + 1;
    error = shown - hours;
    return new BatchStatus(faults.has(ID_FLICKER) ? "other" : id, shown(state), shown);
  }

  private double leap() {
    return end * Math.pow(100, faults.size(CLOCK_LEAP)) / 20;
  }

  private BatchState shown(BatchState state) {
    List<BatchState> wrong =
        List.of(BatchState.IDLE, BatchState.HELD, BatchState.COMPLETE, BatchState.ABORTED);
    return faults.has(STATE_FLICKER) ? wrong.get((int) (4 * faults.size(STATE_FLICKER))) : state;
  }

  /** Whether the clock has kept time since the last frame. */
  boolean clockKeptTime() {
    return soundFrames > 0;
  }

  /** Whether the clock has kept time for long enough to be followed, right or not. */
  boolean clockSettled() {
    return soundFrames >= SETTLING;
  }

  boolean flickers() {
    return faults.has(ID_FLICKER) || faults.has(STATE_FLICKER);
  }
}
