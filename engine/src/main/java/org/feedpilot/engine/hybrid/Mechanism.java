package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.kinetics.Trace;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/**
 * The kinetics, with a linear network in front of them. A vector of coefficients c picks one plant.
 *
 * <p>Each input u of the kinetics has a level: the sum of c[q] times a feature, over its terms q.
 * An action or a parameter is multiplied by exp(level), and a state drifts by its level over the
 * whole batch. A term on the constant feature is plain calibration. Terms on the other {@link
 * Features} are the remainder: what the equations miss. Because the remainder bends rates and
 * yields, it cannot make a concentration negative.
 */
final class Mechanism {
  /**
   * At an unstable point a true derivative can be astronomical, and would overflow a covariance. A
   * Jacobian is cut off at this many of a state's sizes for one size of its cause.
   */
  private static final double STEEPEST = 300;

  /** A coefficient's place: the input that it moves, and the feature that it weighs. */
  record Term(int input, int feature) {}

  /** The derivatives of one quantity: by each state, each action, and each input's level. */
  record Slopes(double[] byState, double[] byAction, double[] byLevel) {}

  /** The derivatives of a step's states, a row for each. */
  record Jacobian(DMatrixRMaj byState, DMatrixRMaj byAction, DMatrixRMaj byCoefficient) {}

  final Bioprocess process;
  final Ranges ranges;
  final List<Term> terms;
  private final Kinetics kinetics;
  private final int n;
  private final int m;
  private final int[] termInputs;
  private final int[] termFeatures;

  Mechanism(Bioprocess process, Ranges ranges, List<Term> terms) {
    this.process = process;
    this.ranges = ranges;
    this.terms = List.copyOf(terms);
    this.kinetics = process.kinetics().orElseThrow();
    this.n = process.states().size();
    this.m = process.actions().size();
    this.termInputs = terms.stream().mapToInt(Term::input).toArray();
    this.termFeatures = terms.stream().mapToInt(Term::feature).toArray();
  }

  /** What a policy file calls each input. */
  static List<String> inputNames(Bioprocess process) {
    List<String> names = new ArrayList<>();
    process.actions().forEach(action -> names.add(action.name() + " delivery"));
    process.states().forEach(state -> names.add(state.name() + " drift"));
    process.kinetics().orElseThrow().parameters().forEach(parameter -> names.add(parameter.name()));
    return names;
  }

  /** What the process file says of each parameter and delivery that has a term, by that term. */
  SortedMap<Integer, Parameter> stated() {
    List<String> names = inputNames(process);
    SortedMap<Integer, Parameter> stated = new TreeMap<>();
    for (int q = 0; q < terms.size(); q++) {
      int u = termInputs[q];
      if (termFeatures[q] == Features.CONSTANT && !isDrift(u)) {
        stated.put(
            q,
            u < m
                ? new Parameter(names.get(u), "", 1, process.actions().get(u).delivery(), 0)
                : kinetics.parameters().get(u - kinetics.parameterInput(0)));
      }
    }
    return stated;
  }

  /** The plant with coefficients c, run from one hour to another. */
  Step step(double[] c, double[] state, double[] actions, double from, double to) {
    return new Step(c, state, actions, from, to);
  }

  /** One step. Its derivatives cost nothing until they are asked for. */
  final class Step {
    final double[] state;
    private final double[] c;
    private final Features features;
    private final double[] inputs;
    private final double[] levels;
    private final Trace trace;

    private Step(double[] c, double[] start, double[] actions, double from, double to) {
      this.c = c;
      this.features = Features.at(0.5 * (from + to) / process.grid().end(), start, ranges);
      this.inputs = kinetics.inputs(actions);
      this.levels = new double[inputs.length];
      for (int q = 0; q < termInputs.length; q++) {
        levels[termInputs[q]] += c[q] * features.values()[termFeatures[q]];
      }
      for (int u = 0; u < inputs.length; u++) {
        inputs[u] =
            isDrift(u) ? tamed(levels[u]) / process.grid().end() : inputs[u] * Math.exp(levels[u]);
      }
      this.trace = kinetics.trace(start, inputs, from, to, Kinetics.COARSE);
      this.state = trace.state();
    }

    /** The derivatives of the next states' weighted sum. */
    Slopes pullBack(double[] weights) {
      double[] by = trace.pullBack(weights);
      var slopes = new Slopes(Arrays.copyOf(by, n), new double[m], new double[inputs.length]);
      for (int j = 0; j < m; j++) {
        slopes.byAction[j] = by[n + j] * Math.exp(levels[j]);
      }
      for (int u = 0; u < inputs.length; u++) {
        slopes.byLevel[u] =
            by[n + u] * (isDrift(u) ? tamedSlope(levels[u]) / process.grid().end() : inputs[u]);
      }
      for (int q = 0; q < termInputs.length; q++) {
        int i = Features.stateOf(termFeatures[q]);
        if (i >= 0) {
          slopes.byState[i] +=
              slopes.byLevel[termInputs[q]] * c[q] * features.slopes()[termFeatures[q]];
        }
      }
      return slopes;
    }

    Jacobian jacobian() {
      var jacobian =
          new Jacobian(new DMatrixRMaj(n, n), new DMatrixRMaj(n, m), new DMatrixRMaj(n, c.length));
      for (int i = 0; i < n; i++) {
        double[] unit = new double[n];
        unit[i] = 1;
        Slopes row = pullBack(unit);
        double most = STEEPEST * ranges.size()[i];
        for (int k = 0; k < n; k++) {
          jacobian.byState.set(i, k, within(row.byState[k], most / ranges.size()[k]));
        }
        for (int j = 0; j < m; j++) {
          Action action = process.actions().get(j);
          jacobian.byAction.set(
              i, j, within(row.byAction[j], most / (action.max() - action.min())));
        }
        for (int q = 0; q < termInputs.length; q++) {
          jacobian.byCoefficient.set(
              i, q, within(row.byLevel[termInputs[q]], most) * features.values()[termFeatures[q]]);
        }
      }
      return jacobian;
    }

    /** The next states' derivatives by the coefficients, from those of the states before. */
    DMatrixRMaj carry(DMatrixRMaj sensitivity) {
      Jacobian jacobian = jacobian();
      DMatrixRMaj next = Matrices.product(jacobian.byState, sensitivity);
      CommonOps_DDRM.addEquals(next, jacobian.byCoefficient);
      return next;
    }
  }

  /** A state may decay at any rate, but a drift alone cannot multiply it more than e² times. */
  private static double tamed(double level) {
    return level / (1 + Math.max(0, level) / 2);
  }

  private static double tamedSlope(double level) {
    return Math.pow(1 + Math.max(0, level) / 2, -2);
  }

  private static double within(double slope, double most) {
    return Double.isNaN(slope) ? 0 : Math.max(-most, Math.min(most, slope));
  }

  private boolean isDrift(int input) {
    return input >= m && input < m + n;
  }
}
