package org.feedpilot.engine.published;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.network.BatchRewards;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.LatentStates;
import org.feedpilot.engine.network.Network;
import org.feedpilot.engine.network.NetworkModel;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.numerics.Convergence;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.process.State;

/**
 * The method of Zheng, Xie, Ryzhov and Xie, with its errata corrected. The nominal actions stay at
 * the batches' mean, and projected stochastic gradient ascent tunes the gains for the process's
 * nominal start. All of it works in standardised variables.
 */
public final class PublishedMethod {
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

  private final GriddedBatches data;
  private final UnrolledNetwork network;
  private final Law law;

  private PublishedMethod(GriddedBatches data, UnrolledNetwork network) {
    this.data = data;
    this.network = network;

    law = Law.openLoop(new double[data.steps][data.m], data.n);
  }

  public static Learned learn(
      Bioprocess process,
      List<Batch> batches,
      long seed,
      Published.Options options,
      Progress progress) {
    var data = new GriddedBatches(process, batches);
    var rewards = new BatchRewards(data);
    Reward.Gradient reward = rewards.usual;
    var network = new UnrolledNetwork(data, options.taylorPrior() ? new TaylorPrior(data) : null);
    List<GibbsSampler> chains =
        IntStream.range(0, CHAINS)
            .mapToObj(c -> new GibbsSampler(network.vertices, data.batches, Seeds.stream(seed, c)))
            .toList();
    List<double[]> draws =
        chains.parallelStream().flatMap(chain -> watch(chain, network).stream()).toList();
    progress.report("learning from the batches", 1, 1);

    var method = new PublishedMethod(data, network);
    List<Source> sources =
        options.pointEstimate()
            ? List.of(method.pointEstimate(draws, reward))
            : chains.stream().map(chain -> method.freshDraws(chain, reward)).toList();
    int rounds = method.ascend(sources, progress);

    List<String> notes = new ArrayList<>(data.notes());
    notes.addAll(convergence(draws).notes("in its worst parameter"));
    notes.add("Optimiser, gradient ascent: " + rounds + " of at most " + ROUNDS + " rounds.");
    if (process.states().stream().anyMatch(State::isLimited)) {
      notes.add("The published method does not plan for the operating limits on states.");
    }
    double[] noise = process.states().stream().mapToDouble(LatentStates::expectedNoise).toArray();
    List<Network> posterior =
        IntStream.range(0, WATCHED).mapToObj(i -> network.network(draws.get(i * CHAINS))).toList();
    return new Learned(
        method.inProcessUnits().rounded(6).admissible(process),
        NetworkModel.of(data, posterior, noise),
        List.copyOf(notes));
  }

  /** Adds one round's dJ/dgain, summed over some models. */
  private interface Source {
    void addGradient(double[][][] sum);
  }

  private Source freshDraws(GibbsSampler chain, Reward.Gradient reward) {
    LinearNetwork linear = linearNetwork(reward);
    double[] draw = new double[network.size()];
    return sum -> {
      for (int k = 0; k < DRAWS_A_CHAIN; k++) {
        chain.sweep();
        network.load(chain.copy(draw), linear);
        linear.addGradient(law.gain(), sum);
      }
    };
  }

  private Source pointEstimate(List<double[]> draws, Reward.Gradient reward) {
    double[] mean = new double[network.size()];
    draws.forEach(draw -> Vectors.add(mean, 1.0 / draws.size(), draw));
    LinearNetwork linear = linearNetwork(reward);
    network.load(mean, linear);
    return sum -> linear.addGradient(law.gain(), sum);
  }

  private double[] gradient(Source source) {
    double[][][] sum = new double[data.steps][data.m][data.n];
    source.addGradient(sum);
    return flat(sum);
  }

  /** A network whose reward is the process's, made linear about the mean batch. */
  private LinearNetwork linearNetwork(Reward.Gradient reward) {
    return LinearNetwork.blank(
        standardised(reward.byState(), 0), standardised(reward.byAction(), data.n));
  }

  private double[][] standardised(double[][] slopes, int first) {
    double[][] standardised = new double[slopes.length][slopes[0].length];
    for (int t = 0; t < slopes.length; t++) {
      for (int j = 0; j < slopes[t].length; j++) {
        standardised[t][j] = slopes[t][j] * data.statistics(first + j).spread(t);
      }
    }
    return standardised;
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
      for (double[] part : sources.parallelStream().map(this::gradient).toList()) {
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
      progress.report("optimising the feed", settled ? ROUNDS : round, ROUNDS);
    }
    return round;
  }

  private void move(double[] gradient, double step) {
    int at = 0;
    for (int t = 0; t < data.steps; t++) {
      for (int a = 0; a < data.m; a++) {
        double[] gain = law.gain()[t][a];
        for (int k = 0; k < data.n; k++, at++) {
          State.Bounds bounds = data.process.states().get(k).gainBounds().orElse(USUAL_BOUNDS);
          if (data.statistics(k).sd[t] > 0 && data.statistics(data.n + a).sd[t] > 0) {
            gain[k] =
                Math.max(bounds.low(), Math.min(bounds.high(), gain[k] + step * gradient[at]));
          }
        }
      }
    }
  }

  /** The gains, about the mean batch. */
  private Law inProcessUnits() {
    var raw =
        new Law(
            data.means(data.n, data.m),
            new double[data.steps][data.m][data.n],
            data.means(0, data.n));
    for (int t = 0; t < data.steps; t++) {
      for (int a = 0; a < data.m; a++) {
        double unit = data.statistics(data.n + a).spread(t);
        for (int k = 0; k < data.n; k++) {
          raw.gain()[t][a][k] = law.gain()[t][a][k] * unit / data.statistics(k).spread(t);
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
