package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.CLOCK_FROZEN;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_LEAP;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_RESET;
import static org.feedpilot.agent.runtime.FaultKind.CLOCK_ZERO;
import static org.feedpilot.agent.runtime.FaultKind.HOLD;
import static org.feedpilot.agent.runtime.FaultKind.ID_FLICKER;
import static org.feedpilot.agent.runtime.FaultKind.PLANT_RESTART;
import static org.feedpilot.agent.runtime.FaultKind.STATE_FLICKER;

import java.util.List;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;

/** The batch's id, state and clock, as the plant shows them. */
final class BatchReporter {
  /**
   * It takes so many frames to distinguish a clock that was reset from one that is briefly wrong.
   */
  private static final int SETTLING = 4;

  private static final List<FaultKind> CLOCK_FAULTS =
      List.of(CLOCK_ZERO, CLOCK_RESET, PLANT_RESTART, CLOCK_LEAP, CLOCK_FROZEN);

  /** The first advance may be part of a coarse tick, so it takes two to show a simulator's pace. */
  private static final int FRAMES_TO_LEARN_THE_PACE = 3;

  private static final int FRAMES_TO_DETECT_A_LEAP = 11;

  private final String id;
  private final double end;
  private final FaultSchedule faults;
  private double offset;
  private double shownHours;
  private double error;
  private int paceFrames;
  private boolean justFailed;
  private boolean unchecked;
  private boolean flickered;
  private boolean disguised;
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
    boolean keptTime = Math.abs(shown - hours - error) < 1e-9;
    justFailed = !keptTime && soundFrames > 0;
    soundFrames = keptTime ? soundFrames + 1 : 0;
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

  /**
   * Notes whether the agent got the latest report. It holds the clock against the pace that it has
   * seen, so it has no second source of the time while frames are lost or it has only just joined
   * the batch.
   */
  void received(boolean received) {
    int needed = faults.has(CLOCK_LEAP) ? FRAMES_TO_DETECT_A_LEAP : FRAMES_TO_LEARN_THE_PACE;
    paceFrames = flickers() ? 0 : paceFrames;
    boolean twoFaults = CLOCK_FAULTS.stream().filter(faults::hasBegun).count() > 1;
    unchecked |= !clockSettled() && (!received || paceFrames < needed || twoFaults);
    disguised = received && (flickers() || flickered) && (error != 0 || !clockSettled());
    unchecked |= disguised;
    // The agent starts to follow a jump only once it has seen it.
    soundFrames = received || clockSettled() ? soundFrames : 0;
    flickered = received ? flickers() : flickered;
    paceFrames += received && clockSettled() && !faults.has(HOLD) && !flickers() ? 1 : 0;
  }

  void agentRestarted() {
    paceFrames = 0;
  }

  /** Whether the clock has lied at a time when the agent had nothing to hold it against. */
  boolean clockUnchecked() {
    return unchecked;
  }

  /** Whether the clock is wrong along with the id or the state, so that this may be a new batch. */
  boolean disguised() {
    return disguised;
  }

  /** Whether the id or the state was wrong in the last report that the agent got. */
  boolean flickered() {
    return flickered;
  }

  /** Whether the clock has just stopped keeping time. One such frame looks like a coarse tick. */
  boolean clockJustFailed() {
    return justFailed;
  }

  /** Whether the clock has kept time for long enough to be followed, right or not. */
  boolean clockSettled() {
    return soundFrames >= SETTLING;
  }

  boolean showsTrueHour() {
    return error == 0;
  }

  boolean flickers() {
    return faults.has(ID_FLICKER) || faults.has(STATE_FLICKER);
  }
}
