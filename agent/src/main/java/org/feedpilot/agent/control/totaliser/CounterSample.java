package org.feedpilot.agent.control.totaliser;

/** A counter's value at a batch hour. */
record CounterSample(double hours, double value) {
  static final CounterSample NONE = new CounterSample(Double.NaN, Double.NaN);

  double slopeFrom(CounterSample earlier) {
    return (value - earlier.value) / (hours - earlier.hours);
  }
}
