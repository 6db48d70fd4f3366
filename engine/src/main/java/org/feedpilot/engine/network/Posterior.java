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
@SuppressWarnings("ArrayRecordComponent")
record Posterior(List<Network> draws, double[] sensorNoise) {
  static final int CHAINS = 2;
  private static final int WARM_UP = 100;
  private static final int DRAWS = 64;
  private static final int THINNING = 3;

  static Posterior sample(Evidence evidence, long seed, Progress progress) {
    var exhaustion = new Exhaustion(evidence);
    List<Chain> chains =
        IntStream.range(0, CHAINS)
            .mapToObj(c -> new Chain(evidence, exhaustion, new Dice(Seeds.stream(seed, 0, c))))
            .toList();
    int legs = 8;
    chains.parallelStream().forEach(chain -> chain.sweep(WARM_UP));
    for (int leg = 1; leg <= legs; leg++) {
      chains.parallelStream().forEach(chain -> chain.collect(DRAWS / legs));
      progress.report("Sampling the network", leg, legs);
    }
    double[] noise = new double[evidence.n];
    chains.forEach(chain -> Lanes.add(noise, 1.0 / (CHAINS * DRAWS), chain.noise));
    return new Posterior(chains.stream().flatMap(chain -> chain.draws.stream()).toList(), noise);
  }

  /** One Markov chain, with its own random numbers. */
  static final class Chain {
    private final Evidence evidence;
    private final Paths paths;
    private final Regression[] regressions;
    private final List<Network> draws = new ArrayList<>();
    private final double[] noise;

    Chain(Evidence evidence, Exhaustion exhaustion, Dice dice) {
      this.evidence = evidence;
      paths = new Paths(evidence, exhaustion, dice);
      regressions = new Regression[evidence.n];
      Arrays.setAll(regressions, k -> new Regression(evidence, exhaustion, k, dice));
      noise = new double[evidence.n];
    }

    void sweep(int times) {
      for (int i = 0; i < times; i++) {
        for (Regression regression : regressions) {
          regression.draw(paths.value);
        }
        paths.draw(regressions);
      }
    }

    private void collect(int count) {
      for (int i = 0; i < count; i++) {
        sweep(THINNING);
        List<Equation> equations = Arrays.stream(regressions).map(Regression::snapshot).toList();
        draws.add(new Network(evidence.process, evidence.centre(), equations));
        Lanes.add(noise, 1, paths.sensorNoise());
      }
    }
  }
}
