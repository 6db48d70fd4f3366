package org.feedpilot.benchmarks.campaign;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.study.HiddenPlant;

/** What policies really earn on one plant, over the same fresh batches. The agent never sees it. */
final class PolicyEvaluator {
  /** Apart from the streams of the plant's own trial batches. */
  private static final int CAMPAIGN = 3;

  private final HiddenPlant plant;
  private final int trials;
  private final Policy oracle;
  private final double best;
  private final Map<Optional<String>, Double> profits = new HashMap<>();

  PolicyEvaluator(HiddenPlant plant, int trials) {
    this.plant = plant;
    this.trials = trials;
    this.oracle = plant.oracle();
    this.best = mean(plant.trial(trials, culture -> ClosedLoop.run(culture, oracle)));
  }

  /** The campaign's batch with this number, not yet begun. */
  Culture culture(int batch) {
    return new Culture(
        plant.truth(), plant.variation(), Seeds.derive(plant.seed(), CAMPAIGN, batch));
  }

  /** What the optimiser that knows the plant earns on average. */
  double best() {
    return best;
  }

  /** What it would have earned in one batch of the campaign. */
  double best(int batch) {
    return ClosedLoop.run(culture(batch), oracle).reward();
  }

  /** What a policy, or else the recipe, earns on average. */
  double profit(Optional<NamedPolicy> policy) {
    Function<Culture, SimulatedBatch> feeding =
        culture ->
            policy
                .map(named -> ClosedLoop.run(culture, named.policy()))
                .orElseGet(() -> ClosedLoop.run(culture, plant.truth().recipe()));
    return profits.computeIfAbsent(
        policy.map(NamedPolicy::hash), unused -> mean(plant.trial(trials, feeding)));
  }

  private static double mean(List<SimulatedBatch> runs) {
    return runs.stream().mapToDouble(SimulatedBatch::reward).average().orElseThrow();
  }
}
