package org.feedpilot.agent.control;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Each sensor's present reading, and how long it has been lost.
 *
 * <p>A sensor is expected once it has been heard in this batch, so a state that only the lab
 * measures is never lost. The vessel's volume is expected from the start.
 */
final class SensorMonitor {
  /** A level persists if it is the median of so many readings, within this share of a step. */
  private static final int RECENT = 5;

  private static final double RECENT_STEPS = 0.25;

  private record Heard(double hours, double value) {}

  private final List<Deque<Heard>> recent = new ArrayList<>();
  private final Bioprocess process;
  private final double[] readings;
  private final double[] heardAt;
  private final double[] lostAt;
  private double hours;

  SensorMonitor(Bioprocess process) {
    this.process = process;
    this.readings = unknown(process.states().size());
    this.heardAt = readings.clone();
    this.lostAt = readings.clone();
    process.states().forEach(state -> recent.add(new ArrayDeque<>(RECENT + 1)));
  }

  static double[] unknown(int length) {
    double[] values = new double[length];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  /** Takes a good value, unless a later one is known. */
  void hear(int state, double value, double at) {
    if (!(at < heardAt[state])) {
      Deque<Heard> samples = recent.get(state);
      samples.addFirst(new Heard(at, value));
      double oldest = at - RECENT_STEPS * process.grid().duration(process.grid().stepAt(at));
      while (samples.size() > RECENT || samples.getLast().hours < oldest) {
        samples.removeLast();
      }
      readings[state] = value;
      heardAt[state] = at;
      lostAt[state] = Double.NaN;
    }
  }

  void fail(int state, double at) {
    readings[state] = Double.NaN;
    if (Double.isNaN(lostAt[state])) {
      lostAt[state] = at;
    }
  }

  /** Starts waiting for a sensor that has not been heard yet. */
  void expect(int state, double from) {
    heardAt[state] = from;
  }

  /** Loses each sensor that has been silent for too long. One outside its stage is excused. */
  void age(double now, double staleHours) {
    hours = now;
    int step = process.grid().stepAt(now);
    for (int s = 0; s < readings.length; s++) {
      if (now - heardAt[s] > staleHours) {
        fail(s, heardAt[s] + staleHours);
      }
      if (!process.measures(step, s) || !process.measures(step + 1, s)) {
        lostAt[s] = Double.NaN;
        heardAt[s] = Double.isNaN(readings[s]) ? Double.NaN : heardAt[s];
      }
    }
  }

  boolean lost(int state) {
    return !Double.isNaN(lostAt[state]);
  }

  /** Whether the estimate has stood in for a sensor for as long as it may. */
  boolean overdue(int state, ControllerSettings settings) {
    return hours - lostAt[state] >= settings.coastHours() && !settings.optional().contains(state);
  }

  double reading(int state) {
    return readings[state];
  }

  /** The median of the latest readings, which one spike among them does not move; or NaN. */
  double persistent(int state) {
    double[] sorted = recent.get(state).stream().mapToDouble(Heard::value).sorted().toArray();
    return Double.isNaN(readings[state])
        ? Double.NaN
        : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  double[] readings() {
    return readings.clone();
  }
}
