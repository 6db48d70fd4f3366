package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;

/**
 * Draws of the network given noisy, incomplete readings, by Gibbs sampling: the equations given the
 * true paths, then the paths given the equations.
 *
 * @param draws the first chain's, then the second's
 * @param sensorNoise each state's relative standard deviation, averaged over the draws
 */
record NetworkPosterior(List<Network> draws, double[] sensorNoise) {
  static final int CHAINS = 2;
  private static final int WARM_UP = 100;
  private static final int DRAWS = 64;
  private static final int THINNING = 3;

  static NetworkPosterior sample(GriddedBatches evidence, long seed, Progress progress) {

    List<Chain> chains =
        IntStream.range(0, CHAINS)
            .mapToObj(c -> new Chain(evidence, new RandomVariates(Seeds.stream(seed, 0, c))))
            .toList();
    int legs = 8;
    chains.parallelStream().forEach(chain -> chain.sweep(WARM_UP));
    for (int leg = 1; leg <= legs; leg++) {
      chains.parallelStream().forEach(chain -> chain.collect(DRAWS / legs));
      progress.report("Sampling the network", leg, legs);
    }
    double[] noise = new double[evidence.n];
    chains.forEach(chain -> Vectors.add(noise, 1.0 / (CHAINS * DRAWS), chain.noise));
    return new NetworkPosterior(chains.stream().flatMap(chain -> chain.draws.stream()).toList(), noise);
  }

  /**
   * The largest squared ratio of mean to standard deviation among a variable's slopes in a step.
   */
  double signalToNoise(int step, int variable) {
    double clearest = 0;
    double[] slopes = new double[draws.size()];
    for (int k = 0; k < sensorNoise.length; k++) {
      int i = Arrays.binarySearch(draws.get(0).equations().get(k).parents(), variable);
      if (i >= 0) {
        for (int d = 0; d < slopes.length; d++) {
          slopes[d] = draws.get(d).equations().get(k).slope()[i][step];
        }
        double mean = Vectors.sum(slopes) / slopes.length;
        Vectors.add(slopes, -mean);
        double variance = Vectors.dot(slopes, slopes) / slopes.length;
        clearest = Math.max(clearest, variance > 0 ? mean * mean / variance : 0);
      }
    }
    return clearest;
  }

  /** One Markov chain, with its own random numbers. */
  static final class Chain {
    private final GriddedBatches evidence;
    private final LatentStates paths;
    private final EquationSampler[] regressions;
    private final List<Network> draws = new ArrayList<>();
    private final double[] noise;

    Chain(GriddedBatches evidence, RandomVariates dice) {
      this.evidence = evidence;
      paths = new LatentStates(evidence, dice);
      regressions = new EquationSampler[evidence.n];
      Arrays.setAll(regressions, k -> new EquationSampler(evidence, new EquationPrior(evidence, k), k, dice));
      noise = new double[evidence.n];
    }

    void sweep(int times) {
      for (int i = 0; i < times; i++) {
        for (EquationSampler regression : regressions) {
          regression.draw(paths.value);
        }
        paths.draw(regressions);
      }
    }

    private void collect(int count) {
      for (int i = 0; i < count; i++) {
        sweep(THINNING);
        List<NodeEquation> equations = Arrays.stream(regressions).map(EquationSampler::snapshot).toList();
        draws.add(new Network(evidence.process, evidence.centre(), equations));
        Vectors.add(noise, 1, paths.sensorNoise());
      }
    }
  }
}
