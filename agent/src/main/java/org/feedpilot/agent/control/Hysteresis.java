package org.feedpilot.agent.control;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Cap;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.process.Action;

/**
 * Keeps a cut for the volume or an interlock in force while the reading hovers at its limit. It
 * ends once the reading has been clear of a dead band for a while, or within its limit for longer.
 * An interlock's first trip ends as soon as it is within, since the usual level may lie in the
 * band.
 */
final class Hysteresis {
  /** As a share of the limit. */
  private static final double DEAD_BAND = 0.02;

  /** In steps: how long a reading must be clear of the dead band, or else within the limit. */
  static final double DWELL = 0.125;

  private static final double LONG_DWELL = 2;

  private final ActiveBatch run;
  private final Map<Integer, Cap> caps = new TreeMap<>();
  private final Map<Integer, Double> nearAt = new HashMap<>();
  private final Map<Integer, Double> beyondAt = new HashMap<>();

  private final Set<Integer> repeated = new HashSet<>();
  private final Map<Integer, Double> endedAt = new HashMap<>();

  Hysteresis(ActiveBatch run) {
    this.run = run;
  }

  /** Takes a setpoint that is about to be sent. */
  void latch(GuardResult setpoint) {
    for (GuardResult.Change change : setpoint.changes()) {
      if (change.rule() == GuardRule.VOLUME || change.rule() == GuardRule.INTERLOCK) {
        double since =
            run.hours() - endedAt.getOrDefault(change.action(), Double.NEGATIVE_INFINITY);
        if (since < LONG_DWELL * run.process.grid().duration(run.step())) {
          repeated.add(change.action());
        }
        caps.put(change.action(), new Cap(change.action(), change.rule(), change.to()));
        nearAt.putIfAbsent(change.action(), run.hours());
        beyondAt.putIfAbsent(change.action(), run.hours());
      }
    }
  }

  /** Ends the cuts that have lost their cause. */
  void update(GuardInput now) {
    if (caps.isEmpty()) {
      return;
    }
    GuardLimits limits = run.settings().limits();
    double[] clear = allowed(limits.tightened(DEAD_BAND), now);
    double[] within = allowed(limits, now);
    double step = run.process.grid().duration(run.step());
    for (Cap cap : caps()) {
      int a = cap.action();
      double near = nearAt.merge(a, clear[a] > cap.most() ? 0 : now.hours(), Math::max);
      double beyond = beyondAt.merge(a, within[a] > cap.most() ? 0 : now.hours(), Math::max);
      double dwell =
          cap.rule() == GuardRule.INTERLOCK && !repeated.contains(a) ? DWELL : LONG_DWELL;
      if (now.hours() - near >= DWELL * step || now.hours() - beyond >= dwell * step) {
        endedAt.put(a, now.hours());
        repeated.remove(a);
        List.of(caps, nearAt, beyondAt).forEach(map -> map.remove(a));
      }
    }
  }

  private double[] allowed(GuardLimits limits, GuardInput now) {
    double[] most = run.process.actions().stream().mapToDouble(Action::max).toArray();
    return Guard.check(run.process, limits, now, Approach.AT_ONCE, most).values();
  }

  List<Cap> caps() {
    return List.copyOf(caps.values());
  }
}
