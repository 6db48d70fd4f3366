package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.kinetics.Flow;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;

/**
 * The kinetics, with a linear network in front of them. A vector of coefficients c picks one plant.
 *
 * <p>Each input u of the kinetics has a level: the sum of c[q] times a feature, over its terms q.
 * An action or a parameter is multiplied by exp(level), and a state drifts by its level over the
 * whole batch. A term on the constant feature is plain calibration. Terms on the other features,
 * three cosines of time and the standardised states, are the remainder: what the equations miss.
 * Because the remainder bends rates and yields, it cannot make a concentration negative.
 */
final class Mechanism {
  static final int CONSTANT = 0;
  static final int FIRST_STATE = 4;

  /** A coefficient's place: the input that it moves, and the feature that it weighs. */
  record Term(int input, int feature) {}

  /** One step and its derivatives: by each state, by each action, and by each input's level. */
  record Step(
      double[] state,
      DMatrixRMaj byState,
      DMatrixRMaj byAction,
      DMatrixRMaj byLevel,
      double[] features) {}

  final Bioprocess process;
  final Ranges ranges;
  final List<Term> terms;
  private final Kinetics kinetics;
  private final int n;
  private final int m;
  private final int[] allInputs;
  private final int[] movingInputs;

  Mechanism(Bioprocess process, Ranges ranges, List<Term> terms) {
    this.process = process;
    this.ranges = ranges;
    this.terms = List.copyOf(terms);
    this.kinetics = process.kinetics().orElseThrow();
    this.n = process.states().size();
    this.m = process.actions().size();
    this.allInputs =
        IntStream.range(0, kinetics.parameterInput(kinetics.parameters().size())).toArray();
    this.movingInputs =
        IntStream.concat(
                IntStream.range(0, m),
                terms.stream().filter(term -> term.feature() >= FIRST_STATE).mapToInt(Term::input))
            .distinct()
            .toArray();
  }

  /** What a policy file calls each input. */
  static List<String> inputNames(Bioprocess process) {
    List<String> names = new ArrayList<>();
    process.actions().forEach(action -> names.add(action.name() + " delivery"));
    process.states().forEach(state -> names.add(state.name() + " drift"));
    process.kinetics().orElseThrow().parameters().forEach(parameter -> names.add(parameter.name()));
    return names;
  }

  /** What a policy file calls each feature. */
  static List<String> featureNames(Bioprocess process) {
    List<String> names = new ArrayList<>(List.of("1", "cos 1", "cos 2", "cos 3"));
    process.states().forEach(state -> names.add(state.name()));
    return names;
  }

  /** The next state alone. */
  double[] next(double[] c, double[] state, double[] actions, double from, double to) {
    double[] inputs = inputs(levels(c, features(state, from, to)), actions);
    return kinetics.advance(state, inputs, from, to, Kinetics.COARSE);
  }

  /** The next state with its derivatives. {@code byLevel} is whole only when {@code learning}. */
  Step step(
      double[] c, double[] state, double[] actions, double from, double to, boolean learning) {
    double[] features = features(state, from, to);
    double[] levels = levels(c, features);
    double[] inputs = inputs(levels, actions);
    int[] by = learning ? allInputs : movingInputs;
    Flow flow = kinetics.advance(state, inputs, from, to, Kinetics.COARSE, by);
    var byState = new DMatrixRMaj(n, n);
    var byAction = new DMatrixRMaj(n, m);
    var byLevel = new DMatrixRMaj(n, inputs.length);
    for (int i = 0; i < n; i++) {
      System.arraycopy(flow.sensitivity().data, i * (n + by.length), byState.data, i * n, n);
      for (int k = 0; k < by.length; k++) {
        int u = by[k];
        double byInput = flow.sensitivity().unsafe_get(i, n + k);
        byLevel.unsafe_set(i, u, byInput * (isDrift(u) ? 1 / process.grid().end() : inputs[u]));
        if (u < m) {
          byAction.unsafe_set(i, u, byInput * Math.exp(levels[u]));
        }
      }
    }
    for (int q = 0; q < terms.size(); q++) {
      Term term = terms.get(q);
      int j = term.feature() - FIRST_STATE;
      if (j >= 0) {
        double z = features[term.feature()];
        double slope = c[q] * (1 - z * z / 4) / ranges.sd()[j];
        for (int i = 0; i < n; i++) {
          byState.data[i * n + j] += byLevel.unsafe_get(i, term.input()) * slope;
        }
      }
    }
    return new Step(flow.state(), byState, byAction, byLevel, features);
  }

  /** Adds a step's own derivative by each coefficient to the first columns of {@code into}. */
  void addByCoefficient(Step step, DMatrixRMaj into) {
    for (int q = 0; q < terms.size(); q++) {
      Term term = terms.get(q);
      double feature = step.features()[term.feature()];
      for (int i = 0; i < n; i++) {
        into.data[i * into.numCols + q] += step.byLevel().unsafe_get(i, term.input()) * feature;
      }
    }
  }

  /** A state's feature levels off at two standard deviations: the remainder is not extrapolated. */
  private double[] features(double[] state, double from, double to) {
    double[] features = new double[FIRST_STATE + n];
    double phase = Math.PI * 0.5 * (from + to) / process.grid().end();
    for (int k = 0; k < FIRST_STATE; k++) {
      features[k] = Math.cos(k * phase);
    }
    for (int i = 0; i < n; i++) {
      // 2 tanh(z / 2)
      features[FIRST_STATE + i] =
          2 - 4 / (1 + Math.exp((state[i] - ranges.centre()[i]) / ranges.sd()[i]));
    }
    return features;
  }

  private double[] levels(double[] c, double[] features) {
    double[] levels = new double[allInputs.length];
    for (int q = 0; q < terms.size(); q++) {
      Term term = terms.get(q);
      levels[term.input()] += c[q] * features[term.feature()];
    }
    return levels;
  }

  private double[] inputs(double[] levels, double[] actions) {
    double[] inputs = kinetics.inputs(actions);
    Arrays.setAll(
        inputs,
        u -> isDrift(u) ? levels[u] / process.grid().end() : inputs[u] * Math.exp(levels[u]));
    return inputs;
  }

  private boolean isDrift(int input) {
    return input >= m && input < m + n;
  }
}
