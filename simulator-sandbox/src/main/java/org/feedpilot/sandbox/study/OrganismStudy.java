package org.feedpilot.sandbox.study;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.training.Method;
import org.feedpilot.sandbox.study.Organism.GainScale;

/**
 * Measures how much of the way from the recipe to the optimum each learner comes, on each organism.
 *
 * @param histories how many independent sets of past batches each learner gets on each organism
 * @param batches how many fresh batches evaluate each policy
 */
public record OrganismStudy(List<Organism> organisms, int histories, int batches) {
  /** An optimum within this share of the recipe is the recipe, to the optimiser's accuracy. */
  private static final double MIN_IMPROVEMENT = 1e-3;

  /** All runs, by organism, learner and history. Any thread may call {@code finished}. */
  public List<OrganismRun> run(List<LearningCampaign> learners, Consumer<OrganismRun> finished) {
    if (learners.stream().anyMatch(it -> it.learner().method() == Method.BALANCE)) {
      organisms.forEach(OrganismStudy::requireBalance);
    }
    List<OrganismRun> runs = new ArrayList<>();
    for (Organism organism : organisms) {
      GainScale scale = gainScale(organism);
      IntStream.range(0, learners.size() * histories)
          .parallel()
          .mapToObj(k -> run(organism, scale, learners.get(k / histories), k % histories))
          .peek(finished)
          .forEachOrdered(runs::add);
    }
    return runs;
  }

  private GainScale gainScale(Organism organism) {
    GainScale scale = at(organism.name(), () -> organism.gainScale(batches));
    if (!(scale.optimum() - scale.recipe() > MIN_IMPROVEMENT * Math.abs(scale.recipe()))) {
      throw new InputException(
          organism.name()
              + ": the optimiser earns no more than the recipe, so there is no gain to measure."
              + " Give the plant a plainer recipe, or leave it out.");
    }
    return scale;
  }

  private OrganismRun run(
      Organism organism, GainScale scale, LearningCampaign learner, int history) {
    String name = learner.name();
    return at(
        organism.name() + ", " + name + ", history " + history,
        () -> {
          Policy policy = organism.train(learner, history);
          PlantResult trial =
              PlantResult.of(organism.plant(), organism.runs(policy, batches), Double.NaN);
          return OrganismRun.of(organism, name, history, scale, trial, policy.verdict());
        });
  }

  private static void requireBalance(Organism organism) {
    if (organism.process().balance().isEmpty()) {
      throw new InputException(
          "The plant "
              + organism.name()
              + " has no balance to learn from. Add one to its process file, or use hybrid or dbn.");
    }
  }

  /** Prefixes an error with its place in the study. */
  private static <T> T at(String place, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      throw new InputException(place + ": " + e.getMessage(), e);
    }
  }
}
