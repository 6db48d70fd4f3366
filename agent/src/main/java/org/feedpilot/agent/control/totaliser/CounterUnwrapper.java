package org.feedpilot.agent.control.totaliser;

import java.util.Arrays;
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

  /** The raw values that were accepted last, the latest first. Not all of them can be spikes. */
  private final double[] recent = new double[CONFIRMATIONS];

  /** The highest raw value that has lasted. */
  private double highest;

  /**
   * What has probably flowed since the last accepted reading, and since the reading last changed.
   */
  private double sinceAccepted;

  private double sinceChange;
  private double changedAt;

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
   * @param usualStep how far it rises at once
   */
  Verdict take(
      CounterSample sample,
      double flowed,
      double total,
      double tolerance,
      double resolution,
      double usualStep) {
    double raw = sample.value();
    double step = raw - previous.value();
    // A counter that moves in steps may have a whole step to catch up, even if no flow is expected.
    double behind = Math.min(2 * usualStep, maxFlow * (previous.hours() - changedAt));
    double maxRise =
        maxFlow * (sample.hours() - previous.hours())
            + Math.max(2 * sinceChange, behind)
            + tolerance;
    sinceChange = step == 0 ? sinceChange + flowed : 0;
    changedAt = step == 0 ? changedAt : sample.hours();
    slope = sample.slopeFrom(previous);
    previous = sample;
    if (Double.isNaN(offset)) {
      return rebase(raw, total);
    }

    double maxFall = tolerance + resolution;
    double lowest = Math.max(lasting() - maxFall, highest - SLOW_FALL * maxFall);
    rising = step > maxRise ? rising + 1 : 0;
    if (raw >= lowest && raw <= Math.max(recent[0], recent[1]) + sinceAccepted + maxRise) {
      parked = raw > parked.value() + tolerance ? CounterSample.NONE : parked;
      accept(raw);
      return Verdict.CONTINUOUS;
    }
    sinceAccepted += flowed;
    agreeing = step >= -maxFall && step <= maxRise ? agreeing + 1 : 1;
    if (agreeing < CONFIRMATIONS) {
      return Verdict.SET_ASIDE;
    }
    parked = raw > recent[0] ? sample : CounterSample.NONE;
    return rebase(raw, total);
  }

  private Verdict rebase(double raw, double total) {
    offset = total - raw;
    Arrays.fill(recent, raw);
    highest = raw;
    accept(raw);
    return Verdict.REBASED;
  }

  private void accept(double raw) {
    System.arraycopy(recent, 0, recent, 1, recent.length - 1);
    recent[0] = raw;
    highest = Math.max(highest, lasting());
    sinceAccepted = 0;
    agreeing = 0;
  }

  /** The level that the counter has reached, if its latest readings were spikes. */
  private double lasting() {
    return Arrays.stream(recent).min().orElseThrow();
  }

  /** The last accepted reading, on the continuous scale. */
  double total() {
    return recent[0] + offset;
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
