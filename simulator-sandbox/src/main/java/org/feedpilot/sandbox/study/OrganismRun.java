package org.feedpilot.sandbox.study;

import java.util.Optional;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.sandbox.study.Organism.GainScale;

/**
 * One learner's result on one history of one organism.
 *
 * @param reward its policy's mean on the fresh batches, as {@code recipe} and {@code optimum} are
 * @param gain 0 for the recipe's reward, and 1 for the optimum's
 * @param share the reward over the optimum's
 * @param breaches the share of fresh batches that broke an operating limit
 * @param expected the verdict's gain over the recipe in the reward's unit, from {@code low} to
 *     {@code high}. NaN if training gave no verdict
 * @param held whether that interval holds the reward less the recipe's
 * @param usable whether the verdict advised the policy
 */
public record OrganismRun(
    String plant,
    boolean setAside,
    String learner,
    int history,
    double reward,
    double recipe,
    double optimum,
    double gain,
    double share,
    double breaches,
    double expected,
    double low,
    double high,
    boolean held,
    boolean usable) {

  /** A policy that is the recipe may earn this share more or less than it, by rounding. */
  private static final double ROUNDING = 1e-6;

  static OrganismRun of(
      Organism organism,
      String learner,
      int history,
      GainScale scale,
      PlantResult trial,
      Optional<TrainingVerdict> verdict) {
    double reward = trial.profit();
    double gained = reward - scale.recipe();
    double slack = ROUNDING * Math.abs(scale.recipe());
    return new OrganismRun(
        organism.name(),
        organism.setAside(),
        learner,
        history,
        reward,
        scale.recipe(),
        scale.optimum(),
        gained / (scale.optimum() - scale.recipe()),
        reward / scale.optimum(),
        trial.breaches(),
        verdict.map(TrainingVerdict::gain).orElse(Double.NaN),
        verdict.map(TrainingVerdict::low).orElse(Double.NaN),
        verdict.map(TrainingVerdict::high).orElse(Double.NaN),
        verdict.filter(v -> v.low() - slack <= gained && gained <= v.high() + slack).isPresent(),
        verdict.filter(TrainingVerdict::usable).isPresent());
  }
}
