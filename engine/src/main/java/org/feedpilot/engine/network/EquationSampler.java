package org.feedpilot.engine.network;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.feedpilot.engine.numerics.GaussMarkovChain;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Vectors;

/**
 * One state's equation, as one chain now has it.
 *
 * <pre>slope[i][t] = unit[t][i] strength[i] profile[t][i]</pre>
 *
 * Strength and profile are standard normal before the data. The profile drifts slowly through a
 * stage, so each step learns from its neighbours, and the strength can switch a whole edge off. The
 * rise is a random walk with heavy tails: straight where the batches allow, but free to turn.
 */
final class EquationSampler {
  /** What is expected of a variance weighs as much as this many batches. */
  private static final double NOISE_FREEDOM = 6;

  private static final double RISE_FREEDOM = 2;

  /** The least shares of the prior's typical variances. Below them, chains all but stop. */
  private static final double LEAST_NOISE = 0.05;

  private static final double LEAST_RISE_CHANGE = 0.01;

  /** How far, in spreads, a rise may be from that of the batches' mean. */
  private static final double RISE = 0.5;

  /** The current draw, which the next one overwrites. */
  final NodeEquation equation;

  final EquationPrior prior;
  private final GriddedBatches data;
  private final VariableStatistics statistics;
  private final int state;
  private final int p;
  private final RandomVariates variates;
  private final double[][] weight; // [step][batch]
  private final double[] strength;
  private final double[][] profile; // the last entry of each step is its rise
  private final double[][][] products; // [step]: of the parents, 1 and the change, weighted
  private final double[][] columns;
  private final GaussMarkovChain chain;
  private final HierarchicalVariances noise;
  private final HierarchicalVariances riseChanges;
  private final ContinuousSampler startChiSquared;
  private double startPrecision;

  EquationSampler(GriddedBatches data, EquationPrior prior, int state, RandomVariates variates) {
    this.data = data;
    this.prior = prior;
    this.state = state;
    this.variates = variates;
    statistics = data.statistics(state);
    int steps = data.steps;
    p = prior.parents.length;
    equation = NodeEquation.blank(prior.parents, steps);
    equation.rise()[0] = statistics.mean[0];
    weight = new double[steps][data.batches];
    for (int t = 0; t < steps; t++) {
      for (int r = 0; r < data.batches; r++) {
        weight[t][r] = 1 / Network.noiseFactor(statistics.level(t, r), statistics.mean[t]);
      }
    }
    strength = new double[p + 1];
    Arrays.fill(strength, 1);
    profile = new double[steps][p + 1];
    products = new double[steps][p + 2][p + 2];
    columns = new double[p + 3][data.batches];
    chain = new GaussMarkovChain(steps, p + 1);
    noise =
        new HierarchicalVariances(prior.noise, NOISE_FREEDOM, LEAST_NOISE, data.batches, variates);
    riseChanges =
        new HierarchicalVariances(prior.riseChange, RISE_FREEDOM, LEAST_RISE_CHANGE, 1, variates);
    startChiSquared = variates.chiSquared(NOISE_FREEDOM + data.batches);
    startPrecision = 1 / (statistics.spread(0) * statistics.spread(0));
  }

  /** Of the noise in the step that ends at t, or of the start. */
  double precision(int t, int batch) {
    return t == 0 ? startPrecision : noise.precision[t - 1] * weight[t - 1][batch];
  }

  NodeEquation snapshot() {
    double[] sd = new double[data.steps + 1];
    for (int t = 0; t < sd.length; t++) {
      sd[t] =
          statistics.known[t] ? 1 / Math.sqrt(t == 0 ? startPrecision : noise.precision[t - 1]) : 0;
    }
    double[][] slope =
        Arrays.stream(equation.slope()).map(double[]::clone).toArray(double[][]::new);
    return new NodeEquation(prior.parents, slope, equation.rise().clone(), sd);
  }

  /** Draws the equation given the paths, and then this state's shortfalls given the equation. */
  void draw(double[][][] value) {
    for (int t = 0; t < data.steps; t++) {
      multiply(t, value);
    }
    drawProfiles();
    drawStrengths();
    drawVariances();
    if (statistics.known[0]) {
      drawStart(value[state][0]);
    }
    for (int t = 0; t < data.steps; t++) {
      equation.rise()[t + 1] = statistics.known[t + 1] ? profile[t][p] : 0;
      for (int i = 0; i < p; i++) {
        equation.slope()[i][t] = prior.unit[t][i] * strength[i] * profile[t][i];
      }
      drawShortfalls(t, value);
    }
  }

