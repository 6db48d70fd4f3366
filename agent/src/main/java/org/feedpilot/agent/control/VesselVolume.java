package org.feedpilot.agent.control;

import java.util.Optional;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/** The volume that the guard goes by: the greater of what the gauge and the balance give. */
final class VesselVolume {
  /** The index of the volume among the states. */
  final int state;

  final VolumeUpperBound level;
  private final Vessel vessel;
  private final VolumeLowerBound balance;

  /** How far an operator's assay has moved the balance. */
  private double overruledBy;

  private Optional<Assays.Result> overruling = Optional.empty();

  VesselVolume(Bioprocess process, Vessel vessel, Optional<Policy> policy) {
    this.state = vessel.volume();
    this.vessel = vessel;
    this.level = new VolumeUpperBound(process.start()[state]);
    this.balance = new VolumeLowerBound(process, vessel, policy);
  }

  void flow(PumpRates flows, GuardLimits limits, double from, double to) {
    level.pour(inflow(flows.highest()) * (to - from));
    balance.flow(inflow(flows.certain()), limits.maxOutflow(), from, to);
  }

  private double inflow(double[] flows) {
    return vessel.feeds().stream().mapToDouble(a -> flows[a]).sum();
  }

  /** Takes a reading, unless an operator has overruled the gauge. Says whether it did. */
  boolean read(double volume) {
    boolean counts = level.admits(volume);
    if (counts) {
      level.read(volume);
      balance.read(volume);
    }
    return counts;
  }

  /** Takes an operator's verified assay, and what was fed since, in place of both. */
  void overrule(Assays.Result assay, FeedTotals totals) {
    double volume = assay.value();
    for (int a : vessel.feeds()) {
      volume += totals.fed()[a] - totals.history(a).interpolated(assay.hours());
    }
    level.overrule(volume);
    overruling = Optional.of(assay);
    overruledBy = volume - balance.least();
    balance.add(overruledBy);
  }

  void retract(Assays.Result assay) {
    if (overruling.equals(Optional.of(assay))) {
      overruling = Optional.empty();
      level.reinstate();
      balance.add(-overruledBy);
    }
  }

  double atMost(GuardLimits limits) {
    return Math.max(level.volume(limits.maxVolume()), balance.least());
  }

  /** Whether the vessel must hold more than its gauge shows. */
  boolean gaugeIsLow(GuardLimits limits) {
    return balance.least() > level.volume(limits.maxVolume());
  }
}
