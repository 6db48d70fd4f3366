package org.feedpilot.agent.control;

import java.util.List;
import org.feedpilot.connectors.Signal;

/**
 * Sees a dose's stop through to the plant. A level may be left to whoever has the pumps next, but a
 * dose's pump that the agent has started must be stopped in any mode.
 */
final class DoseStop {
  private static final int MOST_TRIES = 3;
  private static final double RETRY_SECONDS = 10;

  private boolean unconfirmed;
  private long sequence = Long.MAX_VALUE;
  private int tries;
  private double sentAt = Double.NEGATIVE_INFINITY;

  /** {@code mayRun} if an earlier record of the batch has left the pump on. */
  DoseStop(boolean mayRun) {
    unconfirmed = mayRun;
  }

  /** Takes a setpoint for the pump, and whether the one before it ran the pump. */
  void sent(boolean on, boolean wasOn, long decision, double seconds) {
    unconfirmed = !on && (wasOn || unconfirmed);
    tries = wasOn ? 1 : tries + 1;
    sequence = decision;
    sentAt = seconds;
  }

  void take(List<Signal> frame, boolean readBackShowsStop) {
    unconfirmed &=
        !readBackShowsStop
            && frame.stream()
                .noneMatch(
                    signal ->
                        signal instanceof Signal.Written written
                            && written.outcome() == Signal.Outcome.ACCEPTED
                            && written.sequence() >= sequence);
  }

  /** The plant can be reached again. */
  void reconnected() {
    tries = 0;
    sentAt = Double.NEGATIVE_INFINITY;
  }

  boolean isDue(double seconds) {
    return overdue(seconds) && tries < MOST_TRIES;
  }

  boolean hasFailed(double seconds) {
    return overdue(seconds) && tries >= MOST_TRIES;
  }

  private boolean overdue(double seconds) {
    return unconfirmed && seconds - sentAt > RETRY_SECONDS;
  }
}
