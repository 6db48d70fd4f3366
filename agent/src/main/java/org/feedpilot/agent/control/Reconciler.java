package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.Objects;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/**
 * Compares what the guard allows with the setpoint in force, and says whether to write. Between
 * decisions a deadband keeps small changes from the pump. A setpoint is a level, so it is simply
 * sent again whenever the plant may not hold it.
 */
final class Reconciler {
  /** The deadbands, as shares of an action's range: for a cut, and for any other move. */
  private static final double LEAST_CUT = 0.01;

  private static final double LEAST_MOVE = 0.05;

  /** Why a decision is recorded, and its setpoint if it has one. */
  record ControlOutput(String reason, @Nullable GuardResult setpoint) {}

  private final ActiveBatch batch;
  private final BumplessTransfer transfer;
  private final Hysteresis hysteresis;
  private @Nullable String resendReason;

  Reconciler(ActiveBatch batch, BumplessTransfer transfer, Hysteresis hysteresis) {
    this.batch = batch;
    this.transfer = transfer;
    this.hysteresis = hysteresis;
  }

  /** Asks for the setpoint in force to be sent again, as soon as the batch time is live. */
  void resend(String reason) {
    resendReason = reason;
  }

  boolean resendPending() {
    return resendReason != null && batch.pumps.inForce() != null;
  }

  void sent() {
    resendReason = null;
  }

  /** In advisory mode an accepted value is sent once, and again only if there is cause. */
  ControlOutput atDecision(String reason, Mode mode, GuardResult allowed, boolean accepted) {
    GuardResult inForce = batch.pumps.inForce();
    boolean changed = inForce != null && !Arrays.equals(allowed.values(), inForce.values());
    boolean write = mode != Mode.ADVISORY || accepted || changed || resendPending();
    return new ControlOutput(reason, write ? allowed : null);
  }

  /** A cut is written at any time, and anything else only while the batch time is live. */
  @Nullable ControlOutput betweenDecisions(
      Mode mode, GuardInput input, GuardResult allowed, boolean live) {
    GuardResult inForce = Objects.requireNonNull(batch.pumps.inForce());
    boolean ramping = inForce.changedBy(GuardRule.RAMP);
    boolean rampEnds = ramping && !allowed.changedBy(GuardRule.RAMP);
    boolean cut = false;
    boolean moved = false;
    for (int a = 0; a < allowed.values().length; a++) {
      Action action = batch.process.actions().get(a);
      double value = allowed.values()[a];
      double change = Math.abs(value - inForce.values()[a]) / (action.max() - action.min());
      boolean stops = value == batch.limits().onStop()[a];
      // A ramp may reach the stop by itself, so that no rule has to cut.
      boolean overdue = !batch.process.acts(batch.step(), a) || (stops && !input.running());
      if ((allowed.cuts(a) || overdue) && (value < inForce.values()[a] || (stops && change > 0))) {
        cut |= change >= LEAST_CUT || stops || value == action.idle();
      } else if (change > 0) {
        moved |= change >= LEAST_MOVE || rampEnds || (inForce.cuts(a) && !allowed.cuts(a));
      }
    }
    if (cut || (moved && live && hysteresis.dwellIsOver())) {
      return new ControlOutput(cut ? "guard" : ramping ? "ramp" : "guard released", allowed);
    }
    if (resendReason == null || !live) {
      return null;
    }
    double[] values = inForce.values();
    GuardResult again = Guard.check(input, transfer.approach(mode, values), values);
    return new ControlOutput(resendReason, inForce.then(again));
  }
}
