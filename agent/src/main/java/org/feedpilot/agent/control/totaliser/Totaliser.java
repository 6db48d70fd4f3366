package org.feedpilot.agent.control.totaliser;

import org.feedpilot.engine.process.Action;

/**
 * Turns a pump's running total, or its bottle's weight, into the amounts that it delivers and its
 * flow. While the counter says nothing, as during a bottle change, the flow is taken to go on.
 *
 * <p>Adding up the rises of a noisy counter would count its noise as feed. So the total is
 * filtered, and only its new highs count.
 */
public final class Totaliser {
  /** The filter's gain for each reading. */
  private static final double GAIN = 0.1;

  /**
   * In sd of a reading: how far the filtered total may be from one, and two readings from each
   * other.
   */
  private static final double BAND = 4;

  private static final double TOLERANCE = 7;

  /** What the pump gives in so many hours at full speed is within the tolerance of any counter. */
  private static final double LEAST_HOURS = 1 / 60.0;

  /**
   * Until its steps are seen, a counter may have ones of this share of a process step at full
   * speed.
   */
  private static final double UNKNOWN_STEP = 0.05;

  private final CounterNoise noise = new CounterNoise();
  private final FlowEstimator estimator = new FlowEstimator();
  private final CounterUnwrapper unwrapper;
  private final double range;
  private final double maxFlow;
  private final double stepHours;
  private double reading = Double.NaN;
  private boolean begun;
  private double sinceReading;
  private double filtered;
  private double counted;

  /** {@code stepHours} is the time between the process's decisions. */
  public Totaliser(Action action, double stepHours) {
    this.range = action.range();
    this.maxFlow = action.max() + range;
    this.stepHours = stepHours;
    this.unwrapper = new CounterUnwrapper(maxFlow);
  }

  /** Takes the counter's value. The latest counts, at the next {@link #advance}. */
  public void read(double value) {
    reading = value;
  }

  /**
   * Returns the amount delivered from one batch hour to the same or a later one.
   *
   * @param setpoint what the pump was set to in that time
   */
  public double advance(double from, double to, double setpoint) {
    estimator.expect(Math.max(0, setpoint));
    double assumed = (isBelieved() ? estimator.flow() : setpoint) * (to - from);
    double before = counted;
    filtered += assumed;
    sinceReading += assumed;
    if (!Double.isNaN(reading) && (to > from || !begun)) {
      correct(new CounterSample(to, reading));
      reading = Double.NaN;
      begun = true;
      sinceReading = 0;
    }
    counted = Math.max(counted, filtered);
    return isBelieved() ? counted - before : setpoint * (to - from);
  }

  private void correct(CounterSample sample) {
    double tolerance = LEAST_HOURS * range + TOLERANCE * noise.sd();
    double step = noise.step(UNKNOWN_STEP * range * stepHours);
    CounterUnwrapper.Verdict verdict =
        unwrapper.take(
            sample, sinceReading, Math.max(counted, filtered), tolerance, noise.resolution(), step);
    noise.add(sample);
    if (verdict == CounterUnwrapper.Verdict.REBASED) {
      filtered = unwrapper.total();
      estimator.restart();
    } else if (verdict == CounterUnwrapper.Verdict.CONTINUOUS && !unwrapper.isOffScale(stepHours)) {
      double total = unwrapper.total();

      estimator.add(new CounterSample(sample.hours(), total), tolerance + 1.5 * step);
      double band = BAND * noise.sd();
      filtered =
          Math.max(total - band, Math.min(total + band, filtered + GAIN * (total - filtered)));
    }
  }

  private boolean isBelieved() {
    return estimator.flow() <= maxFlow;
  }

  /** The flow, as steady as a setpoint unless the total shows otherwise. It may be implausible. */
  public double flow() {
    return unwrapper.runaway().orElse(estimator.flow());
  }
}
