package org.feedpilot.agent.guard;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Ramp;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/** One pass of wanted values through every {@link GuardRule}. */
public final class Guard {
  private final Bioprocess process;
  private final GuardLimits limits;
  private final GuardInput now;
  private final int step;

  private final double[] values;
  private final List<GuardResult.Change> changes = new ArrayList<>();

  private Guard(GuardInput now, double[] wanted) {
    this.process = now.process();
    this.limits = now.limits();
    this.now = now;
    this.step = process.grid().stepAt(now.hours());

    this.values = wanted.clone();
  }

  /** The nearest values that are safe to hold until the next decision time. */
  public static GuardResult check(GuardInput now, Approach approach, double[] wanted) {
    var guard = new Guard(now, wanted);
    guard.bound();
    guard.smooth(approach);
    guard.protect();
    return new GuardResult(wanted, guard.values, List.copyOf(guard.changes));
  }

  private void bound() {
    double[] bounded = process.admissible(step, values, null);
    for (int a = 0; a < values.length; a++) {
      set(a, process.acts(step, a) ? GuardRule.RANGE : GuardRule.STAGE, bounded[a]);
    }
  }

  private void smooth(Approach approach) {
    double[] ceiling = approach.ceiling();
    for (int a = 0; ceiling != null && a < values.length; a++) {
      if (limits.isFeed(a)) {
        cut(a, GuardRule.CATCH_UP, ceiling[a]);
      }
    }
    double[] paced = process.admissible(step, values, approach.previous());
    for (int a = 0; a < values.length; a++) {
      set(a, GuardRule.RATE, paced[a]);
    }
    Ramp ramp = approach.ramp();
    for (int a = 0; ramp != null && a < values.length; a++) {
      double rate = values[a] > ramp.from()[a] ? limits.rise()[a] : limits.fall()[a];
      if (process.acts(step, a) && Double.isFinite(rate)) {
        double reach = rate * (now.hours() - ramp.since());
        double from = ramp.from()[a];
        double ramped = Math.max(from - reach, Math.min(from + reach, values[a]));
        set(a, GuardRule.RAMP, process.actions().get(a).clamp(ramped));
      }
    }
  }

  private void protect() {
    if (now.running()) {
      for (int a = 0; a < values.length; a++) {
        cut(a, GuardRule.TOTAL, (limits.maxTotal()[a] - now.fed()[a]) / now.ahead());
      }
      process.vessel().ifPresent(vessel -> fit(vessel, now.ahead()));
    } else {
      double[] stopped = limits.stopped(values);
      for (int a = 0; a < values.length; a++) {
        set(a, GuardRule.NOT_RUNNING, process.acts(step, a) ? stopped[a] : idle(a));
      }
    }
    for (Interlock interlock : limits.interlocks()) {
      double reading = now.readings()[interlock.state()];
      if (interlock.trips(reading)) {
        GuardRule rule = Double.isNaN(reading) ? GuardRule.UNPROTECTED : GuardRule.INTERLOCK;
        interlock.stops().forEach(a -> set(a, rule, idle(a)));
      }
    }
    now.caps().forEach(cap -> cut(cap.action(), cap.rule(), cap.most()));
  }

  // volume + sum(feeds) * ahead <= maxVolume. The feeds share the room that is left in proportion.
  private void fit(Vessel vessel, double ahead) {
    if (Double.isNaN(now.volume())) {
      vessel.feeds().forEach(a -> cut(a, GuardRule.UNPROTECTED, 0));
      return;
    }
    double inflow = vessel.feeds().stream().mapToDouble(a -> values[a]).sum() * ahead;
    double room = Math.max(0, limits.maxVolume() - now.volume());
    if (inflow > room) {
      vessel.feeds().forEach(a -> cut(a, GuardRule.VOLUME, values[a] * room / inflow));
    }
  }

  private void cut(int action, GuardRule rule, double most) {
    set(action, rule, Math.min(values[action], Math.max(idle(action), most)));
  }

  private double idle(int action) {
    return process.actions().get(action).idle();
  }

  private void set(int action, GuardRule rule, double value) {
    if (value != values[action]) {
      changes.add(new GuardResult.Change(action, rule, values[action], value));
      values[action] = value;
    }
  }
}
