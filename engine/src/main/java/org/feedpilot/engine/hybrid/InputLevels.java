package org.feedpilot.engine.hybrid;

import java.util.Arrays;

/** The kinetics' inputs, as the coefficients set them at one state and hour. */
final class InputLevels {
  /** A state is taken up at half the full speed when it is at this share of its usual level. */
  private static final double HALF_TAKEN = 0.25;

  /** The derivatives of one quantity: by each state, each action, and each input's level. */
  record LevelSlopes(double[] byState, double[] byAction, double[] byLevel) {}

  final double[] inputs;
  final RemainderFeatures features;

  private final Mechanism mechanism;
  private final double[] c;

  /**
   * For each state, the drift that one unit of uptake amounts to, and its derivative by the state.
   */
  private final double[] uptake;

  private final double[] uptakeSlope;

  /** Each input's derivative by its level. */
  private final double[] byLevel;

  private final double[] levels;
  private final double[] deliveries;
  private final int n;
  private final int m;

  InputLevels(Mechanism mechanism, double[] c, double[] start, double[] actions, double hours) {
    double end = mechanism.process.grid().end();
    this.mechanism = mechanism;
    this.c = c;
    this.n = start.length;
    this.m = actions.length;
    this.features = RemainderFeatures.at(Math.min(1, hours / end), start, mechanism.scales);
    this.inputs = mechanism.kinetics.inputs(actions);
    this.byLevel = new double[inputs.length];
    this.levels = new double[mechanism.inputs.size()];
    this.uptake = new double[n];
    this.uptakeSlope = new double[n];
    this.deliveries = new double[m];
    sumTerms();
    addUptakes(start);
    setInputs(end);
  }

  private void sumTerms() {
    for (int u = 0; u < mechanism.termsByInput.length; u++) {
      levels[u] = sum(mechanism.termsByInput[u], mechanism.termFeatures, features.values());
    }
  }

  /** The sum over these terms of each one's coefficient times the value at its key. */
  private double sum(int[] terms, int[] keys, double[] values) {
    double sum = 0;
    for (int q : terms) {
      sum += c[q] * values[keys[q]];
    }
    return sum;
  }

  /** Cells take up no more when there is plenty. */
  private void addUptakes(double[] state) {
    for (int i = 0; i < n; i++) {
      double usual = mechanism.scales.usual()[i];
      uptake[i] = (1 + HALF_TAKEN) / (Math.abs(state[i]) / usual + HALF_TAKEN);
      uptakeSlope[i] = -Math.copySign(uptake[i] * uptake[i] / (1 + HALF_TAKEN) / usual, state[i]);
      levels[m + i] += levels[inputs.length + i] * uptake[i];
    }
  }

  private void setInputs(double end) {
    for (int u = 0; u < inputs.length; u++) {
      if (isDrift(u)) {
        inputs[u] = saturated(levels[u]) / end;
        byLevel[u] = saturatedSlope(levels[u]) / end;
      } else {
        double factor = mechanism.factor(u, levels[u]);
        byLevel[u] = inputs[u] * (mechanism.isCandidate[u] ? factor + 1 : factor);
        inputs[u] *= factor;
        if (u < m) {
          deliveries[u] = factor;
        }
      }
    }
  }

  double level(int input) {
    return levels[input];
  }

  /** A quantity's derivatives, from those by each state and then each of the kinetics' inputs. */
  LevelSlopes pullBack(double[] by) {
    var slopes = new LevelSlopes(Arrays.copyOf(by, n), new double[m], new double[levels.length]);
    for (int j = 0; j < m; j++) {
      slopes.byAction[j] = by[n + j] * deliveries[j];
    }
    for (int u = 0; u < byLevel.length; u++) {
      slopes.byLevel[u] = by[n + u] * byLevel[u];
    }
    for (int i = 0; i < n; i++) {
      slopes.byLevel[byLevel.length + i] = slopes.byLevel[m + i] * uptake[i];
      slopes.byState[i] += slopes.byLevel[m + i] * levels[byLevel.length + i] * uptakeSlope[i];
    }
    for (int f = RemainderFeatures.OF_TIME; f < mechanism.termsByFeature.length; f++) {
      double byFeature = sum(mechanism.termsByFeature[f], mechanism.termInputs, slopes.byLevel);
      slopes.byState[RemainderFeatures.stateOf(f)] += byFeature * features.slopes()[f];
    }
    return slopes;
  }

  /** Adds a quantity's derivatives by the coefficients, from those by the levels. */
  void addByCoefficient(double[] sum, double[] ofLevels) {
    int[] termInputs = mechanism.termInputs;
    int[] termFeatures = mechanism.termFeatures;
    double[] values = features.values();
    for (int q = 0; q < termInputs.length; q++) {
      sum[q] += ofLevels[termInputs[q]] * values[termFeatures[q]];
    }
  }

  private boolean isDrift(int input) {
    return input >= m && input < m + n;
  }

  /** A state may decay at any rate, but a drift alone cannot multiply it more than e² times. */
  private static double saturated(double level) {
    return level / (1 + Math.max(0, level) / 2);
  }

  private static double saturatedSlope(double level) {
    double damping = 1 + Math.max(0, level) / 2;
    return 1 / (damping * damping);
  }
}
