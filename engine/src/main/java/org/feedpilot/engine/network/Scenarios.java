package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Reward;

/** Batches that might happen: each posterior draw with a start, process noise and sensor noise. */
final class Scenarios {
  /** The part of a step's noise that is a trait of the batch, and so the same in every step. */
  private static final double TRAIT = 0.5;

  /** How much of a reading's error the filter leaves in its estimate. */
  private static final double UNFILTERED = 0.8;

  final Ensemble ensemble;
  private final GriddedBatches evidence;
  private final NetworkPosterior posterior;
  private final RandomVariates dice;
  private final double[][][] intercept;
  private final double[][][] noise;

  Scenarios(GriddedBatches evidence, NetworkPosterior posterior, RandomVariates dice) {
    this.evidence = evidence;
    this.posterior = posterior;
    this.dice = dice;
    List<Network> draws = posterior.draws();
    int[][] parents =
        draws.get(0).equations().stream().map(NodeEquation::parents).toArray(int[][]::new);
    ensemble = new Ensemble(parents, evidence.m, evidence.steps, draws.size(), evidence.process);
    intercept = new double[evidence.steps + 1][evidence.n][draws.size()];
    noise = new double[evidence.steps + 1][evidence.n][draws.size()];
    for (int lane = 0; lane < draws.size(); lane++) {
      for (int k = 0; k < evidence.n; k++) {
        load(lane, k, draws.get(lane).equations().get(k));
      }
    }
  }

  /** Runs every draw without noise. */
  void runQuietly(Law law) {
    for (int t = 0; t <= evidence.steps; t++) {
      for (int k = 0; k < evidence.n; k++) {
        Vectors.copy(ensemble.offset[t][k], intercept[t][k]);
        Arrays.fill(ensemble.misreading[Math.min(t, evidence.steps - 1)][k], 0);
      }
    }
    ensemble.forward(law);
  }

  /** Runs every draw with fresh noise, as loud as it is along the law's reference. */
  void run(Law law) {
    double[] trait = new double[ensemble.lanes()];
    double fresh = Math.sqrt(1 - TRAIT * TRAIT);
    for (int k = 0; k < evidence.n; k++) {
      VariableStatistics profile = evidence.statistics(k);
      Arrays.setAll(trait, lane -> TRAIT * dice.sample());
      for (int t = 0; t <= evidence.steps; t++) {
        Vectors.copy(ensemble.offset[t][k], intercept[t][k]);
        if (t == 0) {
          disturb(0, k, new double[trait.length], 1, 1);
        } else if (profile.known[t]) {
          double loudness = Network.noiseFactor(law.reference()[t - 1][k], profile.mean[t - 1]);
          disturb(t, k, trait, fresh, Math.sqrt(loudness));
        }
        if (t < evidence.steps && profile.sd[t] > 0) {
          misread(t, k, law.reference()[t][k]);
        }
      }
    }
    ensemble.forward(law);
  }

  /** Each lane's reward and its derivatives, on the paths that were last run. */
  Reward.Gradient[] rewards() {
    double[][] states = new double[evidence.steps + 1][evidence.n];
    double[][] actions = new double[evidence.steps][evidence.m];
    var rewards = new Reward.Gradient[ensemble.lanes()];
    for (int lane = 0; lane < rewards.length; lane++) {
      copy(lane, states, actions);
      rewards[lane] = evidence.process.reward().gradient(states, actions);
    }
    return rewards;
  }

  /** Copies one lane's path into tables by time. */
  void copy(int lane, double[][] states, double[][] actions) {
    for (int t = 0; t <= evidence.steps; t++) {
      double[][] path = ensemble.path[t];
      for (int k = 0; k < evidence.n; k++) {
        states[t][k] = path[k][lane];
      }
      for (int a = 0; t < evidence.steps && a < evidence.m; a++) {
        actions[t][a] = path[evidence.n + a][lane];
      }
    }
  }

  private void disturb(int t, int k, double[] trait, double fresh, double scale) {
    double[] offset = ensemble.offset[t][k];
    for (int lane = 0; lane < offset.length; lane++) {
      offset[lane] += scale * noise[t][k][lane] * (trait[lane] + fresh * dice.sample());
    }
  }

  private void misread(int t, int k, double level) {
    double resolution = evidence.statistics(k).resolution;
    double sd =
        UNFILTERED
            * posterior.sensorNoise()[k]
            * Math.sqrt(level * level + resolution * resolution);
    double[] misreading = ensemble.misreading[t][k];
    for (int lane = 0; lane < misreading.length; lane++) {
      misreading[lane] = sd * dice.sample();
    }
  }

  private void load(int lane, int k, NodeEquation equation) {
    int[] parents = equation.parents();
    for (int t = 0; t <= evidence.steps; t++) {
      intercept[t][k][lane] = equation.rise()[t];
      noise[t][k][lane] = equation.noise()[t];
      for (int i = 0; t > 0 && i < parents.length; i++) {
        double slope = equation.slope()[i][t - 1];
        ensemble.slope[t - 1][k][i][lane] = parents[i] == k ? slope + 1 : slope;
        if (parents[i] < evidence.n + evidence.m) {
          intercept[t][k][lane] -= slope * evidence.statistics(parents[i]).mean[t - 1];
        }
      }
    }
  }
}
