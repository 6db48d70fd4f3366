package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Projected Adam on one law. A nominal action moves in shares of its range, and a gain in shares of
 * that range for each standard deviation of the state's estimate.
 */
final class Ascent {
  private static final double MOMENTUM = 0.9;
  private static final double MEMORY = 0.95;

  /** Gains move more slowly than the nominal, as several of them push on each action. */
  private static final double GAIN_RATE = 0.15;

  /**
   * One standard deviation of a state never moves an action by more than this share of its range.
   */
  private static final double STRONGEST = 0.25;

  private static final double FOLLOWING = 0.2;

  /** Small charges, as shares of the reward, that choose the calmest among near-equal laws. */
  private static final double ROUGHNESS = 0.02;

  private static final double NERVOUSNESS = 0.1;
  private static final double OVERHANG = 0.1;

  private static final double LEAST_SD = 0.02;

  private static final double RUNAWAY = 4;

  /** One batch on a knife's edge may pull this many times as hard as the median one, at most. */
  private static final double LOUDEST = 30;

  private static final double ABSURD = 1e12;

  /** The worst tenth is judged among this many of the latest batches. */
  private static final int REMEMBERED = 200;

  private final Mechanism mechanism;
  private final Bioprocess process;
  private final double caution;
  private final List<Limit> limits;
  private final Law law;
  private final int steps;
  private final int n;
  private final int m;
  private final double[][] sd;
  private final double[] size;

  /** Adam's two moments, by step, action and then state; the nominal comes after the states. */
  private final double[][][] first;

  private final double[][][] second;
  private final List<Double> recent = new ArrayList<>();
  private double rewardSize = 1;
  private double firstWeight;
  private double secondWeight;

  /** Climbs from this law, and changes it in place. */
  Ascent(Mechanism mechanism, Law law, double caution) {
    this.mechanism = mechanism;
    this.process = mechanism.process;
    this.caution = caution;
    this.limits = Limit.all(mechanism);
    this.steps = law.nominal().length;
    this.n = process.states().size();
    this.m = process.actions().size();
    this.law = law;
    this.sd = new double[steps + 1][n];
    this.size = new double[n];
    this.first = new double[steps][m][n + 1];
    this.second = new double[steps][m][n + 1];
  }

  /** A new climb from this one's law, moved so many steps later. */
  Ascent shifted(int by) {
    var moved = new Law(new double[steps][m], new double[steps][m][], new double[steps + 1][]);
    for (int t = 0; t < steps; t++) {
      int from = Math.max(0, Math.min(steps - 1, t - by));
      moved.reference()[t] = law.reference()[from].clone();
      for (int j = 0; j < m; j++) {
        boolean moves = process.acts(from, j) && process.acts(t, j);
        moved.nominal()[t][j] = law.nominal()[moves ? from : t][j];
        moved.gain()[t][j] = moves ? law.gain()[from][j].clone() : new double[n];
      }
    }
    moved.reference()[steps] = law.reference()[steps].clone();
    return new Ascent(mechanism, moved, caution);
  }

  /** The law as it stands. Later rounds change it in place. */
  Law law() {
    return law;
  }

  /**
   * Plays the law on each scenario. A draw from the tails that runs away, as when a vessel dries
   * out and its titer soars, is left out: a search would chase it.
   */
  List<Rollout> play(List<Scenario> scenarios) {
    return play(scenarios, false);
  }

  private List<Rollout> play(List<Scenario> scenarios, boolean learning) {
    List<Rollout> rollouts =
        Attempts.most(
            scenarios.size(), k -> new Rollout(mechanism, scenarios.get(k), law, learning));
    double usual =
        rollouts.stream().mapToDouble(r -> r.reach).sorted().toArray()[rollouts.size() / 2];
    return rollouts.stream().filter(r -> r.reach <= RUNAWAY * Math.max(1, usual)).toList();
  }

  /** Moves the reference to these batches' mean, and leaves what the law does unchanged. */
  void recentre(List<Rollout> rollouts) {
    follow(rollouts, 1);
  }

  /** Moves the reference, and the scales, this share of the way to those of these batches. */
  private void follow(List<Rollout> rollouts, double share) {
    rewardSize += share * (mean(rollouts, r -> Math.abs(r.reward.value())) + 1e-300 - rewardSize);
    Arrays.fill(size, 1e-300);
    for (int t = 0; t <= steps; t++) {
      double[] before = law.reference()[t];
      double[] centre = before.clone();
      double[] squares = new double[n];
      for (Rollout rollout : rollouts) {
        for (int i = 0; i < n; i++) {
          centre[i] += share * (rollout.estimates[t][i] - before[i]) / rollouts.size();
        }
      }
      for (Rollout rollout : rollouts) {
        for (int i = 0; i < n; i++) {
          squares[i] += Math.pow(rollout.estimates[t][i] - centre[i], 2) / rollouts.size();
        }
      }
      for (int i = 0; i < n; i++) {
        sd[t][i] = Math.sqrt((1 - share) * sd[t][i] * sd[t][i] + share * squares[i]);
        size[i] = Math.max(size[i], Math.abs(centre[i]));
      }
      if (t < steps) {
        law.nominal()[t] = law.act(t, centre);
      }
      law.reference()[t] = centre;
    }
  }

