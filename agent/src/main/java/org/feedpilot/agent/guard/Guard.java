package org.feedpilot.agent.guard;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Ramp;
import org.feedpilot.engine.numerics.Vectors;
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
    this.step = now.step();

    this.values = wanted.clone();
  }

  /** The nearest values that are safe to hold until the next decision time. */
  public static GuardResult check(GuardInput now, Approach approach, double[] wanted) {
    var guard = new Guard(now, wanted);
    guard.bound();
    guard.smooth(approach);
    guard.protect();
    guard.dropSmallDoses();
    return new GuardResult(wanted, guard.values, List.copyOf(guard.changes));
  }

  /** The values within their ranges, and of each dose only what is left to give. */
  public static double[] bounded(GuardInput now, double[] wanted) {
    var guard = new Guard(now, wanted);
    guard.bound();
    return guard.values;
  }

  private void bound() {
    for (int a = 0; a < values.length; a++) {
      int own = isDose(a) ? now.doses().step() : step;
      set(
          a,
          process.acts(own, a) ? GuardRule.RANGE : GuardRule.STAGE,
          process.admissible(own, values, null)[a]);
      if (isDose(a)) {
        set(a, GuardRule.GIVEN, now.doses().rest(a, values[a]));
      }
    }
  }

  /** A dose has no rate limit or ramp. */
  private void smooth(Approach approach) {
    double[] ceiling = approach.ceiling();
    for (int a = 0; ceiling != null && a < values.length; a++) {
      if (limits.isFeed(a) && !isDose(a)) {
        cut(a, GuardRule.CATCH_UP, ceiling[a]);
      }
    }
    double[] paced = process.admissible(step, values, approach.previous());
    for (int a = 0; a < values.length; a++) {
      set(a, GuardRule.RATE, isDose(a) ? values[a] : paced[a]);
    }
    Ramp ramp = approach.ramp();
    for (int a = 0; ramp != null && a < values.length; a++) {
      double rate = values[a] > ramp.from()[a] ? limits.rise()[a] : limits.fall()[a];
      if (process.acts(step, a)
          && Double.isFinite(rate)
          && !isDose(a)
          && !Double.isNaN(ramp.from()[a])) {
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
        cut(a, GuardRule.TOTAL, (limits.maxTotal()[a] - now.fed()[a]) / amountOfOne(a));
      }
      process.vessel().ifPresent(this::fit);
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

  // volume + sum(doses) + sum(rates) * ahead <= maxVolume. They share the room in proportion, and
  // a dose's share is of its whole, so that giving one dose takes nothing from another.
  private void fit(Vessel vessel) {
    if (Double.isNaN(now.volume())) {
      vessel.feeds().forEach(a -> cut(a, GuardRule.UNPROTECTED, 0));
      return;
    }
    double[] given = now.doses().given();
    double[] whole = Vectors.plus(values, 1, given);
    List<Integer> sharing = new ArrayList<>(vessel.feeds());
    sharing.removeIf(a -> values[a] == 0);
    double room = Math.max(0, limits.maxVolume() - now.volume());
    // A dose that has had its share already drops out, and the others share again.
    for (boolean again = true; again; ) {
      double available = room + inflow(sharing, given);
      double wanted = inflow(sharing, whole);
      if (wanted > available) {
        sharing.forEach(
            a -> cut(a, GuardRule.VOLUME, now.doses().rest(a, whole[a] * available / wanted)));
      }
      again = wanted > available && sharing.removeIf(a -> given[a] > whole[a] * available / wanted);
    }
  }

  private double inflow(List<Integer> feeds, double[] of) {
    double rates = 0;
    double doses = 0;
    for (int a : feeds) {
      rates += isDose(a) ? 0 : of[a];
      doses += isDose(a) ? of[a] : 0;
    }
    return rates * now.ahead() + doses;
  }

  /** What a value of 1 adds to an action's total by the next decision time. */
  private double amountOfOne(int action) {
    return isDose(action) ? 1 : now.ahead();
  }

  private void dropSmallDoses() {
    for (int a = 0; a < values.length; a++) {
      if (isDose(a) && values[a] < process.actions().get(a).smallest() && !now.doses().begun()[a]) {
        set(a, GuardRule.SMALLEST, 0);
      }
    }
  }

  private boolean isDose(int action) {
    return process.actions().get(action).dose();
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
