package org.feedpilot.agent.control.totaliser;

import java.util.OptionalDouble;

/**
 * Makes a counter continuous. A reading that no pump could have caused is set aside. If the next
 * ones go on from it, the counter was zeroed, has wrapped or weighs another bottle, and gets a new
 * offset.
 */
final class CounterUnwrapper {
  /** So many readings that agree make a new level; fewer are a spike. */
  private static final int CONFIRMATIONS = 3;

  /**
   * So many impossible rises in a row are no bottle being lifted, but a wrong scale or a runaway.
   */
  private static final int RUNAWAY = 40;

  /** In tolerances: a slow fall of this much is a refill, and no longer noise. */
  private static final double SLOW_FALL = 4;

  /** What became of a reading. */
  enum Verdict {
    CONTINUOUS,
    SET_ASIDE,
    REBASED
  }

  private final double maxFlow;
  private double offset = Double.NaN;
  private CounterSample previous = CounterSample.NONE;

  // In raw values: the last two that were accepted, and the highest.
  private double last;
  private double beforeLast;
  private double highest;

  /**
   * What has probably flowed since the last accepted reading, and since the reading last changed.
   */
  private double sinceAccepted;

  private double sinceChange;

  private int agreeing;
  private int rising;
  private double slope;

  /** Where the counter stands after a leap upwards, as an empty scale does, and since when. */
  private CounterSample parked = CounterSample.NONE;

  CounterUnwrapper(double maxFlow) {
    this.maxFlow = maxFlow;
  }

  /**
   * Takes a reading.
   *
   * @param flowed what has probably been delivered since the reading before
   * @param total what has probably been delivered in all, from which a new level goes on
   * @param tolerance how far two readings may differ by noise
   * @param resolution by how much more the counter may fall, when its last digit flickers
   */
  Verdict take(
      CounterSample sample, double flowed, double total, double tolerance, double resolution) {
    double raw = sample.value();
    double step = raw - previous.value();
    // A counter that moves in steps may have a whole step to catch up.
    double maxRise = maxFlow * (sample.hours() - previous.hours()) + 2 * sinceChange + tolerance;
    sinceChange = step == 0 ? sinceChange + flowed : 0;
    slope = sample.slopeFrom(previous);
    previous = sample;
    if (Double.isNaN(offset)) {
      return rebase(raw, total);
    }
    // The last reading may itself have been a spike.
    double maxFall = tolerance + resolution;
    double lowest = Math.max(Math.min(last, beforeLast) - maxFall, highest - SLOW_FALL * maxFall);
    rising = step > maxRise ? rising + 1 : 0;
    if (raw >= lowest && raw <= Math.max(last, beforeLast) + sinceAccepted + maxRise) {
      parked = raw > parked.value() + tolerance ? CounterSample.NONE : parked;
      accept(raw);
      return Verdict.CONTINUOUS;
    }
    sinceAccepted += flowed;
    agreeing = step >= -maxFall && step <= maxRise ? agreeing + 1 : 1;
    if (agreeing < CONFIRMATIONS) {
      return Verdict.SET_ASIDE;
    }
    parked = raw > last ? sample : CounterSample.NONE;
    return rebase(raw, total);
  }

  private Verdict rebase(double raw, double total) {
    offset = total - raw;
    last = raw;
    highest = raw;
    accept(raw);
    return Verdict.REBASED;
  }

  private void accept(double raw) {
    highest = Math.max(highest, Math.min(last, raw));
    beforeLast = last;
    last = raw;
    sinceAccepted = 0;
    agreeing = 0;
  }

  /** The last accepted reading, on the continuous scale. */
  double total() {
    return last + offset;
  }

  /** How fast the counter rises, if it keeps doing so faster than the pump could. */
  OptionalDouble runaway() {
    return rising >= RUNAWAY ? OptionalDouble.of(slope) : OptionalDouble.empty();
  }

  /** Whether the bottle seems to have been off its scale, for no longer than these hours. */
  boolean isOffScale(double mostHours) {
    return previous.hours() - parked.hours() <= mostHours;
  }
}
