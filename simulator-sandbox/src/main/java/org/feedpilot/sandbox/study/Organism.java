package org.feedpilot.sandbox.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.design.ExperimentDesign;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.HighLevelInterlock;
import org.feedpilot.sandbox.simulation.Variation;
import org.feedpilot.sandbox.study.UnknownPlants.Learner;

/**
 * One plant of an {@link OrganismFamily}. It has any number of independent histories, counted from
 * 0, and one sequence of fresh batches on which all are evaluated.
 *
 * @param process its file, with the study's spreads and noise
 * @param parametersOff the relative error of each parameter value that a learner with equations is
 *     given
 */
public record Organism(
    String name, boolean setAside, Bioprocess process, HiddenPlant plant, double parametersOff) {
  private static final int HISTORY = 3;
  private static final int PARAMETER_ERROR = 4;
  private static final int LEARNER = 5;

  /** The mean rewards of the recipe and of the optimum, on the fresh batches. */
  public record GainScale(double recipe, double optimum) {}

  /** The process as a learner is given it. Only the hybrid method gets equations. */
  public Bioprocess learnerProcess(Method method, int history) {
    if (method != Method.HYBRID) {
      return process.withoutKinetics();
    }
    UniformRandomProvider random = Seeds.stream(plant.seed(), PARAMETER_ERROR, history);
    DoubleSupplier error = () -> random.nextBoolean() ? parametersOff : -parametersOff;
    return ProcessVariants.withParameters(
        process, it -> Map.of("value", it.value() * (1 + error.getAsDouble())));
  }

  /** The first so many past batches of a history. */
  public List<Batch> history(int history, int count) {
    return ExploratoryFeeds.batches(
        plant.truth(),
        plant.variation(),
        count,
        Seeds.derive(plant.seed(), HISTORY, history),
        (culture, random) ->
            following(ExploratoryFeeds.smoothActions(process, random)).apply(culture));
  }

  /** The policy that a learner trains on a history. */
  public Policy train(Learner learner, int history) {
    return train(new LearningCampaign(learner), history);
  }

  /**
   * The policy at a campaign's end. Its further batches meet the cultures that the history's next
   * ones would.
   */
  public Policy train(LearningCampaign campaign, int history) {
    Method method = campaign.learner().method();
    Bioprocess told = learnerProcess(method, history);
    var options = new Training.Options(method, Seeds.derive(plant.seed(), LEARNER, history), 0);
    List<Batch> batches = new ArrayList<>(history(history, campaign.learner().batches()));
    int all = batches.size() + campaign.more();
    while (batches.size() < all) {
      List<Batch> known = List.copyOf(batches);
      List<FeedingRule> next =
          switch (campaign.source()) {
            case DESIGN -> designed(told, known, options, 1);
            case RACK -> designed(told, known, options, campaign.more());
            case POLICY ->
                List.of(FeedingRule.of(Training.train(told, known, options, Progress.NONE)));
          };
      for (FeedingRule rule : next) {
        Culture culture =
            ExploratoryFeeds.culture(
                plant.truth(),
                plant.variation(),
                Seeds.derive(plant.seed(), HISTORY, history),
                batches.size());
        batches.add(
            HighLevelInterlock.run(culture, rule).asBatch("b" + (batches.size() + 1), process));
      }
    }
    return Training.train(told, batches, options, Progress.NONE);
  }

  private static List<FeedingRule> designed(
      Bioprocess told, List<Batch> known, Training.Options options, int count) {
    var request =
        new ExperimentDesign.Request(
            options.method(),
            count,
            OptionalDouble.empty(),
            1,
            Seeds.derive(options.seed(), known.size()));
    return ExperimentDesign.propose(told, known, request, Progress.NONE).trials().stream()
        .map(trial -> FeedingRule.fixed(trial.actions()))
        .toList();
  }

  /** The first so many fresh batches, under a policy. */
  public List<SimulatedBatch> runs(Policy policy, int batches) {
    return plant.trial(batches, culture -> HighLevelInterlock.run(culture, FeedingRule.of(policy)));
  }

  /** What the recipe and the optimum earn on those batches. This takes two trainings. */
  public GainScale gainScale(int batches) {
    double feedback = SimulatedBatch.meanReward(runs(plant.oracle(), batches));
    double openLoop = reward(nominalOptimum().actions(), batches);
    return new GainScale(reward(process.recipe(), batches), Math.max(feedback, openLoop));
  }

  /** The best that the optimiser finds for the batch with no variation and no noise. */
  public SimulatedBatch nominalOptimum() {
    Bioprocess nominal =
        ProcessVariants.withParameters(
            ProcessVariants.withStates(plant.truth(), state -> Map.of("spread", 0, "noise", 0)),
            parameter -> Map.of("spread", 0));
    Policy policy = new HiddenPlant(plant.seed(), plant.effect(), nominal, Variation.NONE).oracle();
    return HighLevelInterlock.run(new Culture(nominal, Variation.NONE, 0), FeedingRule.of(policy));
  }

  private double reward(double[][] plan, int batches) {
    return SimulatedBatch.meanReward(plant.trial(batches, following(plan)));
  }

  private static Function<Culture, SimulatedBatch> following(double[][] plan) {
    return culture -> HighLevelInterlock.run(culture, FeedingRule.fixed(plan));
  }
}
