package org.feedpilot.engine.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What the search maximises, with C the caution:
 *
 * <pre>
 * (1 - C) mean reward + C CVaR - chance constraints - trust region - roughness
 * </pre>
 *
 * The CVaR is the mean reward of the worst tenth of batches. It and the pessimistic mean enter as a
 * weight on each scenario, from its rank among the latest ones.
 */
final class Objective {
  /** The CVaR's threshold is estimated from this many of the latest batches. */
  private static final int CVAR_WINDOW = 200;

  /**
   * An improvement is ranked among this many. With more, the law's own progress would blur the
   * ranks.
   */
  private static final int RANK_WINDOW = 48;

  /** Violations are only estimated, so the search aims at this share of those allowed. */
  private static final double VIOLATION_TARGET = 0.85;

  /** A model that was learnt without equations underrates them by about half. */
  private static final double PESSIMISTIC_TARGET = 0.4;

  /** A small penalty on changes of an action, as a share of the reward, to break near ties. */
  private static final double ROUGHNESS = 0.02;

  private final PlanningProblem problem;
  private final Bioprocess process;
  private final List<ChanceConstraint> constraints;
  private final List<Double> rewards = new ArrayList<>();
  private final List<Double> improvements = new ArrayList<>();

  Objective(PlanningProblem problem) {
    this(problem, ChanceConstraint.all(problem));
  }

  private Objective(PlanningProblem problem, List<ChanceConstraint> constraints) {
    this.problem = problem;
    this.process = problem.process();
    this.constraints = constraints;
  }

  /** With the same penalty weights, and no memory of earlier batches. */
  Objective continued() {
    return new Objective(problem, constraints);
  }

  /**
   * For each batch, the derivative by each action that the law asked for. The chance constraints
   * then adapt to these batches.
   *
   * @param scale the usual magnitude of the reward
   */
  List<double[][]> gradients(List<Rollout> rollouts, double scale) {
    remember(rewards, rollouts, r -> r.reward.value(), CVAR_WINDOW);
    remember(improvements, rollouts, r -> r.improvement, RANK_WINDOW);
    double caution = problem.caution();
    double valueAtRisk = rewards.stream().sorted().toList().get(rewards.size() / 10);
    ToDoubleFunction<Rollout> weight =
        r ->
            (1 - caution) * rankWeight(r.improvement, improvements)
                + (r.reward.value() <= valueAtRisk ? 10 * caution : 0);
    List<double[][]> gradients =
        rollouts.parallelStream().map(r -> gradient(r, weight.applyAsDouble(r), scale)).toList();
    double target = problem.pessimistic() ? PESSIMISTIC_TARGET : VIOLATION_TARGET;
    constraints.forEach(constraint -> constraint.adapt(rollouts, target));
    return gradients;
  }

  /** The value by which searches are compared: every chance constraint has its first weight. */
  double score(List<Rollout> rollouts, double scale) {
    double[][] c = rollouts.get(0).zeros();
    double[][] b = new double[process.grid().steps()][process.actions().size()];
    List<ChanceConstraint> fresh = ChanceConstraint.all(problem);
    List<Double> all = rollouts.stream().map(r -> r.improvement).toList();
    return rollouts.stream()
        .mapToDouble(
            r ->
                r.improvement * rankWeight(r.improvement, all)
                    - scale * fresh.stream().mapToDouble(f -> f.penalty(r, 0, c, b)).sum()
                    - problem.trust().penalty(r, c, b))
        .average()
        .orElseThrow();
  }

  /** A sentence for each limit that these batches break too often. */
  List<String> warnings(List<Rollout> rollouts) {
    return constraints.stream().flatMap(limit -> limit.warning(rollouts).stream()).toList();
  }

  private double[][] gradient(Rollout rollout, double weight, double scale) {
    double[][] c = rollout.zeros();
    for (int t = 0; t < c.length; t++) {
      c[t] = Arrays.copyOf(Vectors.scaled(rollout.reward.byState()[t], weight), c[t].length);
    }
    double[][] b = Vectors.scaled(rollout.reward.byAction(), weight);
    constraints.forEach(constraint -> constraint.penalty(rollout, scale, c, b));
    problem.trust().penalty(rollout, c, b);
    for (int t = 1; t < b.length; t++) {
      for (int j = 0; j < b[t].length; j++) {
        if (process.acts(t - 1, j) && process.acts(t, j)) {
          double range = process.actions().get(j).range();
          double change = (rollout.actions[t][j] - rollout.actions[t - 1][j]) / range;
          double slope = 2 * ROUGHNESS / b.length * scale * change / range;
          b[t][j] -= slope;
          b[t - 1][j] += slope;
        }
      }
    }
    return rollout.gradient(c, b);
  }

  /**
   * The weight of a scenario with this improvement, which is 1 on average. The lesser of two draws
   * has twice the density, times the chance that the other draw is greater.
   */
  private double rankWeight(double improvement, List<Double> all) {
    return problem.pessimistic()
        ? 2 * (all.stream().filter(other -> other > improvement).count() + 0.5) / all.size()
        : 1;
  }

  private static void remember(
      List<Double> latest, List<Rollout> rollouts, ToDoubleFunction<Rollout> value, int most) {
    rollouts.forEach(rollout -> latest.add(value.applyAsDouble(rollout)));
    latest.subList(0, Math.max(0, latest.size() - most)).clear();
  }
}
