package org.feedpilot.agent.control;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Each sensor's present reading, and how long it has been lost. The measurements follow the states.
 *
 * <p>A sensor is expected once it has reported in this batch, so a state that only the lab measures
 * is never lost. The vessel's volume is expected from the start.
 */
final class SensorMonitor {
  /** A level persists if it is the median of so many readings, within this share of a step. */
  private static final int RECENT = 5;

  private static final double RECENT_STEPS = 0.25;

  private record TimedReading(double hours, double value) {}

  private final List<Deque<TimedReading>> recent = new ArrayList<>();
  private final Bioprocess process;
  private final double[] readings;
  private final double[] readAt;
  private final double[] lostAt;
  private double hours;

  /** The readings at the last valid batch time, which surely belong to this culture. */
  private final double[] dated;

  SensorMonitor(Bioprocess process) {
    this.process = process;
    this.readings = NamedVectors.unknown(process.sensorNames().size());
    this.readAt = readings.clone();
    this.lostAt = readings.clone();
    this.dated = readings.clone();
    process.sensorNames().forEach(name -> recent.add(new ArrayDeque<>(RECENT + 1)));
  }

  /** Takes a good value, unless a later one is known. */
  void update(int state, double value, double at) {
    if (!(at < readAt[state])) {
      Deque<TimedReading> samples = recent.get(state);
      samples.addFirst(new TimedReading(at, value));
      double oldest = at - RECENT_STEPS * process.grid().duration(process.grid().stepAt(at));
      while (samples.size() > RECENT || samples.getLast().hours < oldest) {
        samples.removeLast();
      }
      readings[state] = value;
      readAt[state] = at;
      lostAt[state] = Double.NaN;
    }
  }

  void fail(int state, double at) {
    readings[state] = Double.NaN;
    if (Double.isNaN(lostAt[state])) {
      lostAt[state] = at;
    }
  }

  /** Starts waiting for a sensor that has not reported yet. */
  void expect(int state, double from) {
    readAt[state] = from;
  }

  /** Loses each sensor that has been silent for too long. One outside its stage is excused. */
  void endFrame(double now, double staleHours, boolean validTime) {
    hours = now;
    int step = process.grid().stepAt(now);
    for (int s = 0; s < readings.length; s++) {
      if (now - readAt[s] > staleHours) {
        fail(s, readAt[s] + staleHours);
      }
      if (s < process.states().size()
          && !(process.measures(step, s) && process.measures(step + 1, s))) {
        lostAt[s] = Double.NaN;
        readAt[s] = Double.isNaN(readings[s]) ? Double.NaN : readAt[s];
      }
      dated[s] = validTime ? readings[s] : dated[s];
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
  double median(int state) {
    double[] sorted = Vectors.sorted(recent.get(state), TimedReading::value);
    return Double.isNaN(readings[state])
        ? Double.NaN
        : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** The states'. While the plant is {@code silent}, no reading is known. */
  double[] readings(boolean silent) {
    int n = process.states().size();
    return silent ? NamedVectors.unknown(n) : Arrays.copyOf(readings, n);
  }

  double[] measurements() {
    return Arrays.copyOfRange(readings, process.states().size(), readings.length);
  }

  double lastDated(int state) {
    return dated[state];
  }

  /** The readings as they would be after a frame. */
  double[] readingsAfter(List<Signal> frame) {
    double[] after = readings(false);
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading r && process.stateIndex(r.variable()) >= 0) {
        boolean good = r.quality() == Signal.Quality.GOOD;
        after[process.stateIndex(r.variable())] = good ? r.value() : Double.NaN;
      }
    }
    return after;
  }
}