  /** One step uphill on these scenarios. */
  void round(List<Scenario> scenarios, double rate) {
    List<Rollout> rollouts = play(scenarios, true);
    rollouts.forEach(rollout -> recent.add(rollout.reward.value()));
    recent.subList(0, Math.max(0, recent.size() - REMEMBERED)).clear();
    double worstTenth =
        caution == 0 ? 0 : recent.stream().sorted().toList().get(recent.size() / 10);
    double[][][] gradient = new double[steps][m][n + 1];
    List<double[][]> worths =
        rollouts.parallelStream()
            .map(r -> worth(r, 1 - caution + (r.reward.value() <= worstTenth ? 10 * caution : 0)))
            .toList();
    double[] pulls = worths.stream().mapToDouble(this::pull).toArray();
    double strongest = LOUDEST * Arrays.stream(pulls).sorted().toArray()[pulls.length / 2];
    for (int k = 0; k < rollouts.size(); k++) {
      Rollout rollout = rollouts.get(k);
      double[][] q = worths.get(k);
      double weight =
          (pulls[k] > strongest ? strongest / pulls[k] : 1) / rewardSize / rollouts.size();
      for (int t = 0; t < steps && pulls[k] / rewardSize < ABSURD; t++) {
        for (int j = 0; j < m; j++) {
          double share = weight * q[t][j] * range(j);
          gradient[t][j][n] += share;
          for (int i = 0; i < n; i++) {
            gradient[t][j][i] +=
                share * (rollout.estimates[t][i] - law.reference()[t][i]) * perSd(t, i);
          }
        }
      }
    }
    limits.forEach(limit -> limit.reprice(rollouts));
    follow(rollouts, FOLLOWING);
    move(gradient, rate);
  }

  private double pull(double[][] q) {
    double pull = 0;
    for (double[] row : q) {
      for (int j = 0; j < m; j++) {
        pull += Math.abs(row[j]) * range(j);
      }
    }
    return pull;
  }

  private double[][] worth(Rollout rollout, double weight) {
    double[][] c = scaled(rollout.reward.byState(), weight);
    double[][] b = scaled(rollout.reward.byAction(), weight);
    limits.forEach(limit -> limit.charge(rollout.states, rewardSize, c));
    for (int t = 1; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        if (process.acts(t - 1, j) && process.acts(t, j)) {
          double change = (rollout.actions[t][j] - rollout.actions[t - 1][j]) / range(j);
          double slope = 2 * ROUGHNESS / steps * rewardSize * change / range(j);
          b[t][j] -= slope;
          b[t - 1][j] += slope;
        }
      }
    }
    return rollout.worth(c, b);
  }

  private void move(double[][][] gradient, double rate) {
    firstWeight += (1 - MOMENTUM) * (1 - firstWeight);
    secondWeight += (1 - MEMORY) * (1 - secondWeight);
    for (int t = 0; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        if (!process.acts(t, j)) {
          continue;
        }
        double[] gain = law.gain()[t][j];
        for (int i = 0; i < n; i++) {
          double charge = 2 * NERVOUSNESS / steps * gain[i] * sd[t][i] / range(j);
          gain[i] +=
              GAIN_RATE * rate * range(j) * perSd(t, i) * adam(t, j, i, gradient[t][j][i] - charge);
          double most = STRONGEST * range(j) / sd[t][i];
          gain[i] = Math.max(-most, Math.min(most, gain[i]));
        }
        // Just outside its range, a nominal says: act only if the state is clearly off the plan.
        Action action = process.actions().get(j);
        double nominal = law.nominal()[t][j] + rate * range(j) * adam(t, j, n, gradient[t][j][n]);
        law.nominal()[t][j] =
            Math.max(
                action.min() - OVERHANG * range(j),
                Math.min(action.max() + OVERHANG * range(j), nominal));
      }
    }
  }

  private double adam(int t, int j, int k, double gradient) {
    first[t][j][k] += (1 - MOMENTUM) * (gradient - first[t][j][k]);
    second[t][j][k] += (1 - MEMORY) * (gradient * gradient - second[t][j][k]);
    double size = Math.sqrt(second[t][j][k] / secondWeight);
    return first[t][j][k] / firstWeight / (size + 1e-4 / steps);
  }

  /** The mean reward less the limits' charges, by which searches are compared. */
  double score(List<Rollout> rollouts) {
    double[][] unused = new double[steps + 1][n];
    List<Limit> evenlyPriced = Limit.all(mechanism);
    return mean(
        rollouts,
        r ->
            r.reward.value()
                - rewardSize
                    * evenlyPriced.stream()
                        .mapToDouble(limit -> limit.charge(r.states, 0, unused))
                        .sum());
  }

  /** A sentence for each limit that these batches break too often. */
  List<String> complaints(List<Rollout> rollouts) {
    return limits.stream()
        .map(limit -> limit.complaint(rollouts))
        .flatMap(Optional::stream)
        .toList();
  }

  /**
   * One over the estimate's spread. A state that hardly varies gets next to no gain: a large one
   * would earn nothing here, and overreact in a plant where it does vary.
   */
  private double perSd(int t, int i) {
    double least = LEAST_SD * Math.max(size[i], mechanism.ranges.size()[i]);
    return process.present(t, i) ? sd[t][i] / (sd[t][i] * sd[t][i] + least * least) : 0;
  }

  private double range(int action) {
    return process.actions().get(action).max() - process.actions().get(action).min();
  }

  private static double mean(List<Rollout> rollouts, ToDoubleFunction<Rollout> value) {
    return rollouts.stream().mapToDouble(value).average().orElseThrow();
  }

  private static double[][] scaled(double[][] rows, double weight) {
    double[][] scaled = new double[rows.length][rows[0].length];
    for (int t = 0; t < rows.length; t++) {
      for (int i = 0; i < rows[t].length; i++) {
        scaled[t][i] = weight * rows[t][i];
      }
    }
    return scaled;
  }
}
