package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.sandbox.plant.Fault.Kind;
import org.feedpilot.sandbox.plant.PlantSnapshot.LinkState;
import org.feedpilot.sandbox.simulation.Culture;

/**
 * One batch, in batch hours. It advances from event to event: a sample, or a fault's start or end.
 * Between events only a new setpoint changes anything, so the culture is integrated no more often.
 */
final class RunningBatch {
  private final String id;
  private final long seed;
  private final Bioprocess process;
  private final PumpControl pumps;
  private final List<Fault> faults;
  private final Culture culture;

  private final NavigableSet<Double> samples = new TreeSet<>();
  private final NavigableSet<Double> events = new TreeSet<>();
  private double hours;
  private double[] readings;
  private double sampledAt = Double.NEGATIVE_INFINITY;

  RunningBatch(
      String id, long seed, PlantSettings settings, PumpControl pumps, List<Fault> faults) {
    this.id = id;
    this.seed = seed;
    this.pumps = pumps;
    this.faults = faults;
    process = settings.process();
    culture = new Culture(process, settings.variation(), seed);
    readings = new double[process.states().size()];
    Arrays.fill(readings, Double.NaN);

    Grid grid = process.grid();
    int perStep = settings.pace().samplesPerStep();
    for (int step = 0; step < grid.steps(); step++) {
      for (int part = 0; part < perStep; part++) {
        samples.add(grid.time(step) + grid.duration(step) * part / perStep);
      }
    }
    samples.add(grid.end());
    events.addAll(samples);
    faults.forEach(fault -> events.addAll(List.of(fault.from(), fault.until())));
    hours = grid.time(0);
    sample();
  }

  String id() {
    return id;
  }

  double hours() {
    return hours;
  }

  int step() {
    return process.grid().stepAt(hours);
  }

  boolean atDecision() {
    return !over() && hours == process.grid().time(step());
  }

  boolean over() {
    return phase() == BatchState.COMPLETE || phase() == BatchState.ABORTED;
  }

  BatchState phase() {
    if (hasFault(Kind.ABORT)) {
      return BatchState.ABORTED;
    } else if (hours >= process.grid().end()) {
      return BatchState.COMPLETE;
    }
    return hasFault(Kind.HOLD) ? BatchState.HELD : BatchState.RUNNING;
  }

  LinkState link() {
    if (!over() && hasFault(Kind.RESTART)) {
      return LinkState.RESTARTING;
    }
    return !over() && hasFault(Kind.LOST_LINK) ? LinkState.LOST : LinkState.UP;
  }

  private boolean hasFault(Kind kind) {
    return faults.stream().anyMatch(fault -> fault.kind() == kind && fault.activeAt(hours));
  }

  /** The same array until the next sample. */
  double[] readings() {
    return readings;
  }

  /** Reads the culture, and applies the sensors' faults. */
  private void sample() {
    double[] values = culture.read().clone();
    for (Fault fault : faults) {
      // A fault shorter than the gap between samples still spoils the next one.
      if (fault.activeAt(hours) || (sampledAt < fault.from() && fault.from() <= hours)) {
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
    sampledAt = hours;
  }

  double[] delivered() {
    if (phase() != BatchState.RUNNING) {
      return process.idle();
    }
    double[] flows = process.admissible(step(), pumps.setpoints(step()), null);
    for (Fault fault : faults) {
      if (fault.kind() == Kind.WEAK_PUMP && fault.activeAt(hours)) {
        flows[fault.variable()] *= fault.size();
      }
    }
    return flows;
  }

  /** Integrates the culture up to the present. Called before anything changes the pumps. */
  void integrate() {
    if (culture.hours() < hours) {
      culture.advance(hours, delivered());
    }
  }

  /** Advances to {@code target} or the next event, whichever is first. Returns true at an event. */
  boolean advance(double target) {
    double event = events.tailSet(hours, false).first();
    if (target < event) {
      hours = target;
      return false;
    }
    culture.advance(event, delivered());
    hours = event;
    if (samples.contains(event)) {
      sample();
    }
    return true;
  }

  Harvest harvest() {
    return new Harvest(id, seed, culture.truth(), culture.profit());
  }
}
