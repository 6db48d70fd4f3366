package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.process.State;

/**
 * The method of Zheng, Xie, Ryzhov and Xie, with its errata mended. The nominal actions stay at the
 * batches' mean, and projected stochastic gradient ascent tunes the gains for the process's nominal
 * start. All of it works in standardised variables.
 */
public final class Published {
  /**
   * The method's variants.
   *
   * @param pointEstimate whether to ignore model risk, and train on the posterior mean alone
   * @param taylorPrior whether the linearised kinetics centre the prior, rather than zero
   */
  public record Options(boolean pointEstimate, boolean taylorPrior) {
    public static final Options DEFAULT = new Options(false, false);
  }

  private static final int CHAINS = 4;
  private static final int WARM_UP = 250;

  /** Each chain first gives so many draws, for the diagnostics and the stored model. */
  private static final int WATCHED = 100;

  private static final int THINNING = 8;
  private static final int DRAWS_A_CHAIN = 64;
  private static final int ROUNDS = 100;

  /** The first round moves the steepest gain so far. Steps then fall with the round's root. */
  private static final double FIRST_STEP = 0.1;

  /** The ascent stops once no gain has moved this far in PATIENCE rounds. */
  private static final double SETTLED = 0.01;

  private static final int PATIENCE = 10;
  private static final State.Bounds USUAL_BOUNDS = new State.Bounds(-0.1, 0.1);

  private final GriddedBatches evidence;
  private final UnrolledNetwork network;
  private final Law law;

  private Published(GriddedBatches evidence, UnrolledNetwork network) {
    this.evidence = evidence;
    this.network = network;
    int steps = evidence.steps;
    law =
        new Law(
            new double[steps][evidence.m],
            new double[steps][evidence.m][evidence.n],
            new double[steps + 1][evidence.n]);
  }

  public static Learned learn(
      Bioprocess process, List<Batch> batches, long seed, Options options, Progress progress) {
    var evidence = new GriddedBatches(process, batches);
    var practice = new BatchRewards(evidence);
    Reward.Gradient reward = practice.usual;
    var network = new UnrolledNetwork(evidence, options.taylorPrior ? new TaylorPrior(evidence) : null);
    List<GibbsSampler> chains =
        IntStream.range(0, CHAINS)
            .mapToObj(c -> new GibbsSampler(network.vertices, evidence.batches, Seeds.stream(seed, c)))
            .toList();
    List<double[]> draws =
        chains.parallelStream().flatMap(chain -> watch(chain, network).stream()).toList();
    progress.report("Sampling the network", 1, 1);

    var method = new Published(evidence, network);
    List<Source> sources =
        options.pointEstimate
            ? List.of(method.pointEstimate(draws, reward))
            : chains.stream().map(chain -> method.freshDraws(chain, reward)).toList();
    int rounds = method.ascend(sources, progress);

    List<String> notes = new ArrayList<>(evidence.notes());
    notes.add(convergence(draws).note("in its worst parameter"));
    notes.add("The ascent took " + rounds + " of at most " + ROUNDS + " rounds.");
    if (!Limit.all(evidence).isEmpty()) {
      notes.add("The published method does not plan for the operating limits on states.");
    }
    double[] noise = process.states().stream().mapToDouble(LatentStates::expectedNoise).toArray();
    List<Network> posterior =
        IntStream.range(0, WATCHED).mapToObj(i -> network.network(draws.get(i * CHAINS))).toList();
    return new Learned(
        practice.tidied(method.inProcessUnits(practice.law())),
        NetworkModel.of(evidence, posterior, noise),
        List.copyOf(notes));
  }

  /** Gives one round's dJ/dgain, summed over some models. */
  private interface Source {
    double[][][] gradient();
  }

  private Source freshDraws(GibbsSampler chain, Reward.Gradient reward) {
    Ensemble ensemble = ensemble(DRAWS_A_CHAIN, reward);
    double[] draw = new double[network.size()];
    return () -> {
      for (int lane = 0; lane < DRAWS_A_CHAIN; lane++) {
        chain.sweep();
        network.load(chain.copy(draw), ensemble, lane);
      }
      return gradient(ensemble);
    };
  }

