package org.feedpilot.engine.model;

import org.feedpilot.engine.process.Measurement;

/** What a model expects one of the process's measurements to read. */
public interface MeasurementModel {
  /**
   * A reading without its error or, of a running total, its rate.
   *
   * @param value not a number where the equation has none
   * @param byBelief its derivative by each entry of the belief
   */
  record Expected(double value, double[] byBelief) {}

  Measurement measurement();

  MeasurementNoise noise();

  /** At this hour, under the actions that led up to it. */
  Expected at(double[] belief, double[] actions, double hours);
}
