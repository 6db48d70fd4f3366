package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.sandbox.plant.Fault.Kind;
import org.feedpilot.sandbox.plant.PlantSnapshot.LinkState;
import org.feedpilot.sandbox.simulation.Culture;

/**
 * One batch, in batch hours. It advances from event to event: a reading, a dose's end, or a fault's
 * start or end. Between events only a new setpoint changes anything, so the culture is integrated
 * no more often.
 */
final class RunningBatch {
  private final String id;
  private final long seed;
  private final Bioprocess process;
  private final PumpControl pumps;
  private final List<Fault> faults;
  private final Culture culture;
  final DosedCulture dosed;

  private final NavigableSet<Double> samples = new TreeSet<>();
  private final NavigableSet<Double> events = new TreeSet<>();
  private double hours;
  private double[] readings;
  private double readAt = Double.NEGATIVE_INFINITY;
  private double sampledAt = Double.NEGATIVE_INFINITY;
  private double doseEndedAt = Double.NaN;

  /**
   * The recipe's doses wait for the step's next event, so that an agent can take them over first.
   */
  private boolean recipeDue;

  RunningBatch(
      String id, long seed, PlantSettings settings, PumpControl pumps, List<Fault> faults) {
    this.id = id;
    this.seed = seed;
    this.pumps = pumps;
    this.faults = faults;
    process = settings.process();
    culture = new Culture(process, settings.variation(), seed);
    dosed = new DosedCulture(culture);
    readings = new double[process.sensorNames().size()];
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

  boolean atDoseEnd() {
    return !over() && hours == doseEndedAt;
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

  /** The hour of the latest assays. */
  double sampledAt() {
    return sampledAt;
  }

  /** Reads the culture, and applies the sensors' faults. Assays are made only at decision times. */
  private void sample() {
    double[] values = culture.read().clone();
    for (Fault fault : faults) {
      // A fault shorter than the gap between samples still spoils the next one.
      int state = fault.variable();
      double since = process.isAssayed(state) ? sampledAt : readAt;
      if (fault.activeAt(hours) || (since < fault.from() && fault.from() <= hours)) {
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
    if (hours == process.grid().time(process.grid().pointAt(hours))) {
      sampledAt = hours;
      recipeDue = true;
      culture.jump(new Jump(over() ? 0 : culture.sample(), new double[process.actions().size()]));
    } else {
      Arrays.setAll(values, state -> process.isAssayed(state) ? readings[state] : values[state]);
    }
    readings = values;
    readAt = hours;
  }

  double[] delivered() {
    if (phase() != BatchState.RUNNING) {
      return process.idle();
    }
    double[] set = pumps.setpoints(step());
    double[] flows = process.admissible(step(), set, null);
    Arrays.setAll(
        flows, a -> process.actions().get(a).dose() && process.acts(step(), a) ? set[a] : flows[a]);
    for (Fault fault : faults) {
      if (fault.kind() == Kind.WEAK_PUMP && fault.activeAt(hours)) {
        flows[fault.variable()] *= fault.size();
      }
    }
    return flows;
  }

  /** Integrates the culture up to the present. Called before anything changes the pumps. */
  void integrate() {
    dosed.advance(hours, delivered());
  }

  /** Advances to {@code target} or the next event, whichever is first. Returns true at an event. */
  boolean advance(double target) {
    double[] flows = delivered();
    double doseEnd = Math.max(hours, dosed.nextEnd(flows));
    double event = Math.min(doseEnd, events.tailSet(hours, false).first());
    if (target < event) {
      hours = target;
      return false;
    }
    if (recipeDue && phase() == BatchState.RUNNING) {
      giveRecipeDoses();
    }
    dosed.advance(event, flows);
    hours = event;
    doseEndedAt = event == doseEnd ? event : doseEndedAt;
    if (samples.contains(event) && event > readAt) {
      sample();
    }
    return true;
  }

  private void giveRecipeDoses() {
    double[] recipe = process.admissible(step(), process.recipe(step()), null);
    Arrays.setAll(recipe, a -> pumps.followsRecipe(a) ? recipe[a] : 0);
    dosed.give(recipe);
    recipeDue = false;
  }

  Harvest harvest() {
    return new Harvest(id, seed, culture.truth(), culture.profit());
  }
}
