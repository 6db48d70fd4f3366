package org.feedpilot.engine.planning;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.numerics.Adam;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Projected Adam on one law. With q the objective's derivative by an action, and d the estimate
 * less the reference:
 *
 * <pre>
 * dJ/dnominal = q        dJ/dgain = q d'        dJ/dadaptation = q factors'
 * </pre>
 *
 * A nominal action moves in shares of its scale, and a gain in shares of that scale for each
 * standard deviation of the state's estimate, or of a hidden factor.
 */
final class GradientAscent {
  /** Learning rates beside the nominal's. They are lower, as several gains act on each action. */
  private static final double GAIN_RATE = 0.15;

  private static final double ADAPTATION_RATE = 0.2;

  /** A ridge penalty on the gains, as a share of the reward, to break near ties. */
  private static final double RIDGE = 0.1;

  /** Scales the ridge on adaptation: the filter sees only part of a factor's variance of 1. */
  private static final double FACTOR_VARIANCE = 0.3;

  /** One standard deviation never moves an action by more than this share of its scale. */
  private static final double LARGEST_GAIN = 0.25;

  /** A nominal may lie this share of the scale outside its range: act only if far off the plan. */
  private static final double OVERHANG = 0.1;

  /** Each iteration moves the reference and the standard deviations this share of the way. */
  private static final double SMOOTHING = 0.2;

  /** A state whose standard deviation is below this share of its size gets next to no gain. */
  private static final double LEAST_SD = 0.02;

  /** A batch is left out if a state goes this many times as far as in the median batch. */
  private static final double RUNAWAY = 4;

  /** A batch's gradient is clipped at this many times the median norm. */
  private static final double CLIP = 30;

  /** A gradient beyond this many times the reward is numerical overflow. */
  private static final double OVERFLOW = 1e12;

  private final PlanningProblem problem;
  private final Bioprocess process;
  private final Objective objective;
  private final Law law;
  private final int steps;
  private final int n;
  private final int m;
  private final double[][] actionScales;
  private final double[][] sd;
  private final double[] size;
  private final Adam adam;

  /** Variables for each step and action: the gains, then the adaptation, and last the nominal. */
  private final int width;

  private double rewardScale = 1;

  /** Starts from this law, and changes it in place. */
  GradientAscent(PlanningProblem problem, Law law, Objective objective) {
    this.problem = problem;
    this.process = problem.process();
    this.objective = objective;
    this.law = law;
    this.steps = law.harvest();
    this.n = process.states().size();
    this.m = process.actions().size();
    this.actionScales = problem.trust().actionScales();
    this.sd = new double[steps + 1][n];
    this.size = new double[n];
    this.width = n + law.factors() + 1;
    this.adam = new Adam(steps * m * width, 0.95, 1e-4 / steps);
  }

  /** A search from this law, centred on these scenarios. */
  static GradientAscent from(PlanningProblem problem, Law law, List<Scenario> scenarios) {
    var ascent = new GradientAscent(problem, law, new Objective(problem));
    ascent.recentre(ascent.simulate(scenarios));
    return ascent;
  }

  /** The search that scores highest on these scenarios. */
  static GradientAscent best(List<GradientAscent> ascents, List<Scenario> scenarios) {
    if (ascents.size() == 1) {
      return ascents.get(0);
    }
    double[] scores = Statistics.values(ascents, ascent -> ascent.score(scenarios));
    return ascents.get(Vectors.argMax(scores));
  }

  /** A new search from this one's law and penalty weights, which adapts to so many factors. */
  GradientAscent adapting(int factors) {
    double[][][] adaptation = new double[factors == 0 ? 0 : law.nominal().length][m][factors];
    var wider = new Law(law.nominal(), law.gain(), law.reference(), adaptation, steps);
    return new GradientAscent(problem, wider, objective.continued());
  }

  /** The law as it stands. Later iterations change it in place. */
  Law law() {
    return law;
  }

  double score(List<Scenario> scenarios) {
    return objective.score(simulate(scenarios), rewardScale);
  }

  List<String> warnings(List<Rollout> rollouts) {
    return objective.warnings(rollouts);
  }

  /**
   * Runs the law on each scenario. A draw from the tails that runs away, as when a vessel dries out
   * and its titer soars, is left out: the search would chase it.
   */
  List<Rollout> simulate(List<Scenario> scenarios) {
    return simulate(scenarios, false);
  }

  private List<Rollout> simulate(List<Scenario> scenarios, boolean differentiable) {
    List<Rollout> rollouts =
        ParallelDraws.most(
            scenarios.size(), k -> new Rollout(process, scenarios.get(k), law, differentiable));
    double[] sizes = problem.posterior().sizes();
    double usual =
        Vectors.upperMedian(rollouts.stream().mapToDouble(r -> r.reach(sizes)).toArray());
    return rollouts.stream().filter(r -> r.reach(sizes) <= RUNAWAY * Math.max(1, usual)).toList();
  }

  static List<Scenario> miniBatch(List<Scenario> scenarios, int iteration, int count) {
    return IntStream.range(0, Math.min(count, scenarios.size()))
        .mapToObj(k -> scenarios.get((iteration * count + k) % scenarios.size()))
        .toList();
  }

  /** A short search, whose learning rate falls from this one to zero. */
  void anneal(List<Scenario> scenarios, int miniBatch, int iterations, double rate) {
    for (int k = 0; k < iterations; k++) {
      iterate(miniBatch(scenarios, k, miniBatch), rate * (iterations - k) / iterations);
    }
  }

