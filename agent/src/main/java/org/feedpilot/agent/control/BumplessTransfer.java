package org.feedpilot.agent.control;

import java.util.Arrays;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Ramp;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.jspecify.annotations.Nullable;

/** What the guard's rate limits and ramps count from. */
final class BumplessTransfer {
  private final ActiveBatch batch;
  private double @Nullable [] start;
  private double @Nullable [] ceiling;
  private @Nullable Ramp ramp;

  BumplessTransfer(ActiveBatch batch) {
    this.batch = batch;
  }

  /** Counts rate limits from what the pump does now, or usually does if nothing shows that. */
  void startHere() {
    double[] actual = batch.actual();
    start = actual == null ? batch.usual() : actual;
  }

  void rampFromHere() {
    double[] actual = batch.actual();
    ramp = actual == null ? null : new Ramp(actual, batch.hours());
  }

  /**
   * The same on joining a batch. A feed that stands has nobody to take over from, and starts as it
   * would at hour 0.
   */
  void rampOnJoining() {
    rampFromHere();
    if (ramp != null) {
      double[] from = ramp.from().clone();
      Arrays.setAll(from, a -> batch.limits().isFeed(a) && from[a] <= 0 ? Double.NaN : from[a]);
      ramp = new Ramp(from, ramp.since());
    }
  }

  void endRamp() {
    ramp = null;
  }

  /** Sets or lifts the most that the policy may feed. */
  void cap(double @Nullable [] most) {
    ceiling = most;
  }

  /** A stop that an operator or the fallback asks for skips rate limits and ramps. */
  Approach approach(Mode mode, double[] wanted) {
    double[] from = anchor(wanted);
    if (mode == Mode.AUTOMATIC) {
      return new Approach(from, ramp, ceiling);
    }
    Ramp path = mode == Mode.FALLBACK ? ramp : null;
    return new Approach(
        from == null ? null : atRest(from, wanted),
        path == null ? null : new Ramp(atRest(path.from(), wanted), path.since()),
        null);
  }

  /** For advice that is only shown: as in automatic mode, but with no ramp. */
  Approach forAdvice(double[] wanted) {
    return new Approach(anchor(wanted), null, ceiling);
  }

  /**
   * Rate limits count from the step's start, so that changes within a step share one allowance. A
   * change that turns back counts from where the pump is.
   */
  private double @Nullable [] anchor(double[] wanted) {
    double[] from = start;
    double[] now = batch.pumps.lastSent();
    if (from == null || batch.pumps.inForce() == null) {
      return from;
    }
    double[] anchor = new double[from.length];
    Arrays.setAll(anchor, a -> (wanted[a] - now[a]) * (now[a] - from[a]) < 0 ? now[a] : from[a]);
    return anchor;
  }

  private double[] atRest(double[] from, double[] wanted) {
    double[] stopped = batch.limits().stopped(from);
    double[] result = from.clone();
    Arrays.setAll(result, a -> wanted[a] == stopped[a] ? stopped[a] : from[a]);
    return result;
  }

  /** Takes a setpoint that is about to be sent. After a cut, all counts from the lower value. */
  void follow(GuardResult setpoint) {
    double[] values = setpoint.values();
    double[] from = anchor(values);
    start = from == null ? null : from.clone();
    ramp = setpoint.changedBy(GuardRule.RAMP) ? ramp : null;
    for (int a = 0; a < values.length; a++) {
      if (setpoint.cuts(a) && ramp != null && !batch.process.actions().get(a).dose()) {
        ramp = new Ramp(values, batch.hours());
      }
      if (setpoint.cuts(a) && start != null) {
        start[a] = Math.min(start[a], values[a]);
      }
    }
  }
}
