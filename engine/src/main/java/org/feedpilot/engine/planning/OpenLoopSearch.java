package org.feedpilot.engine.planning;

import java.util.List;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.numerics.Statistics;

/** Searches for plans with no feedback on a fixed set of plants, and says how they would fare. */
public final class OpenLoopSearch {
  private static final int MINI_BATCH = 8;
  private static final double RATE = 0.03;

  /**
   * A plan's batches, less those that diverge.
   *
   * @param states by batch, grid point and state
   * @param breaches the greatest share of batches that break any one of the user's limits
   */
  public record Outcome(double[] rewards, List<double[][]> states, double breaches) {}

  private final PlanningProblem problem;
  private final List<Scenario> scenarios;

  /** The plants have no process noise. */
  public OpenLoopSearch(PlanningProblem problem, List<SampledPlant> plants) {
    TrustRegion trust = problem.trust();
    this.problem =
        problem.within(
            new TrustRegion(
                trust.ceilings(),
                trust.actionScales(),
                new boolean[trust.feedback().length],
                trust.anchors()));
    Law usual = law(problem.usual());
    this.scenarios =
        ParallelDraws.most(
            plants.size(),
            k -> Scenario.noiseFree(problem, plants.get(k)).against(problem.process(), usual));
  }

  /** The best plan that so many iterations reach from any of these starts. */
  public double[][] best(List<double[][]> starts, int iterations) {
    List<GradientAscent> ascents =
        starts.stream().map(plan -> GradientAscent.from(problem, law(plan), scenarios)).toList();
    ascents.forEach(ascent -> ascent.anneal(scenarios, MINI_BATCH, iterations, RATE));
    return problem.process().admissible(GradientAscent.best(ascents, scenarios).law().nominal());
  }

  public Outcome outcome(double[][] plan) {
    Law law = law(plan);
    List<Rollout> rollouts =
        ParallelDraws.most(
            scenarios.size(), k -> new Rollout(problem.process(), scenarios.get(k), law, false));
    double breaches =
        ChanceConstraint.all(problem).stream()
            .filter(ChanceConstraint::isAsked)
            .mapToDouble(limit -> limit.violations(rollouts))
            .max()
            .orElse(0);
    return new Outcome(
        Statistics.values(rollouts, rollout -> rollout.reward.value()),
        rollouts.stream().map(rollout -> rollout.states).toList(),
        breaches);
  }

  private Law law(double[][] plan) {
    return Law.openLoop(plan, problem.process().states().size());
  }
}
