package org.feedpilot.agent.control;

import java.util.Optional;
import java.util.OptionalDouble;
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
  private boolean gauged;
  private final double start;

  // What the bounds have taken of the log, and up to which hour.
  private double mostLogged;
  private double leastLogged;
  private double loggedUntil;

  private Optional<Assays.Result> overruling = Optional.empty();

  VesselVolume(Bioprocess process, Vessel vessel, Optional<Policy> policy) {
    this.state = vessel.volume();
    this.vessel = vessel;
    this.start = process.start()[state];
    this.upperBound = new VolumeUpperBound(process.start()[state]);
    this.lowerBound = new VolumeLowerBound(process, vessel, policy);
  }

  void flow(PumpRates flows, GuardLimits limits, double from, double to) {
    upperBound.add(inflow(flows.highest()) * (to - from));
    lowerBound.flow(inflow(flows.certain()), limits.maxOutflow(), from, to);
  }

  /**
   * Takes what the log has added and drawn before this hour, as it stands now.
   *
   * @param unmetered by action, what a dose's pump may have given besides
   */
  void follow(BatchLog log, double[] unmetered, double hours) {
    double net = log.volumeBefore(hours);
    double most = net + inflow(unmetered);
    double least = net - log.presumedVolume();
    upperBound.add(most - mostLogged);
    lowerBound.add(least - leastLogged);
    mostLogged = most;
    leastLogged = least;
    loggedUntil = hours;
  }

  private double inflow(double[] flows) {
    double sum = 0;
    for (int a : vessel.feeds()) {
      sum += flows[a];
    }
    return sum;
  }

  /** Takes a reading, unless an operator has overruled the gauge. Says whether it did. */
  boolean read(double volume, int step) {
    readInStep = step;
    gauged = true;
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
  void overrule(Assays.Result assay, FeedTotals totals, BatchLog log) {
    double volume = assay.value() + log.volumeBefore(loggedUntil) - log.volumeBefore(assay.hours());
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

  /** With no pump or gauge: the latest measured volume, plus all that was logged since. */
  OptionalDouble byRecords(BatchRecords records, double hours) {
    Assays.Result last = records.assays().latest(state).orElse(new Assays.Result(state, 0, start));
    return gauged
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            last.value()
                + records.log().volumeBefore(hours)
                - records.log().volumeBefore(last.hours()));
  }

  /** Before the present hour's own sample and doses, like the estimate. */
  double atMost(GuardLimits limits) {
    return Math.max(upperBound.volume(limits.maxVolume()), lowerBound.least());
  }

  /** Whether the vessel must hold more than its gauge shows. */
  boolean gaugeIsLow(GuardLimits limits) {
    return lowerBound.least() > upperBound.volume(limits.maxVolume());
  }
}