  private void multiply(int t, double[][][] value) {
    for (int i = 0; i < p; i++) {
      Arrays.fill(columns[i], -prior.unit[t][i] * prior.centre[t][i]);
      Vectors.add(columns[i], prior.unit[t][i], value[prior.parents[i]][t]);
    }
    Arrays.fill(columns[p], 1);
    Vectors.copy(columns[p + 1], value[state][t + 1]);
    Vectors.add(columns[p + 1], -1, value[state][t]);
    Vectors.add(columns[p + 1], -1, value[data.n + data.m + state][t]);
    double[] weighted = columns[p + 2];
    for (int i = 0; i < p + 2; i++) {
      Arrays.fill(weighted, 0);
      Vectors.add(weighted, weight[t], columns[i]);
      for (int j = 0; j <= i; j++) {
        products[t][i][j] = Vectors.dot(weighted, columns[j]);
        products[t][j][i] = products[t][i][j];
      }
    }
  }

  private void drawProfiles() {
    for (int t = 0; t < data.steps; t++) {
      chain.regress(t, products[t], strength, noise.precision[t]);
      double sd = RISE * statistics.spread(t + 1);
      chain.near(t, p, statistics.mean[t + 1] - statistics.mean[t], 1 / (sd * sd));
      double correlation = prior.correlation[t];
      for (int i = 0; i < p; i++) {
        if (correlation == 0) {
          chain.near(t, i, 0, 1);
        } else {
          chain.follows(t, i, correlation, 1 / (1 - correlation * correlation));
        }
      }
      if (correlation > 0) {
        chain.follows(t, p, 1, riseChanges.precision[t]);
      }
    }
    chain.draw(variates, profile);
  }

  private void drawStrengths() {
    for (int i = 0; i < p; i++) {
      double information = -strength[i];
      double precision = 1;
      for (int t = 0; t < data.steps; t++) {
        double factor = noise.precision[t] * profile[t][i];
        information += factor * withResidual(t, i);
        precision += factor * profile[t][i] * products[t][i][i];
      }
      strength[i] += variates.normal(information, precision);
    }
  }

  /** The weighted sum, over the batches, of a column times the residual. */
  private double withResidual(int t, int column) {
    double[] row = products[t][column];
    double sum = row[p + 1];
    for (int j = 0; j <= p; j++) {
      sum -= row[j] * strength[j] * profile[t][j];
    }
    return sum;
  }

  private void drawVariances() {
    double[] residuals = new double[data.steps];
    double[] changes = new double[data.steps];
    for (int t = 0; t < data.steps; t++) {
      residuals[t] = withResidual(t, p + 1);
      for (int i = 0; i <= p; i++) {
        residuals[t] -= strength[i] * profile[t][i] * withResidual(t, i);
      }
      double change = profile[t][p] - profile[Math.max(t - 1, 0)][p];
      changes[t] = change * change;
    }
    noise.draw(residuals);
    riseChanges.draw(changes);
  }

  private void drawStart(double[] starts) {
    double vague = 1 / (statistics.spread(0) * statistics.spread(0));
    double mean =
        variates.normal(
            vague * statistics.mean[0] + startPrecision * Vectors.sum(starts),
            vague + startPrecision * starts.length);
    double sd = data.process.states().get(state).spread() * statistics.mean[0];
    double squares = NOISE_FREEDOM * (sd * sd + 1e-4 / vague);
    for (double start : starts) {
      squares += (start - mean) * (start - mean);
    }
    equation.rise()[0] = mean;
    startPrecision = startChiSquared.sample() / squares;
  }

  /** What the culture would have left, had there been no floor, lies below what it did leave. */
  private void drawShortfalls(int t, double[][][] value) {
    for (int r = 0; r < data.batches; r++) {
      if (data.censoring.censored(state, t + 1, r)) {
        double expected = value[state][t][r] + equation.rise()[t + 1];
        for (int i = 0; i < p; i++) {
          expected += equation.slope()[i][t] * (value[prior.parents[i]][t][r] - prior.centre[t][i]);
        }
        double left = value[state][t + 1][r];
        value[data.n + data.m + state][t][r] =
            left - variates.below(expected, 1 / Math.sqrt(precision(t + 1, r)), left);
      }
    }
  }
}
