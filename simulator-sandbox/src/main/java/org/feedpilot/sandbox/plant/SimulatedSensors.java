package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.List;

/**
 * One batch's probes: they turn the culture's noisy readings into what their faults let through.
 */
final class SimulatedSensors {
  private final List<Fault> faults;
  private double[] shown;
  private double lastHours = Double.NEGATIVE_INFINITY;

  SimulatedSensors(int states, List<Fault> faults) {
    this.faults = faults;
    shown = new double[states];
    Arrays.fill(shown, Double.NaN);
  }

  double[] shown() {
    return shown;
  }

  void sample(double hours, double[] healthy) {
    double[] values = healthy.clone();
    for (Fault fault : faults) {
      // A fault shorter than the gap between samples still spoils the next one.
      if (fault.activeAt(hours) || (lastHours < fault.from() && fault.from() <= hours)) {
        int state = fault.variable();
        switch (fault.kind()) {
          case STUCK -> values[state] = Double.isNaN(shown[state]) ? values[state] : shown[state];
          case DRIFT -> values[state] += fault.size() * (hours - fault.from());
          case SPIKE -> values[state] += fault.size();
          case DEAD -> values[state] = Double.NaN;
          default -> {}
        }
      }
    }
    shown = values;
    lastHours = hours;
  }
}
