package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Cap;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a cut for the volume or an interlock in force while the reading hovers at its limit. It
 * ends once the reading has been clear of a dead band for a while, or within its limit for longer.
 * An interlock's first trip ends as soon as it is within, since the usual level may lie in the
 * band. After a cut of any kind, no setpoint rises between decisions for the shorter dwell.
 */
final class Hysteresis {
  /** As a share of the limit. */
  private static final double DEAD_BAND = 0.02;

  /** In steps: how long a reading must be clear of the dead band, or else within the limit. */
  private static final double DWELL = 0.125;

  private static final double LONG_DWELL = 2;

  /** One action's cut. The times are the batch hours at which each was last true. */
  private static final class Latch {
    @Nullable Cap cap;
    double inDeadBand;
    double beyondLimit;
    double released = Double.NEGATIVE_INFINITY;
    boolean repeated;
  }

  private final ActiveBatch batch;
  private final List<Latch> latches;
  private double dwellUntil;

  Hysteresis(ActiveBatch batch) {
    this.batch = batch;
    this.latches = batch.process.actions().stream().map(action -> new Latch()).toList();
  }

  /** Takes a setpoint that is about to be sent. */
  void latch(GuardResult setpoint) {
    double now = batch.hours();
    for (GuardResult.Change change : setpoint.changes()) {
      // A dose is given once, so only an interlock could make its pump chatter.
      if (batch.process.actions().get(change.action()).dose()
          && change.rule() != GuardRule.INTERLOCK) {
        continue;
      }
      if (change.rule().protects()) {
        dwellUntil = now + DWELL * batch.stepHours();
      }
      if (change.rule() == GuardRule.VOLUME || change.rule() == GuardRule.INTERLOCK) {
        Latch latch = latches.get(change.action());
        latch.repeated |= now - latch.released < LONG_DWELL * batch.stepHours();
        if (latch.cap == null) {
          latch.inDeadBand = now;
          latch.beyondLimit = now;
        }
        latch.cap = new Cap(change.action(), change.rule(), change.to());
      }
    }
  }

  /** Releases the cuts that have lost their cause. */
  void update(GuardInput plant) {
    double now = plant.hours();
    for (Latch latch : latches) {
      Cap cap = latch.cap;
      if (cap == null) {
        continue;
      }
      latch.inDeadBand = binds(cap, plant.tightened(DEAD_BAND)) ? now : latch.inDeadBand;
      latch.beyondLimit = binds(cap, plant) ? now : latch.beyondLimit;
      double dwell = cap.rule() == GuardRule.INTERLOCK && !latch.repeated ? DWELL : LONG_DWELL;
      if (now - latch.inDeadBand >= DWELL * batch.stepHours()
          || now - latch.beyondLimit >= dwell * batch.stepHours()) {
        latch.cap = null;
        latch.released = now;
        latch.repeated = false;
      }
    }
  }

  /** Whether the guard by itself would allow no more than the cap. */
  private boolean binds(Cap cap, GuardInput plant) {
    double[] most = batch.process.actions().stream().mapToDouble(Action::max).toArray();
    return !(Guard.check(plant, Approach.AT_ONCE, most).values()[cap.action()] > cap.most());
  }

  boolean dwellIsOver() {
    return batch.hours() >= dwellUntil;
  }

  List<Cap> caps() {
    List<Cap> caps = new ArrayList<>();
    for (Latch latch : latches) {
      if (latch.cap != null) {
        caps.add(latch.cap);
      }
    }
    return caps;
  }
}
