package org.feedpilot.sandbox.study;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

/**
 * Compares ways of feeding on plants that no learner has seen. On each plant they all get the same
 * fresh batches, with the same sensor noise.
 *
 * @param firstPlant the first plant's seed; the others follow it
 * @param batches how many fresh batches evaluate each way of feeding on each plant
 */
public record UnknownPlants(PlantFamily family, long firstPlant, int plants, int batches) {
  private static final String BEST = "knows the plant";

  /** A method, and how many past batches it is given. */
  public record Learner(Method method, int batches) {}

  public List<ShareOfOptimum> compare(List<Learner> learners, Progress progress) {
    Map<String, Function<HiddenPlant, PlantResult>> methods = new LinkedHashMap<>();
    methods.put(BEST, plant -> PlantResult.of(plant, plant.oracle(), batches));
    for (Learner learner : learners) {
      methods.put(
          learner.method() + ", " + learner.batches() + " batches",
          plant -> PlantResult.of(plant, train(learner, plant), batches));
    }
    Map<String, FeedingRule> rules = family.rules();
    if (family.process().hasRecipe()) {
      rules.put("recipe", FeedingRule.fixed(family.process().recipe()));
    }
    rules.forEach((name, rule) -> methods.put(name, plant -> PlantResult.of(plant, rule, batches)));
    List<HiddenPlant> hidden =
        LongStream.range(0, plants).mapToObj(p -> family.plant(firstPlant + p)).toList();
    List<ShareOfOptimum> results = new ArrayList<>();
    for (var method : methods.entrySet()) {
      var done = new AtomicInteger();
      List<PlantResult> trials =
          hidden.parallelStream()
              .map(method.getValue())
              .peek(trial -> progress.report(method.getKey(), done.incrementAndGet(), plants))
              .toList();
      List<PlantResult> best = results.isEmpty() ? trials : results.get(0).trials();
      results.add(ShareOfOptimum.of(method.getKey(), trials, best));
    }
    return results;
  }

  private Policy train(Learner learner, HiddenPlant plant) {
    var options = new Training.Options(learner.method(), plant.seed(), 0);
    return Training.train(
        family.process(), plant.history(learner.batches()), options, Progress.NONE);
  }
}
