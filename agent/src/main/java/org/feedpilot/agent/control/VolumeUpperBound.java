package org.feedpilot.agent.control;

/**
 * The most that the vessel may hold by now: the last sound figure, plus all that was fed since.
 *
 * <p>One noisy reading far from the limit does not move it. Near the limit a reading counts at
 * once, even while the estimator rejects it as an outlier.
 */
final class VolumeUpperBound {
  private static final double NEAR = 0.9;

  /** A gauge within this share of an operator's volume agrees with it. */
  private static final double AGREEMENT = 0.1;

  private double bound;
  private boolean overruled;
  private double gauged = Double.NaN;

  // The two distinct readings before the gauged one, each plus all that was fed since.
  private double previous;
  private double oldest;

  private double lastReading = Double.NaN;
  private boolean fresh;

  VolumeUpperBound(double start) {
    bound = start;
    previous = start;
    oldest = start;
  }

  void add(double volume) {
    bound += volume;
    gauged += volume;
    previous += volume;
    oldest += volume;
  }

  /** Takes a reading. One that repeats itself may be stuck, so it takes back no feed. */
  void read(double volume) {
    if (volume != lastReading) {
      oldest = previous;
      previous = Double.isNaN(gauged) ? previous : gauged;
      gauged = volume;
      lastReading = volume;
      fresh = true;
    }
  }

  /** Takes an operator's volume. The gauge counts again once it agrees. */
  void overrule(double volume) {
    bound = volume;
    previous = volume;
    oldest = volume;
    gauged = Double.NaN;
    lastReading = Double.NaN;
    overruled = true;
  }

  /** Lets the gauge count again, whatever it says. */
  void reinstate() {
    overruled = false;
  }

  /** Whether this reading counts. */
  boolean accepts(double volume) {
    overruled &= Math.abs(volume - bound) > AGREEMENT * bound;
    return !overruled;
  }

  /** Drops a high reading that the ones before it do not bear out. */
  void expireReading() {
    if (gauged > median()) {
      gauged = median();
      lastReading = Double.NaN;
      fresh = true;
    }
  }

  /** No single reading moves this: not a gauge that drops to 0 and sticks, nor a past spike. */
  private double median() {
    return Math.max(Math.min(previous, oldest), Math.min(Math.max(previous, oldest), gauged));
  }

  /**
   * Takes the estimate's upper bound, or NaN to rely on the readings. Without a new reading behind
   * it, a figure can only raise the level.
   */
  void takeEstimate(double estimated) {
    double figure = Double.isNaN(estimated) ? Math.max(gauged, median()) : estimated;
    if (!overruled && (fresh || figure > bound)) {
      bound = figure;
    }
    fresh = false;
  }

  double volume(double limit) {
    return gauged >= NEAR * limit ? Math.max(bound, gauged) : bound;
  }
}
