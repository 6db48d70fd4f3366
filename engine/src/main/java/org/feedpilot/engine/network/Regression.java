package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.feedpilot.engine.process.Grid;

/**
 * One state's equation in one chain, with the priors that let a few batches determine it.
 *
 * <pre>
 * slope[i][t] = unit[t][i] strength[i] course[t][i]
 * </pre>
 *
 * Strength and course are standard normal. The course drifts slowly through a stage, so every step
 * learns from all the others; the strength can switch a whole edge off. The steps' noise variances
 * share a scale in the same way.
 */
final class Regression {
  /** By how many spreads, over a whole stage, one spread of a parent may well move a state. */
  private static final double REACH = 3;

  /** The same for a shortfall, which acts at once. */
  private static final double SHORTFALL_REACH = 1;

  /** A course keeps a correlation of 1/e over this many stage lengths. */
  private static final double MEMORY = 2;

  /** The shared scale weighs as much as this many batches in each step's noise variance. */
  private static final double NOISE_FREEDOM = 6;

  /** The least noise variance over a stage, as a share of the variance across the batches. */
  private static final double QUIETEST = 0.03;

  /** The prior standard deviation of a rise, in spreads. */
  private static final double RISE = 0.5;

  /** The current draw, which the next one overwrites. */
  final Equation equation;

  /** [t][parent]. */
  final double[][] centre;

  private final Evidence evidence;
  private final Exhaustion exhaustion;
  private final Profile profile;
  private final int state;
  private final int p;
  private final Dice dice;
  private final double[][] unit;
  private final double[] memory;
  private final double[] pace; // [t]: the step's share of its stage
  private final double[][] weight; // [t][batch]
  private final double[] precision;
  private final double[] strength;
  private final double[][] course; // the last entry of each step is its rise
  private final double[][][] products; // [t]: of parents, 1 and the change, weighted
  private final double[][] columns;
  private final GaussianChain chain;
  private final ContinuousSampler stepChiSquared;
  private final ContinuousSampler scaleChiSquared;
  private double noiseScale = 1;

  Regression(Evidence evidence, Exhaustion exhaustion, int state, Dice dice) {
    this.evidence = evidence;
    this.exhaustion = exhaustion;
    this.state = state;
    this.dice = dice;
    profile = evidence.profile(state);
    int steps = evidence.steps;
    equation = Equation.blank(parents(), steps);
    equation.rise()[0] = profile.mean[0];
    p = equation.parents().length;
    centre = new double[steps][p];
    unit = new double[steps][p];
    memory = new double[steps];
    pace = new double[steps + 1];
    pace[0] = 1;
    int[][] stages = evidence.stages();
    for (int t = 0; t < steps; t = stages[t][1] + 1) {
      setPriors(t, stages[t][1]);
    }
    weight = new double[steps + 1][evidence.batches];
    precision = new double[steps + 1];
    for (int t = 0; t <= steps; t++) {
      int time = t;
      Arrays.setAll(weight[t], r -> time == 0 ? 1 : 1 / loudness(time - 1, r));
      precision[t] = 1 / typicalVariance(t);
    }
    strength = new double[p + 1];
    Arrays.fill(strength, 1);
    course = new double[steps][p + 1];
    products = new double[steps][p + 2][p + 2];
    columns = new double[p + 3][evidence.batches];
    chain = new GaussianChain(steps, p + 1);
    stepChiSquared = dice.chiSquared(NOISE_FREEDOM + evidence.batches);
    long known = IntStream.rangeClosed(1, steps).filter(t -> profile.known[t]).count();
    scaleChiSquared = dice.chiSquared(1 + NOISE_FREEDOM * known);
  }

  /** Of the noise in the step that ends at t, or of the start. */
  double precision(int t, int batch) {
    return precision[t] * weight[t][batch];
  }

  Equation snapshot() {
    return new Equation(
        equation.parents(),
        Arrays.stream(equation.slope()).map(double[]::clone).toArray(double[][]::new),
        equation.rise().clone(),
        equation.noise().clone());
  }

  /** Draws the equation given the paths, and then this state's shortfalls given the equation. */
  void draw(double[][][] value) {
    for (int t = 0; t < evidence.steps; t++) {
      multiply(t, value);
    }
    drawCourses();
    drawStrengths();
    drawNoise();
    drawStart(value[state][0]);
    for (int t = 0; t < evidence.steps; t++) {
      equation.rise()[t + 1] = profile.known[t + 1] ? course[t][p] : 0;
      for (int i = 0; i < p; i++) {
        equation.slope()[i][t] = unit[t][i] * strength[i] * course[t][i];
      }
      drawShortfalls(t, value);
    }
  }

  private void multiply(int t, double[][][] value) {
    for (int i = 0; i < p; i++) {
      Arrays.fill(columns[i], -unit[t][i] * centre[t][i]);
      Lanes.add(columns[i], unit[t][i], value[equation.parents()[i]][t]);
    }
    Arrays.fill(columns[p], 1);
    Lanes.copy(columns[p + 1], value[state][t + 1]);
    Lanes.add(columns[p + 1], -1, value[state][t]);
    Lanes.add(columns[p + 1], -1, value[evidence.n + evidence.m + state][t]);
    double[] weighted = columns[p + 2];
    for (int i = 0; i < p + 2; i++) {
      Arrays.fill(weighted, 0);
      Lanes.add(weighted, weight[t + 1], columns[i]);
      for (int j = 0; j <= i; j++) {
        products[t][i][j] = Lanes.dot(weighted, columns[j]);
        products[t][j][i] = products[t][i][j];
      }
    }
  }

