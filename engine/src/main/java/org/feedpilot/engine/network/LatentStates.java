package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.feedpilot.engine.numerics.GaussMarkovChain;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.process.State;

/**
 * The true states behind the readings, and the sensors' noise, as one chain now has them.
 * Regressing on these, rather than on the readings, keeps sensor noise from shrinking the slopes.
 */
public final class LatentStates {
  /** The process file's sensor noise weighs as much as this many readings. */
  private static final double SENSOR_FREEDOM = 4;

  private static final double LEAST_SENSOR_NOISE = 0.002;

  /** [variable][t][batch]: states, actions, and the shortfall that each step ends with. */
  final double[][][] value;

  private final GriddedBatches data;
  private final Censoring censoring;
  private final RandomVariates variates;
  private final int[] tracked;
  private final double[] sensorVariance; // relative
  private final double[][][] weight; // [state][t][batch]: a reading's precision at variance 1
  private final ContinuousSampler[] chiSquared;
  private final GaussMarkovChain chain;
  private final double[][] drawn;
  private final int[] place;

  LatentStates(GriddedBatches data, RandomVariates variates) {
    this.data = data;
    censoring = data.censoring;
    this.variates = variates;
    int n = data.n;
    tracked = IntStream.range(0, n).filter(data::tracks).toArray();
    place = IntStream.range(0, n).map(k -> Arrays.binarySearch(tracked, k)).toArray();
    value = new double[2 * n + data.m][][];
    Arrays.setAll(
        value,
        j ->
            j < n + data.m
                ? Arrays.stream(data.statistics(j).values)
                    .map(double[]::clone)
                    .toArray(double[][]::new)
                : new double[data.steps][data.batches]);
    sensorVariance = new double[n];
    Arrays.fill(sensorVariance, 0.01);
    weight = new double[n][data.steps + 1][data.batches];
    chiSquared = new ContinuousSampler[n];
    Arrays.setAll(chiSquared, k -> variates.chiSquared(SENSOR_FREEDOM + weigh(k)));
    chain = new GaussMarkovChain(data.steps + 1, tracked.length);
    drawn = new double[data.steps + 1][tracked.length];
  }

  /** The process file's sensor noise, kept above zero. */
  public static double expectedNoise(State state) {
    return Math.max(state.noise(), LEAST_SENSOR_NOISE);
  }

  /** Each sensor's standard deviation, as a share of the level. */
  double[] sensorNoise() {
    return Arrays.stream(sensorVariance).map(Math::sqrt).toArray();
  }

  /** Draws each batch's whole path given the equations, and then the sensors given the paths. */
  void draw(EquationSampler[] regressions) {
    double[] row = new double[tracked.length];
    for (int r = 0; r < data.batches; r++) {
      for (int t = 0; t <= data.steps; t++) {
        for (int k : tracked) {
          state(regressions[k], k, t, r, row);
        }
      }
      chain.draw(variates, drawn);
      for (int t = 0; t <= data.steps; t++) {
        for (int k : tracked) {
          value[k][t][r] = data.statistics(k).known[t] ? drawn[t][place[k]] : value[k][t][r];
        }
      }
    }
    for (int k : tracked) {
      drawSensor(k);
    }
  }

  /** Adds to the chain the reading and the equation of one state at one time. */
  private void state(EquationSampler regression, int k, int t, int r, double[] row) {
    VariableStatistics statistics = data.statistics(k);
    NodeEquation equation = regression.equation;
    if (!statistics.known[t] || censoring.censored(k, t, r)) {
      chain.near(
          t,
          place[k],
          statistics.values[t][r],
          100 / (statistics.resolution * statistics.resolution));
      return;
    }
    chain.near(t, place[k], statistics.values[t][r], weight[k][t][r] / sensorVariance[k]);
    double offset = equation.rise()[t];
    if (t == 0) {
      chain.near(0, place[k], offset, regression.precision(0, r));
      return;
    }
    Arrays.fill(row, 0);
    row[place[k]] = 1;
    int[] parents = equation.parents();
    for (int i = 0; i < parents.length; i++) {
      double slope = equation.slope()[i][t - 1];
      offset -= slope * regression.prior.centre[t - 1][i];
      if (parents[i] < data.n) {
        row[place[parents[i]]] += slope;
      } else {
        offset += slope * value[parents[i]][t - 1][r];
      }
    }
    chain.follows(t, place[k], row, offset, regression.precision(t, r));
  }

  private void drawSensor(int k) {
    double prior = expectedNoise(data.process.states().get(k));
    double squares = SENSOR_FREEDOM * prior * prior;
    double[][] readings = data.statistics(k).values;
    for (int t = 0; t <= data.steps; t++) {
      for (int r = 0; r < data.batches; r++) {
        double error = readings[t][r] - value[k][t][r];
        squares += weight[k][t][r] * error * error;
      }
    }
    sensorVariance[k] = squares / chiSquared[k].sample();
  }

  /** Sets the weights of a state's readings, and counts the readings. */
  private int weigh(int k) {
    VariableStatistics statistics = data.statistics(k);
    int count = 0;
    for (int t = 0; t <= data.steps; t++) {
      for (int r = 0; r < data.batches; r++) {
        if (data.sampled(k, t, r) && !censoring.censored(k, t, r)) {
          double level = statistics.level(t, r);
          weight[k][t][r] = 1 / (level * level + statistics.resolution * statistics.resolution);
          count++;
        }
      }
    }
    return count;
  }
}