  /** One step of Adam, on a mini-batch of scenarios. */
  void iterate(List<Scenario> scenarios, double rate) {
    List<Rollout> rollouts = simulate(scenarios, true);
    List<double[][]> byAction = objective.gradients(rollouts, rewardScale);
    double[] norms = byAction.stream().mapToDouble(this::norm).toArray();
    double clip = CLIP * Vectors.upperMedian(norms);
    double[] gradient = new double[steps * m * width];
    for (int k = 0; k < norms.length; k++) {
      if (norms[k] / rewardScale < OVERFLOW) {
        double weight = (norms[k] > clip ? clip / norms[k] : 1) / rewardScale / norms.length;
        accumulate(gradient, rollouts.get(k), byAction.get(k), weight);
      }
    }
    recentre(rollouts, SMOOTHING);
    forEachFree((t, j, at) -> addRidge(gradient, t, j, at));
    double[] step = adam.step(gradient);
    forEachFree((t, j, at) -> move(step, t, j, at, rate * actionScales[t][j]));
  }

  /** Moves the reference to these batches' mean, and leaves what the law does unchanged. */
  void recentre(List<Rollout> rollouts) {
    recentre(rollouts, 1);
  }

  private void recentre(List<Rollout> rollouts, double share) {
    double magnitude =
        rollouts.stream().mapToDouble(r -> Math.abs(r.reward.value())).average().orElseThrow();
    rewardScale += share * (magnitude + 1e-300 - rewardScale);
    Arrays.fill(size, 1e-300);
    for (int t = 0; t <= steps; t++) {
      double[] before = law.reference()[t];
      double[] centre = before.clone();
      for (int i = 0; i < n; i++) {
        double variance = 0;
        for (Rollout rollout : rollouts) {
          centre[i] += share * (rollout.estimates[t][i] - before[i]) / rollouts.size();
        }
        for (Rollout rollout : rollouts) {
          variance += Math.pow(rollout.estimates[t][i] - centre[i], 2) / rollouts.size();
        }
        sd[t][i] = Math.sqrt((1 - share) * sd[t][i] * sd[t][i] + share * variance);
        size[i] = Math.max(size[i], Math.abs(centre[i]));
      }
      if (t < steps) {
        law.nominal()[t] = law.act(t, centre);
      }
      law.reference()[t] = centre;
    }
  }

  private double norm(double[][] q) {
    double norm = 0;
    for (int t = 0; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        norm += Math.abs(q[t][j]) * actionScales[t][j];
      }
    }
    return norm;
  }

  private void accumulate(double[] gradient, Rollout rollout, double[][] q, double weight) {
    forEachFree(
        (t, j, at) -> {
          double share = weight * q[t][j] * actionScales[t][j];
          for (int i = 0; i < n; i++) {
            gradient[at + i] +=
                share * (rollout.estimates[t][i] - law.reference()[t][i]) * perSd(t, i);
          }
          for (int k = 0; k < law.factors(); k++) {
            gradient[at + n + k] += share * rollout.factors[t][k];
          }
          gradient[at + width - 1] += share;
        });
  }

  private void addRidge(double[] gradient, int t, int j, int at) {
    double weight = 2 * RIDGE / steps / actionScales[t][j];
    for (int i = 0; i < n; i++) {
      gradient[at + i] -= weight * law.gain()[t][j][i] * sd[t][i];
    }
    for (int k = 0; k < law.factors(); k++) {
      gradient[at + n + k] -= weight * FACTOR_VARIANCE * law.adaptation()[t][j][k];
    }
  }

  private void move(double[] step, int t, int j, int at, double length) {
    double most = LARGEST_GAIN * actionScales[t][j];
    double[] gain = law.gain()[t][j];
    for (int i = 0; i < n; i++) {
      double moved = gain[i] + GAIN_RATE * length * perSd(t, i) * step[at + i];
      gain[i] = problem.trust().feedback()[i] ? Vectors.clip(moved, most / sd[t][i]) : 0;
    }
    for (int k = 0; k < law.factors(); k++) {
      double[] adaptation = law.adaptation()[t][j];
      adaptation[k] =
          Vectors.clip(adaptation[k] + ADAPTATION_RATE * length * step[at + n + k], most);
    }
    Action action = process.actions().get(j);
    double overhang = OVERHANG * actionScales[t][j];
    double nominal = law.nominal()[t][j] + length * step[at + width - 1];
    law.nominal()[t][j] =
        Math.max(action.min() - overhang, Math.min(action.max() + overhang, nominal));
  }

  /**
   * One over the estimate's standard deviation. A state that hardly varies gets next to no gain: a
   * large one would earn nothing here, and overreact in a plant where it does vary.
   */
  private double perSd(int t, int i) {
    double least = LEAST_SD * Math.max(size[i], problem.posterior().sizes()[i]);
    return process.present(t, i) ? sd[t][i] / (sd[t][i] * sd[t][i] + least * least) : 0;
  }

  private interface ActionVisitor {
    /** The variables of action j in step t begin at this index. */
    void visit(int t, int j, int at);
  }

  private void forEachFree(ActionVisitor visitor) {
    for (int t = 0; t < steps; t++) {
      for (int j = 0; j < m; j++) {
        if (problem.isFree(t, j)) {
          visitor.visit(t, j, (t * m + j) * width);
        }
      }
    }
  }
}
