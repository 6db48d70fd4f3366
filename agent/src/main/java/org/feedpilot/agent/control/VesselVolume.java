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

  final VolumeUpperBound upperBound;
  private final Vessel vessel;
  private final VolumeLowerBound lowerBound;

  /** How far an operator's assay has moved the balance. */
  private double overruledBy;

  private int readInStep;

  private Optional<Assays.Result> overruling = Optional.empty();

  VesselVolume(Bioprocess process, Vessel vessel, Optional<Policy> policy) {
    this.state = vessel.volume();
    this.vessel = vessel;
    this.upperBound = new VolumeUpperBound(process.start()[state]);
    this.lowerBound = new VolumeLowerBound(process, vessel, policy);
  }

  void flow(PumpRates flows, GuardLimits limits, double from, double to) {
    upperBound.add(inflow(flows.highest()) * (to - from));
    lowerBound.flow(inflow(flows.certain()), limits.maxOutflow(), from, to);
  }

  private double inflow(double[] flows) {
    return vessel.feeds().stream().mapToDouble(a -> flows[a]).sum();
  }

  /** Takes a reading, unless an operator has overruled the gauge. Says whether it did. */
  boolean read(double volume, int step) {
    readInStep = step;
    boolean counts = upperBound.accepts(volume);
    if (counts) {
      upperBound.read(volume);
      lowerBound.read(volume);
    }
    return counts;
  }

  /** Drops an unconfirmed high reading of an earlier step. */
  void expireReading(int step) {
    if (step > readInStep) {
      upperBound.expireReading();
    }
  }

  /** Takes an operator's verified assay, and what was fed since, in place of both. */
  void overrule(Assays.Result assay, FeedTotals totals) {
    double volume = assay.value();
    for (int a : vessel.feeds()) {
      volume += totals.fed()[a] - totals.history(a).interpolated(assay.hours());
    }
    upperBound.overrule(volume);
    overruling = Optional.of(assay);
    overruledBy = volume - lowerBound.least();
    lowerBound.add(overruledBy);
  }

  void retract(Assays.Result assay) {
    if (overruling.equals(Optional.of(assay))) {
      overruling = Optional.empty();
      upperBound.reinstate();
      lowerBound.add(-overruledBy);
    }
  }

  double atMost(GuardLimits limits) {
    return Math.max(upperBound.volume(limits.maxVolume()), lowerBound.least());
  }

  /** Whether the vessel must hold more than its gauge shows. */
  boolean gaugeIsLow(GuardLimits limits) {
    return lowerBound.least() > upperBound.volume(limits.maxVolume());
  }
}