  private void drawCourses() {
    for (int t = 0; t < evidence.steps; t++) {
      chain.regress(t, products[t], strength, precision[t + 1]);
      double sd = RISE * profile.spread(t + 1);
      chain.near(t, p, profile.mean[t + 1] - profile.mean[t], 1 / (sd * sd));
      for (int i = 0; i < p; i++) {
        if (memory[t] == 0) {
          chain.near(t, i, 0, 1);
        } else {
          chain.follows(t, i, memory[t], 1 / (1 - memory[t] * memory[t]));
        }
      }
    }
    chain.draw(dice, course);
  }

  private void drawStrengths() {
    for (int i = 0; i < p; i++) {
      double pull = -strength[i];
      double sharpness = 1;
      for (int t = 0; t < evidence.steps; t++) {
        double factor = precision[t + 1] * course[t][i];
        pull += factor * withResidual(t, i);
        sharpness += factor * course[t][i] * products[t][i][i];
      }
      strength[i] += dice.normal(pull, sharpness);
    }
  }

  /** The weighted sum, over the batches, of a column times the residual. */
  private double withResidual(int t, int column) {
    double[] row = products[t][column];
    double sum = row[p + 1];
    for (int j = 0; j <= p; j++) {
      sum -= row[j] * strength[j] * course[t][j];
    }
    return sum;
  }

  private void drawNoise() {
    double total = 1;
    for (int t = 0; t < evidence.steps; t++) {
      if (profile.known[t + 1]) {
        double squares = withResidual(t, p + 1);
        for (int i = 0; i <= p; i++) {
          squares -= strength[i] * course[t][i] * withResidual(t, i);
        }
        double prior = NOISE_FREEDOM * typicalVariance(t + 1);
        setPrecision(t + 1, stepChiSquared.sample() / (prior * noiseScale + Math.max(squares, 0)));
        total += prior * precision[t + 1];
      }
    }
    noiseScale = Math.max(QUIETEST, scaleChiSquared.sample() / total);
  }

  private void drawStart(double[] starts) {
    if (profile.known[0]) {
      double vague = 1 / (profile.spread(0) * profile.spread(0));
      double mean =
          dice.normal(
              vague * profile.mean[0] + precision[0] * Lanes.sum(starts),
              vague + precision[0] * starts.length);
      double sd = evidence.process.states().get(state).spread() * profile.mean[0];
      double squares =
          NOISE_FREEDOM * (sd * sd + 1e-4 / vague)
              + Arrays.stream(starts).map(x -> (x - mean) * (x - mean)).sum();
      equation.rise()[0] = mean;
      setPrecision(0, stepChiSquared.sample() / squares);
    }
  }

  /** What the culture would have left, had there been no floor, lies below what it did leave. */
  private void drawShortfalls(int t, double[][][] value) {
    for (int r = 0; r < evidence.batches; r++) {
      if (exhaustion.exhausted(state, t + 1, r)) {
        double expected = value[state][t][r] + equation.rise()[t + 1];
        for (int i = 0; i < p; i++) {
          expected += equation.slope()[i][t] * (value[equation.parents()[i]][t][r] - centre[t][i]);
        }
        double left = value[state][t + 1][r];
        value[evidence.n + evidence.m + state][t][r] =
            left - dice.below(expected, 1 / Math.sqrt(precision(t + 1, r)), left);
      }
    }
  }

  private void setPrecision(int t, double value) {
    precision[t] = value;
    equation.noise()[t] = 1 / Math.sqrt(value);
  }

  private double typicalVariance(int t) {
    double rise = t == 0 ? 0 : profile.mean[t] - profile.mean[t - 1];
    return pace[t] * (profile.spread(t) * profile.spread(t) + rise * rise);
  }

  private double loudness(int t, int batch) {
    return Network.loudness(profile.level(t, batch), profile.mean[t]);
  }

  /** The state's parents, and the shortfalls of those among them that ever ran out. */
  private int[] parents() {
    int[] direct = evidence.parents(state);
    IntStream shortfalls =
        Arrays.stream(direct)
            .filter(j -> j < evidence.n && j != state)
            .filter(
                j ->
                    IntStream.rangeClosed(0, evidence.steps)
                        .anyMatch(t -> exhaustion.matters(j, t)))
            .map(j -> evidence.n + evidence.m + j);
    return IntStream.concat(Arrays.stream(direct), shortfalls).toArray();
  }

  private void setPriors(int first, int last) {
    Grid grid = evidence.process.grid();
    double span = grid.time(last + 1) - grid.time(first);
    for (int t = first; t <= last; t++) {
      pace[t + 1] = grid.duration(t) / span;
      memory[t] = t == first ? 0 : StrictMath.exp(-pace[t + 1] / MEMORY);
    }
    double own = pooled(profile, first + 1, last + 1);
    for (int i = 0; i < p; i++) {
      int j = equation.parents()[i];
      boolean shortfall = j >= evidence.n + evidence.m;
      int source = shortfall ? j - evidence.n - evidence.m : j;
      Profile parent = evidence.profile(source);
      double ratio = own / pooled(parent, first, last);
      for (int t = first; t <= last && profile.known[t + 1]; t++) {
        centre[t][i] = shortfall ? 0 : parent.mean[t];
        if (shortfall ? exhaustion.matters(source, t + 1) : parent.sd[t] > 0) {
          unit[t][i] = ratio * (shortfall ? SHORTFALL_REACH : Math.min(1, REACH * pace[t + 1]));
        }
      }
    }
  }

  private static double pooled(Profile profile, int first, int last) {
    return Math.sqrt(
        IntStream.rangeClosed(first, last)
            .mapToDouble(t -> profile.spread(t) * profile.spread(t))
            .average()
            .orElseThrow());
  }
}
