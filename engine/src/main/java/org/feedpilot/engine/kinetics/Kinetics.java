package org.feedpilot.engine.kinetics;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.series.Series;

/**
 * The compiled equations of a process. Threads may share them.
 *
 * <p>Their inputs are the actions, then a drift for each state, then the parameters, then a factor
 * on each named rate. A drift w adds w x to the state's derivative. Drifts carry noise and, with
 * the factors, what the equations miss.
 */
public final class Kinetics {
  /** A relative tolerance for simulating a plant. */
  public static final double FINE = 1e-5;

  /** A relative tolerance for learning. The error it leaves is far below a sensor's noise. */
  public static final double COARSE = 1e-3;

  /** A relative tolerance for planning, and for large equations that are themselves rough. */
  public static final double ROUGH = 1e-2;

  private final KernelLayout slots;
  private final Variables variables;
  private final List<Parameter> parameters;
  private final List<Rate> rates;
  private final List<TabulatedInput> tables;
  private final List<Equations> stages;
  private final Map<String, MeasurementEquation> measurements;
  private final double remainder;
  private final double[] nominalInputs;
  private final boolean atMidpoint;

  Kinetics(
      KernelLayout slots,
      List<Parameter> parameters,
      List<Rate> rates,
      List<TabulatedInput> tables,
      List<Equations> stages,
      Map<String, MeasurementEquation> measurements,
      double remainder,
      boolean atMidpoint) {
    this.slots = slots;
    this.variables = slots.variables();
    this.parameters = List.copyOf(parameters);
    this.rates = List.copyOf(rates);
    this.tables = List.copyOf(tables);
    this.stages = List.copyOf(stages);
    this.measurements = Map.copyOf(measurements);
    this.remainder = remainder;
    this.atMidpoint = atMidpoint;
    this.nominalInputs = new double[rateInput(rates.size())];
    Arrays.fill(nominalInputs, rateInput(0), nominalInputs.length, 1);
    for (int p = 0; p < parameters.size(); p++) {
      nominalInputs[parameterInput(p)] = parameters.get(p).value();
    }
  }

  /** The same equations with other values of some tabulated inputs, by name. */
  public Kinetics under(Map<String, Series> own) {
    List<TabulatedInput> changed =
        tables.stream()
            .map(
                it ->
                    new TabulatedInput(
                        it.name(), own.getOrDefault(it.name(), it.series()), it.interpolated()))
            .toList();
    return new Kinetics(
        slots, parameters, rates, changed, stages, measurements, remainder, atMidpoint);
  }

  /**
   * The same equations and steps, with the {@link MidpointAdjoint}'s derivatives in place of exact
   * ones.
   */
  public Kinetics withMidpointAdjoint() {
    return new Kinetics(slots, parameters, rates, tables, stages, measurements, remainder, true);
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  public List<Rate> rates() {
    return rates;
  }

  /** A prior for how much the equations miss, as a share. 0 says that they are exact. */
  public double remainder() {
    return remainder;
  }

  /** Where a state's drift stands among the inputs. */
  public int driftInput(int state) {
    return variables.actions().size() + state;
  }

  /** Where a parameter stands among the inputs. */
  public int parameterInput(int parameter) {
    return driftInput(variables.states().size()) + parameter;
  }

  /** Where the factor on a rate stands among the inputs. */
  public int rateInput(int rate) {
    return parameterInput(parameters.size()) + rate;
  }

  /** The inputs for these actions, with no drift and the file's own parameters and rates. */
  public double[] inputs(double[] actions) {
    double[] inputs = nominalInputs.clone();
    System.arraycopy(actions, 0, inputs, 0, actions.length);
    return inputs;
  }

  /**
   * The state at {@code to}, under constant inputs. Equations that diverge raise a {@link
   * org.feedpilot.engine.document.DivergenceException} that points to the one at fault.
   */
  public double[] advance(
      double[] state, double[] inputs, double from, double to, double tolerance) {
    return trace(state, inputs, from, to, tolerance).state();
  }

  /** The same, with its sensitivity to the state and to the inputs at the indices {@code by}. */
  public Flow advance(
      double[] state, double[] inputs, double from, double to, double tolerance, int[] by) {
    Trace trace = trace(state, inputs, from, to, tolerance);
    int n = state.length;
    var sensitivity = new DMatrixRMaj(n, n + by.length);
    double[][] rows = trace.pullBack(Matrices.identity(n));
    for (int i = 0; i < n; i++) {
      for (int c = 0; c < sensitivity.numCols; c++) {
        sensitivity.set(i, c, rows[i][c < n ? c : n + by[c - n]]);
      }
    }
    return new Flow(trace.state(), sensitivity);
  }

  /** The same, as a record of the integrator's steps that derivatives can be taken through. */
  public Trace trace(double[] state, double[] inputs, double from, double to, double tolerance) {
    var trace = new Trace(slots, state, withFactors(inputs));
    double now = from;
    for (Equations stage : stages) {
      // A single culture's equations go on past the harvest, for a batch that ran longer.
      double until = stages.size() == 1 && !stage.discrete ? to : Math.min(to, stage.end);
      while (now < until - Series.INSTANT) {
        double next = until;
        for (int k = 0; k < tables.size(); k++) {
          next = Math.min(next, tables.get(k).line(now, trace.point, slots.table(k)));
        }
        if (!stage.discrete || next >= stage.end - Series.INSTANT) {
          trace.integrate(stage, now, next, tolerance, atMidpoint && !stage.discrete);
        }
        now = next;
      }
    }
    return trace;
  }

  /** The value of each named rate at one moment. */
  public double[] rates(double[] state, double[] inputs, double hours) {
    return Arrays.copyOf(stages.get(0).written(point(state, inputs, hours)), rates.size());
  }

  /** Whether this measurement has an equation. */
  public boolean explains(String measurement) {
    return measurements.containsKey(measurement);
  }

  /** A measurement's equation at one moment. A tabulated input that changes then has not yet. */
  public MeasurementEquation.Value measure(
      String measurement, double[] state, double[] inputs, double hours) {
    return requireNonNull(measurements.get(measurement))
        .at(point(state, inputs, Math.max(0, hours - 2 * Series.INSTANT)));
  }

  private double[] point(double[] state, double[] inputs, double hours) {
    double[] point = new Trace(slots, state, withFactors(inputs)).point;
    point[slots.clock()] = hours;
    for (int k = 0; k < tables.size(); k++) {
      tables.get(k).line(hours, point, slots.table(k));
    }
    return point;
  }

  /** A caller may leave out the factors on the rates. */
  private double[] withFactors(double[] inputs) {
    if (inputs.length != rateInput(0)) {
      return inputs;
    }
    double[] whole = Arrays.copyOf(inputs, rateInput(rates.size()));
    Arrays.fill(whole, inputs.length, whole.length, 1);
    return whole;
  }
}
