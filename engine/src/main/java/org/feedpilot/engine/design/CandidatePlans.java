package org.feedpilot.engine.design;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.planning.OpenLoopSearch;
import org.feedpilot.engine.planning.PlanningProblem;
import org.feedpilot.engine.planning.TrustRegion;

/**
 * Plans that may be the best: for each of several plants that the batches allow, its own optimum
 * (Thompson sampling), and variations of those.
 */
final class CandidatePlans {
  private static final int PLANTS = 16;
  private static final int DRAWS = 32;
  private static final int ROBUST_ITERATIONS = 50;
  private static final int ITERATIONS = 100;

  /** A trial may take a fed state this many times as high as a policy may. */
  private static final double FURTHER = 2;

  /** A plan that breaks a limit too often is moved halfway to the safe one, so often at most. */
  private static final int HALVINGS = 3;

  /** The best plan with no feedback on what is known now. */
  final double[][] robust;

  final List<double[][]> plans = new ArrayList<>();

  /**
   * By how much a plant's own optimum typically beats that plan: the value of perfect information.
   */
  final double regret;

  private final OpenLoopSearch batches;
  private final PlanVariations variations;
  private final double tolerated;

  private record Optimum(double[][] plan, double regret) {}

  /** There are at least twice {@code count} of them. */
  CandidatePlans(
      HybridPosterior posterior,
      PlanningProblem problem,
      PlanVariations variations,
      int count,
      long seed) {
    this.variations = variations;
    this.batches =
        new OpenLoopSearch(
            problem,
            IntStream.range(0, DRAWS)
                .mapToObj(
                    k ->
                        posterior.draw(
                            k, size -> Seeds.normals(Seeds.stream(seed, 0, k, size), size)))
                .toList());
    this.robust =
        variations.feasible(
            batches.best(problem.starts().stream().map(Law::nominal).toList(), ROBUST_ITERATIONS));
    this.tolerated =
        Math.max(1 - variations.process().confidence(), batches.outcome(robust).breaches());

    TrustRegion trust = problem.trust();
    var wider =
        problem.within(
            new TrustRegion(
                Vectors.scaled(trust.ceilings(), FURTHER),
                trust.actionScales(),
                trust.feedback(),
                trust.anchors()));
    List<Optimum> optima =
        ParallelDraws.any(
            PLANTS,
            k ->
                optimum(
                    wider,
                    posterior
                        .model()
                        .plant(
                            plant(posterior, k, PLANTS, seed),
                            posterior.coefficients().start().mean())));
    this.regret = Math.max(0, Vectors.upperMedian(Statistics.values(optima, Optimum::regret)));

    List<double[][]> wanted = new ArrayList<>();
    optima.forEach(optimum -> wanted.add(optimum.plan));
    for (int k = 0; k < Math.max(PLANTS, 2 * count); k++) {
      wanted.add(variations.random(optima.get(k % optima.size()).plan, Seeds.stream(seed, 2, k)));
    }
    plans.add(robust);
    plans.addAll(ParallelDraws.any(wanted.size(), k -> withinLimits(wanted.get(k))));
  }

  /** The coefficients of the k-th of so many plants, with no variation between batches. */
  static double[] plant(HybridPosterior posterior, int k, int count, long seed) {
    CoefficientPosterior known = posterior.coefficients();
    if (!known.samples().isEmpty()) {
      return known.samples().get(k * known.samples().size() / count);
    }
    DMatrixRMaj root = known.root();
    double[] z = Seeds.normals(Seeds.stream(seed, 1, k), root.numCols);
    for (int f = 0; f < z.length; f++) {
      z[f] = k == 0 || known.isSpread(f) ? 0 : z[f];
    }
    return Matrices.affine(known.mean(), root, z);
  }

  TrialOutcome outcome(double[][] plan) {
    return outcome(batches, plan);
  }

  private TrialOutcome outcome(OpenLoopSearch search, double[][] plan) {
    return TrialOutcome.of(variations.process(), plan, search.outcome(plan));
  }

  private Optimum optimum(PlanningProblem problem, SampledPlant plant) {
    var search = new OpenLoopSearch(problem, List.of(plant));
    double[][] plan = variations.feasible(search.best(List.<double[][]>of(robust), ITERATIONS));
    return new Optimum(
        plan, outcome(search, plan).rewards()[0] - outcome(search, robust).rewards()[0]);
  }

  private double[][] withinLimits(double[][] wanted) {
    double[][] plan = wanted;
    for (int k = 0; batches.outcome(plan).breaches() > tolerated; k++) {
      if (k == HALVINGS) {
        return robust;
      }
      plan = variations.between(robust, plan, 0.5);
    }
    return plan;
  }
}
