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
  private final double[] start;

  /** Each input's derivative by its level. */
  private final double[] byLevel;

  private final double[] levels;
  private final int n;
  private final int m;

  InputLevels(Mechanism mechanism, double[] c, double[] start, double[] actions, double hours) {
    double end = mechanism.process.grid().end();
    this.mechanism = mechanism;
    this.c = c;
    this.start = start.clone();
    this.n = start.length;
    this.m = actions.length;
    this.features = RemainderFeatures.at(Math.min(1, hours / end), start, mechanism.scales);
    this.inputs = mechanism.kinetics.inputs(actions);
    this.byLevel = new double[inputs.length];
    this.levels = new double[mechanism.inputs.size()];
    for (int q = 0; q < mechanism.termInputs.length; q++) {
      levels[mechanism.termInputs[q]] += c[q] * features.values()[mechanism.termFeatures[q]];
    }
    for (int i = 0; i < n; i++) {
      levels[m + i] += levels[inputs.length + i] * uptake(i);
    }
    for (int u = 0; u < inputs.length; u++) {
      if (isDrift(u)) {
        inputs[u] = saturated(levels[u]) / end;
        byLevel[u] = saturatedSlope(levels[u]) / end;
      } else {
        double factor = mechanism.factor(u, levels[u]);
        byLevel[u] = inputs[u] * (mechanism.isCandidate[u] ? factor + 1 : factor);
        inputs[u] *= factor;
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
      slopes.byAction[j] = by[n + j] * Math.exp(levels[j]);
    }
    for (int u = 0; u < byLevel.length; u++) {
      slopes.byLevel[u] = by[n + u] * byLevel[u];
    }
    for (int i = 0; i < n; i++) {
      slopes.byLevel[byLevel.length + i] = slopes.byLevel[m + i] * uptake(i);
      slopes.byState[i] += slopes.byLevel[m + i] * levels[byLevel.length + i] * uptakeSlope(i);
    }
    double[] byFeature = new double[features.values().length];
    for (int q = 0; q < mechanism.termInputs.length; q++) {
      byFeature[mechanism.termFeatures[q]] += slopes.byLevel[mechanism.termInputs[q]] * c[q];
    }
    for (int f = RemainderFeatures.OF_TIME; f < byFeature.length; f++) {
      slopes.byState[RemainderFeatures.stateOf(f)] += byFeature[f] * features.slopes()[f];
    }
    return slopes;
  }

  /** The drift that one unit of uptake amounts to: cells take up no more when there is plenty. */
  private double uptake(int i) {
    return (1 + HALF_TAKEN) / (Math.abs(start[i]) / mechanism.scales.usual()[i] + HALF_TAKEN);
  }

  private double uptakeSlope(int i) {
    double slope = uptake(i) * uptake(i) / (1 + HALF_TAKEN) / mechanism.scales.usual()[i];
    return -Math.copySign(slope, start[i]);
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
