package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.DEAD_SENSOR;
import static org.feedpilot.agent.runtime.FaultKind.DRIFTING_SENSOR;
import static org.feedpilot.agent.runtime.FaultKind.GAUGE_HIGH;
import static org.feedpilot.agent.runtime.FaultKind.GAUGE_LOW;
import static org.feedpilot.agent.runtime.FaultKind.IMPOSSIBLE_ASSAY;
import static org.feedpilot.agent.runtime.FaultKind.SPIKING_SENSOR;
import static org.feedpilot.agent.runtime.FaultKind.STUCK_SENSOR;
import static org.feedpilot.agent.runtime.FaultKind.UNCERTAIN_SENSOR;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.process.Bioprocess;

/** The probes, the volume gauge and the laboratory. */
final class PlantSensors {
  static final double NOISE = 0.02;

  /** The latest, with NaN for a sensor that gives no good value. */
  double[] readings;

  private final ReactorSetup setup;
  private final FaultSchedule faults;
  private final SplittableRandom random;

  PlantSensors(ReactorSetup setup, FaultSchedule faults, SplittableRandom random) {
    this.setup = setup;
    this.faults = faults;
    this.random = random;
    this.readings = new double[setup.process().states().size()];
    Arrays.fill(readings, Double.NaN);
  }

  void report(TrueCulture culture, List<Signal> frame) {
    for (int s = 0; s < readings.length; s++) {
      double value = read(culture, s);
      if (affects(UNCERTAIN_SENSOR, s)) {
        frame.add(new Signal.Reading(name(s), 0, Quality.UNCERTAIN, Sampled.NOW));
      } else if (Double.isNaN(value)) {
        frame.add(new Signal.Reading(name(s), Double.NaN, Quality.BAD, Sampled.NOW));
      } else if (value == readings[s]) {
        frame.add(new Signal.Confirmed(name(s), value));
      } else {
        frame.add(Signal.Reading.of(name(s), value));
      }
      readings[s] = value;
      if (affects(IMPOSSIBLE_ASSAY, s) && random.nextBoolean()) {
        double wild = culture.state[s] * List.of(0.0, 0.01, 100.0, 1e300).get(random.nextInt(4));
        frame.add(
            new Signal.Reading(
                name(s), wild, Quality.GOOD, new Sampled.AtHours(culture.hours / 2)));
      }
    }
  }

  private double read(TrueCulture culture, int s) {
    Bioprocess process = setup.process();
    if (!process.measures(process.grid().pointFrom(culture.hours), s)
        || affects(DEAD_SENSOR, s)
        || affects(UNCERTAIN_SENSOR, s)) {
      return Double.NaN;
    }
    if (affects(STUCK_SENSOR, s)) {
      return readings[s];
    }
    double value = Math.max(0, culture.state[s] * TrueCulture.vary(NOISE, random));
    if (affects(SPIKING_SENSOR, s) && random.nextDouble() < 0.1) {
      value *= random.nextBoolean() ? 3 : 0.2;
    } else if (affects(DRIFTING_SENSOR, s)) {
      value *= 1 + 0.01 * faults.framesOf(DRIFTING_SENSOR);
    }
    if (s == setup.vessel().volume() && faults.has(GAUGE_LOW)) {
      // It steps down, or drifts down.
      double size = faults.size(GAUGE_LOW);
      value *= size < 0.6 ? size : Math.pow(0.97, faults.framesOf(GAUGE_LOW));
    } else if (s == setup.vessel().volume() && faults.has(GAUGE_HIGH)) {
      value *= 1.2 + 2 * faults.size(GAUGE_HIGH);
    }
    return value;
  }

  /** Whether this state's sensor is faulty now. */
  boolean isFaulty(int s) {
    return affects(DEAD_SENSOR, s)
        || affects(STUCK_SENSOR, s)
        || affects(SPIKING_SENSOR, s)
        || affects(DRIFTING_SENSOR, s)
        || affects(UNCERTAIN_SENSOR, s)
        || (s == setup.vessel().volume() && (faults.has(GAUGE_LOW) || faults.has(GAUGE_HIGH)));
  }

  private boolean affects(FaultKind kind, int s) {
    return faults.has(kind, s, readings.length);
  }

  private String name(int s) {
    return setup.process().states().get(s).name();
  }
}
