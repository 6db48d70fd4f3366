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
 * that range for each standard deviation of the state's estimate, or of a hidden factor.
 */
final class Ascent {
  /** Gains move more slowly than the nominal, as several of them push on each action. */
  private static final double GAIN_RATE = 0.15;

  /** So does the adaptation. */
  private static final double ADAPTATION_RATE = 0.2;

  /** Scales the charge on adaptation: the filter sees only part of a factor's variance of 1. */
  private static final double USUAL_FACTOR = 0.3;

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

  /** A gain is ranked among this many. With more, the law's own progress would blur the ranks. */
  private static final int RANKED = 48;

  private final Mechanism mechanism;
  private final Bioprocess process;
  private final Objective objective;
  private final List<Limit> limits;
  private final Law law;
  private final int steps;
  private final int n;
  private final int m;
  private final double[][] sd;
  private final double[] size;

  /** A gradient's columns are the states, then the factors, and last the nominal. */
  private final int last;

  private final Adam adam;
  private final List<Double> recent = new ArrayList<>();
  private final List<Double> recentGains = new ArrayList<>();
  private double rewardSize = 1;

  /** Climbs from this law, and changes it in place. */
  Ascent(Mechanism mechanism, Law law, Objective objective) {
    this(mechanism, law, objective, Limit.all(mechanism, objective.trust().ceilings()));
  }

  private Ascent(Mechanism mechanism, Law law, Objective objective, List<Limit> limits) {
    this.mechanism = mechanism;
    this.process = mechanism.process;
    this.objective = objective;
    this.limits = limits;
    this.steps = law.nominal().length;
    this.n = process.states().size();
    this.m = process.actions().size();
    this.law = law;
    this.sd = new double[steps + 1][n];
    this.size = new double[n];
    this.last = n + law.factors();
    this.adam = new Adam(steps, m, last + 1, 1e-4 / steps);
  }

  /** A new climb from this one's law, moved so many steps later, with no adaptation. */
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
    return new Ascent(mechanism, moved, objective);
  }

  /** A new climb from this one's law and prices, which also adapts to so many hidden factors. */
  Ascent adapting(int factors) {
    var wider = new Law(law.nominal(), law.gain(), law.reference(), new double[steps][m][factors]);
    return new Ascent(mechanism, wider, objective, limits);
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
        ParallelDraws.most(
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
    rollouts.forEach(rollout -> recentGains.add(rollout.gain));
    recentGains.subList(0, Math.max(0, recentGains.size() - RANKED)).clear();
    double caution = objective.caution();
    double worstTenth =
        caution == 0 ? 0 : recent.stream().sorted().toList().get(recent.size() / 10);
    double[][][] gradient = new double[steps][m][last + 1];
    List<double[][]> worths =
        rollouts.parallelStream()
            .map(
                r ->
                    worth(
                        r,
                        (1 - caution) * objective.weight(r.gain, recentGains)
                            + (r.reward.value() <= worstTenth ? 10 * caution : 0)))
            .toList();
    double[] pulls = worths.stream().mapToDouble(this::pull).toArray();
    double strongest = LOUDEST * Arrays.stream(pulls).sorted().toArray()[pulls.length / 2];
    for (int b = 0; b < rollouts.size(); b++) {
      Rollout rollout = rollouts.get(b);
      double[][] q = worths.get(b);
      double weight =
          (pulls[b] > strongest ? strongest / pulls[b] : 1) / rewardSize / rollouts.size();
      for (int t = 0; t < steps && pulls[b] / rewardSize < ABSURD; t++) {
        for (int j = 0; j < m; j++) {
          double share = weight * q[t][j] * range(j);
          gradient[t][j][last] += share;
          for (int k = 0; k < law.factors(); k++) {
            gradient[t][j][n + k] += share * rollout.factors[t][k];
          }
          for (int i = 0; i < n; i++) {
            gradient[t][j][i] +=
                share * (rollout.estimates[t][i] - law.reference()[t][i]) * perSd(t, i);
          }
        }
      }
    }
    limits.forEach(limit -> limit.reprice(rollouts, objective.aim()));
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
    chargeGains(gradient);
    adam.normalise(gradient);
    for (int t = 0; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        if (process.acts(t, j)) {
          move(t, j, gradient[t][j], rate * range(j));
        }
      }
    }
  }

  private void chargeGains(double[][][] gradient) {
    for (int t = 0; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        double price = 2 * NERVOUSNESS / steps / range(j);
        for (int i = 0; i < n; i++) {
          gradient[t][j][i] -= price * law.gain()[t][j][i] * sd[t][i];
        }
        for (int k = 0; k < law.factors(); k++) {
          gradient[t][j][n + k] -= price * USUAL_FACTOR * law.adaptation()[t][j][k];
        }
      }
    }
  }

  private void move(int t, int j, double[] step, double length) {
    double most = STRONGEST * range(j);
    double[] gain = law.gain()[t][j];
    for (int i = 0; i < n; i++) {
      double moved = gain[i] + GAIN_RATE * length * perSd(t, i) * step[i];
      gain[i] = objective.trust().allowsFeedback(i) ? within(moved, most / sd[t][i]) : 0;
    }
    for (int k = 0; k < law.factors(); k++) {
      double[] adaptation = law.adaptation()[t][j];
      adaptation[k] = within(adaptation[k] + ADAPTATION_RATE * length * step[n + k], most);
    }
    // Just outside its range, a nominal says: act only if the state is clearly off the plan.
    Action action = process.actions().get(j);
    double middle = (action.min() + action.max()) / 2;
    double nominal = law.nominal()[t][j] + length * step[last];
    law.nominal()[t][j] = middle + within(nominal - middle, (0.5 + OVERHANG) * range(j));
  }

  private static double within(double value, double most) {
    return Math.max(-most, Math.min(most, value));
  }

  /** The weighted gain less the limits' charges, by which searches are compared. */
  double score(List<Rollout> rollouts) {
    double[][] unused = new double[steps + 1][n];
    List<Limit> evenlyPriced = Limit.all(mechanism, objective.trust().ceilings());
    List<Double> gains = rollouts.stream().map(r -> r.gain).toList();
    return mean(
        rollouts,
        r ->
            r.gain * objective.weight(r.gain, gains)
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
    double least = LEAST_SD * Math.max(size[i], mechanism.scales.size()[i]);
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