  private Source pointEstimate(List<double[]> draws, Reward.Gradient reward) {
    double[] mean = new double[network.size()];
    draws.forEach(draw -> Vectors.add(mean, 1.0 / draws.size(), draw));
    Ensemble ensemble = ensemble(1, reward);
    network.load(mean, ensemble, 0);
    return () -> gradient(ensemble);
  }

  private double[][][] gradient(Ensemble ensemble) {
    ensemble.forward(law);
    return ensemble.backward(law).byGain();
  }

  /** An ensemble whose reward is the process's, made linear about the mean batch. */
  private Ensemble ensemble(int lanes, Reward.Gradient reward) {
    int n = evidence.n;
    var ensemble = new Ensemble(network.parents, evidence.m, evidence.steps, lanes, null);
    for (int t = 0; t <= evidence.steps; t++) {
      for (int j = 0; j < n + (t < evidence.steps ? evidence.m : 0); j++) {
        double worth = j < n ? reward.byState()[t][j] : reward.byAction()[t][j - n];
        Arrays.fill(ensemble.worth[t][j], worth * evidence.statistics(j).spread(t));
      }
    }
    return ensemble;
  }

  /** Runs gain = project(gain + step gradient), and returns the number of rounds. */
  private int ascend(List<Source> sources, Progress progress) {
    double steepest = 0;
    double[] before = flat(law.gain());
    int round = 0;
    boolean settled = false;
    while (!settled && round < ROUNDS) {
      round++;
      double[] gradient = new double[before.length];
      for (double[] part : sources.parallelStream().map(s -> flat(s.gradient())).toList()) {
        if (Double.isFinite(Vectors.sum(part))) {
          Vectors.add(gradient, 1, part);
        }
      }
      steepest = steepest > 0 ? steepest : largest(gradient);
      move(gradient, steepest > 0 ? FIRST_STEP / (steepest * Math.sqrt(round)) : 0);
      if (round % PATIENCE == 0) {
        Vectors.add(before, -1, flat(law.gain()));
        settled = largest(before) < SETTLED;
        before = flat(law.gain());
      }
      progress.report("Planning", settled ? ROUNDS : round, ROUNDS);
    }
    return round;
  }

  private void move(double[] gradient, double step) {
    int at = 0;
    for (int t = 0; t < evidence.steps; t++) {
      for (int a = 0; a < evidence.m; a++) {
        double[] gain = law.gain()[t][a];
        for (int k = 0; k < evidence.n; k++, at++) {
          State.Bounds bounds = evidence.process.states().get(k).gainBounds().orElse(USUAL_BOUNDS);
          if (evidence.statistics(k).sd[t] > 0 && evidence.statistics(evidence.n + a).sd[t] > 0) {
            gain[k] =
                Math.max(bounds.low(), Math.min(bounds.high(), gain[k] + step * gradient[at]));
          }
        }
      }
    }
  }

  /** Sets the gains of the given law. */
  private Law inProcessUnits(Law raw) {
    for (int t = 0; t < evidence.steps; t++) {
      for (int a = 0; a < evidence.m; a++) {
        double unit = evidence.statistics(evidence.n + a).spread(t);
        for (int k = 0; k < evidence.n; k++) {
          raw.gain()[t][a][k] = law.gain()[t][a][k] * unit / evidence.statistics(k).spread(t);
        }
      }
    }
    return raw;
  }

  private static List<double[]> watch(GibbsSampler chain, UnrolledNetwork network) {
    List<double[]> draws = new ArrayList<>();
    for (int sweep = 1 - WARM_UP; draws.size() < WATCHED; sweep++) {
      chain.sweep();
      if (sweep > 0 && sweep % THINNING == 0) {
        draws.add(chain.copy(new double[network.size()]));
      }
    }
    return draws;
  }

  private static Convergence convergence(List<double[]> draws) {
    var worst = new Convergence(1, draws.size());
    double[][] traces = new double[CHAINS][WATCHED];
    for (int parameter = 0; parameter < draws.get(0).length; parameter++) {
      for (int i = 0; i < draws.size(); i++) {
        traces[i / WATCHED][i % WATCHED] = draws.get(i)[parameter];
      }
      worst = worst.worst(Convergence.of(traces));
    }
    return worst;
  }

  private static double[] flat(double[][][] table) {
    return Arrays.stream(table).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElse(0);
  }
}
