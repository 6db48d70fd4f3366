package org.feedpilot.sandbox.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.simulation.SimulatedPlant;
import org.feedpilot.sandbox.simulation.Variation.AssayModel;

/**
 * A plant that follows a process file's kinetics. All its random values follow from the seed and
 * the hour, so two cultures with one seed differ only by how they are fed.
 */
public final class Culture implements SimulatedPlant {
  private static final int START = 0;
  private static final int PARAMETERS = 1;
  private static final int PROCESS = 2;
  private static final int SENSOR = 3;
  private static final int MEASUREMENT = 4;

  private final Bioprocess process;
  private final Grid grid;
  private final Kinetics kinetics;
  private final Variation variation;
  private final long seed;
  private final double[] inputs;
  private final double[][] states;
  private final double[][] fed;
  private final Analysers analysers;
  private double[] state;
  private double hours;

  public Culture(Bioprocess process, Variation variation, long seed) {
    this(process, variation, seed, variedStart(process, variation.start(), seed));
  }

  /** A batch from a start of the caller's choosing. */
  public Culture(Bioprocess process, Variation variation, long seed, double[] start) {
    this.process = process;
    this.grid = process.grid();
    if (process.kinetics().isEmpty()) {
      throw new InputException(
          "The process %s cannot be simulated without equations. Add a kinetics section to its file."
              .formatted(process.name()));
    }
    this.kinetics = process.kinetics().get();
    this.variation = variation;
    this.seed = seed;
    this.inputs = kinetics.inputs(process.idle());
    List<Parameter> parameters = kinetics.parameters();
    double[] z = Seeds.normals(Seeds.stream(seed, PARAMETERS), parameters.size());
    for (int p = 0; p < z.length; p++) {
      inputs[kinetics.parameterInput(p)] *=
          Math.exp(variation.parameters() * parameters.get(p).spread() * z[p]);
    }
    this.analysers = new Analysers(process, variation, Seeds.derive(seed, MEASUREMENT));
    this.state = start.clone();
    this.states = new double[grid.steps() + 1][];
    this.states[0] = state;
    this.fed = new double[grid.steps()][process.actions().size()];
  }

  private static double[] variedStart(Bioprocess process, double scale, long seed) {
    double[] start = process.start();
    double[] z = Seeds.normals(Seeds.stream(seed, START), start.length);
    Arrays.setAll(start, i -> start[i] * Math.exp(scale * process.states().get(i).spread() * z[i]));
    return start;
  }

  @Override
  public Bioprocess process() {
    return process;
  }

  public double hours() {
    return hours;
  }

  @Override
  public double sample() {
    return process
        .vessel()
        .filter(
            vessel ->
                IntStream.range(0, state.length).anyMatch(i -> i != vessel.volume() && isDue(i)))
        .map(Vessel::sample)
        .orElse(0.0);
  }

  @Override
  public void jump(Jump jump) {
    if (!jump.isEmpty(process)) {
      state = jump.apply(process, state, hours).state();
      for (int j = 0; j < jump.doses().length; j++) {
        fed[grid.stepAt(hours)][j] += process.actions().get(j).dose() ? jump.doses()[j] : 0;
      }
    }
  }

  /** Runs on to this hour, or to harvest, under constant actions. */
  @Override
  public void advance(double toHours, double[] actions) {
    double until = Math.min(toHours, grid.end());
    while (hours < until - Series.INSTANT) {
      int step = grid.stepAt(hours);
      double end = grid.time(step + 1);
      double next = until > end - Series.INSTANT ? end : until;
      for (int j = 0; j < actions.length; j++) {
        inputs[j] = process.acts(step, j) ? actions[j] : process.actions().get(j).idle();
        if (!process.actions().get(j).dose()) {
          fed[step][j] += inputs[j] * ((next - hours) / grid.duration(step));
        }
      }
      double[] z = Seeds.normals(Seeds.stream(seed, PROCESS, step), state.length);
      for (int i = 0; i < z.length; i++) {
        inputs[kinetics.driftInput(i)] = variation.process() * z[i] / grid.duration(step);
      }
      analysers.accumulate(state, inputs, hours, next);
      state = kinetics.advance(state, inputs, hours, next, Kinetics.FINE);
      states[step + 1] = state;
      hours = next;
    }
  }

  @Override
  public double[] truth() {
    return state.clone();
  }

  @Override
  public double[] read() {
    double[] readings = new double[state.length];
    int n = state.length;
    double[] z = Seeds.normals(Seeds.stream(seed, SENSOR, Math.round(hours * 1e6)), 2 * n);
    for (int i = 0; i < n; i++) {
      State variable = process.states().get(i);
      AssayModel assay = assay(i);
      double reading = state[i] * (1 + assay.relative() * z[i]) + assay.absolute() * z[n + i];
      readings[i] = isDue(i) ? Math.max(variable.floor(), reading) : Double.NaN;
    }
    return DoubleStream.concat(
            Arrays.stream(readings), Arrays.stream(analysers.read(state, inputs, hours)))
        .toArray();
  }

  private AssayModel assay(int state) {
    return variation.assay(process.states().get(state).name());
  }

  private boolean isDue(int state) {
    int point = grid.pointFrom(hours);
    return process.measures(point, state)
        && (point % assay(state).every() == 0 || point == grid.steps());
  }

  /**
   * Runs to harvest in open loop, under a batch's recorded actions. They are not clamped, and
   * change at their own times, off the grid too. The result holds each step's mean actions.
   */
  public SimulatedBatch replay(Batch recorded) {
    double[][] readings = new double[grid.steps() + 1][];
    for (int t = 0; t <= grid.steps(); t++) {
      while (hours < grid.time(t) - Series.INSTANT) {
        double next =
            recorded.actions().stream()
                .mapToDouble(it -> it.nextTime(hours))
                .reduce(grid.time(t), Math::min);
        double[] actions = recorded.actionsOver(hours, next);
        boolean onGrid = hours == grid.time(t - 1);
        jump(new Jump(onGrid ? sample() : 0, actions));
        advance(next, actions);
      }
      readings[t] = read();
    }
    return new SimulatedBatch(states, readings, recorded.actionsOn(grid), profit());
  }

  /** The reward, were the batch harvested now. */
  public double profit() {
    double[][] path = states.clone();
    Arrays.setAll(path, t -> path[t] == null ? state : path[t]);
    // The hours to come cost nothing.
    int steps = process.reward().hourlyCost() > 0 ? grid.pointFrom(hours) : fed.length;
    return process.reward().value(path, Arrays.copyOf(fed, steps));
  }
}
