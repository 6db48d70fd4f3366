package org.feedpilot.agent.control;

import org.feedpilot.connectors.Signal.BatchState;
import org.jspecify.annotations.Nullable;

/** When a decision is due: at each grid time, when a hold begins or ends, and on request. */
final class DecisionScheduler {
  private final ActiveBatch batch;
  private final BumplessTransfer transfer;
  private @Nullable String due;
  private int point = -1;
  private boolean held;
  private boolean afterOutage;

  DecisionScheduler(ActiveBatch batch, BumplessTransfer transfer) {
    this.batch = batch;
    this.transfer = transfer;
  }

  /** Asks for a decision as soon as the batch time is live. */
  void request(String reason) {
    due = reason;
  }

  /** The same, when the plant may have taken the pumps back in the meantime. */
  void requestAfterOutage(String reason) {
    afterOutage = true;
    request(reason);
  }

  boolean pending() {
    return due != null;
  }

  /** Takes the reason for a decision, if one is due, and sets where its rate limits start. */
  @Nullable String poll(Mode mode, boolean decidedBefore) {
    if (batch.point() != point) {
      request(point < 0 && batch.point() > 0 ? "joined the batch" : "decision time");
      point = batch.point();
      transfer.startHere();
      transfer.cap(null);
    }
    if (held != (batch.state() == BatchState.HELD)) {
      held = !held;
      request(held ? "batch held" : "hold released");
      transfer.cap(held ? null : batch.advise().nominal());
      if (!held) {
        transfer.rampFromHere();
      }
    }
    String reason = due;
    if (reason == null) {
      return null;
    }
    boolean inControl = mode != Mode.ADVISORY;
    if (afterOutage && inControl && batch.pumps.overridden(batch.settings().pumpTolerance())) {
      batch.pumps.release();
    }
    if (batch.pumps.inForce() == null) {
      transfer.startHere();
      if (inControl && decidedBefore) {
        transfer.rampFromHere();
      } else if (inControl && point > 0) {
        transfer.rampOnJoining();
      }
    }
    afterOutage = false;
    due = null;
    return reason;
  }
}
