package org.feedpilot.engine.process;

/** What a plant may send readings of. */
public sealed interface Sensor permits State, Measurement {
  String name();

  String unit();

  /** False for a state that nothing reads. */
  boolean measured();
}
