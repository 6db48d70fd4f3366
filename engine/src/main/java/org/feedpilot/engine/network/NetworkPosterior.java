package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Convergence;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Draws of the network given noisy, incomplete readings, by Gibbs sampling: the equations given the
 * true paths, then the paths given the equations.
 *
 * @param draws the first chain's, then the second's
 * @param sensorNoise each state's relative standard deviation, averaged over the draws
 */
public record NetworkPosterior(
    List<Network> draws, double[] sensorNoise, NetworkModel model, double[] sizes)
    implements Posterior {
  /** The part of a step's noise that is a trait of the batch, and so the same in every step. */
  private static final double TRAIT = 0.5;

  static final int CHAINS = 2;
  private static final int WARM_UP = 100;
  private static final int DRAWS = 64;
  private static final int THINNING = 3;

  public static NetworkPosterior sample(GriddedBatches data, long seed, Progress progress) {

    List<Chain> chains =
        IntStream.range(0, CHAINS)
            .mapToObj(c -> new Chain(data, new RandomVariates(Seeds.stream(seed, 0, c))))
            .toList();
    int parts = 8;
    chains.parallelStream().forEach(chain -> chain.sweep(WARM_UP));
    for (int part = 1; part <= parts; part++) {
      chains.parallelStream().forEach(chain -> chain.collect(DRAWS / parts));
      progress.report("learning from the batches", part, parts);
    }
    double[] noise = new double[data.n];
    chains.forEach(chain -> Vectors.add(noise, 1.0 / (CHAINS * DRAWS), chain.noise));
    return of(data, chains.stream().flatMap(chain -> chain.draws.stream()).toList(), noise);
  }

  public static NetworkPosterior of(GriddedBatches data, List<Network> draws, double[] noise) {
    double[] sizes = IntStream.range(0, data.n).mapToDouble(data::size).toArray();
    return new NetworkPosterior(draws, noise, NetworkModel.of(data, draws, noise), sizes);
  }

  @Override
  public SampledPlant draw(int index, IntFunction<double[]> normals) {
    // An odd stride visits every draw, and a few consecutive indices reach both chains.
    Network network = draws.get(index * (DRAWS + 3) % draws.size());
    Bioprocess process = network.process();

    double[] start = normals.apply(sizes.length);
    for (int k = 0; k < start.length; k++) {
      NodeEquation equation = network.equations().get(k);
      start[k] =
          Math.max(
              process.states().get(k).floor(), equation.rise()[0] + equation.noise()[0] * start[k]);
    }
    double[] trait = normals.apply(start.length);
    return new SampledPlant() {
      @Override
      public double[] start() {
        return start;
      }

      @Override
      public DrawnStep withNoise(int t, double[] state, double[] actions, double[] z) {
        double[] noise = new double[z.length];
        for (int k = 0; k < z.length; k++) {
          double standard = TRAIT * trait[k] + Math.sqrt(1 - TRAIT * TRAIT) * z[k];
          noise[k] = standard * Math.sqrt(network.variance(t, k, state[k]));
        }
        NoisyStep step = (x, u) -> network.step(t, x, u, noise);
        return new DrawnStep(step, step.from(state, actions).state());
      }
    };
  }

  /** How well the chains agree on one law's gain over another; empty if there is none. */
  public Optional<Convergence> convergence(Law law, Law other) {
    double[] gains =
        draws.stream().mapToDouble(draw -> draw.reward(law) - draw.reward(other)).toArray();
    if (!Double.isFinite(Vectors.sum(gains)) || Arrays.stream(gains).distinct().count() == 1) {
      return Optional.empty();
    }
    return Optional.of(Convergence.of(DMatrixRMaj.wrap(CHAINS, DRAWS, gains).get2DData()));
  }

  /**
   * The squared ratio of mean to standard deviation of a variable's slope on a state, in a step.
   */
  public double signalToNoise(int step, int variable, int state) {
    double[] slopes = slopes(variable, state, slope -> slope[step]);
    double sd = Statistics.sd(slopes);
    return sd > 0 ? Math.pow(Statistics.mean(slopes) / sd, 2) : 0;
  }

  /** Whether, over the whole batch, a variable raises a state in at least 19 draws of 20. */
  public boolean raises(int variable, int state) {
    double[] totals = slopes(variable, state, Vectors::sum);
    return 20 * Arrays.stream(totals).filter(total -> total > 0).count() >= 19L * totals.length;
  }

  /** A figure of an edge's slopes in each draw; 0 where there is no such edge. */
  private double[] slopes(int variable, int state, ToDoubleFunction<double[]> figure) {
    int i = Arrays.binarySearch(draws.get(0).equations().get(state).parents(), variable);
    return draws.stream()
        .mapToDouble(
            draw -> i < 0 ? 0 : figure.applyAsDouble(draw.equations().get(state).slope()[i]))
        .toArray();
  }

  /** One Markov chain, with its own random numbers. */
  public static final class Chain {
    private final GriddedBatches data;
    private final LatentStates paths;
    private final EquationSampler[] regressions;
    private final List<Network> draws = new ArrayList<>();
    private final double[] noise;

    public Chain(GriddedBatches data, RandomVariates variates) {
      this.data = data;
      paths = new LatentStates(data, variates);
      regressions = new EquationSampler[data.n];
      Arrays.setAll(
          regressions, k -> new EquationSampler(data, new EquationPrior(data, k), k, variates));
      noise = new double[data.n];
    }

    public void sweep(int times) {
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
        List<NodeEquation> equations =
            Arrays.stream(regressions).map(EquationSampler::snapshot).toList();
        draws.add(new Network(data.process, data.centre(), equations));
        Vectors.add(noise, 1, paths.sensorNoise());
      }
    }
  }
}
