package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.List;

/** One batch's probes. They apply sensor faults to the culture's noisy readings. */
final class SimulatedSensors {
  private final List<Fault> faults;
  private double[] readings;
  private double lastHours = Double.NEGATIVE_INFINITY;

  SimulatedSensors(int states, List<Fault> faults) {
    this.faults = faults;
    readings = new double[states];
    Arrays.fill(readings, Double.NaN);
  }

  double[] readings() {
    return readings;
  }

  void sample(double hours, double[] healthy) {
    double[] values = healthy.clone();
    for (Fault fault : faults) {
      // A fault shorter than the gap between samples still spoils the next one.
      if (fault.activeAt(hours) || (lastHours < fault.from() && fault.from() <= hours)) {
        int state = fault.variable();
        switch (fault.kind()) {
          case STUCK ->
              values[state] = Double.isNaN(readings[state]) ? values[state] : readings[state];
          case DRIFT -> values[state] += fault.size() * (hours - fault.from());
          case SPIKE -> values[state] += fault.size();
          case DEAD -> values[state] = Double.NaN;
          default -> {}
        }
      }
    }
    readings = values;
    lastHours = hours;
  }
}
