package org.feedpilot.sandbox.study;

import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * How one way of feeding did on one plant's fresh batches.
 *
 * @param breaches the share of batches that broke an operating limit
 * @param coverage the share of 90% harvest forecasts that held the true harvest; NaN for a rule
 */
public record PlantResult(
    long plant, String effect, double profit, double breaches, double coverage) {
  /** Forecasts cost more than batches do, so only the first few batches have theirs checked. */
  private static final int FORECAST_BATCHES = 10;

  private static final int FORECASTS = 4;

  static PlantResult of(HiddenPlant plant, FeedingRule rule, int batches) {
    return of(plant, plant.trial(batches, culture -> ClosedLoop.run(culture, rule)), Double.NaN);
  }

  static PlantResult of(HiddenPlant plant, Policy policy, int batches) {
    List<SimulatedBatch> runs = plant.trial(batches, culture -> ClosedLoop.run(culture, policy));
    double coverage =
        runs.parallelStream()
            .limit(FORECAST_BATCHES)
            .mapToDouble(run -> coverage(policy, run))
            .average()
            .orElseThrow();
    return of(plant, runs, coverage);
  }

  static PlantResult of(HiddenPlant plant, List<SimulatedBatch> runs, double coverage) {
    return new PlantResult(
        plant.seed(),
        plant.effect(),
        SimulatedBatch.meanReward(runs),
        runs.stream().filter(run -> violatesLimits(plant.truth(), run)).count()
            / (double) runs.size(),
        coverage);
  }

  /** Forecasts from the start and from each quarter of the batch. */
  private static double coverage(Policy policy, SimulatedBatch run) {
    Grid grid = policy.model().process().grid();
    int product = Forecast.product(policy.model(), policy.law());
    double harvest = run.states()[grid.steps()][product];
    Estimator estimator = Estimator.of(policy.model(), run.asBatch("trial", grid));
    int covered = 0;
    for (int k = 0; k < FORECASTS; k++) {
      double hours = grid.time(k * grid.steps() / FORECASTS);
      Prediction forecast =
          Forecast.of(policy.model(), Plan.following(policy.law()), estimator.at(hours))
              .harvest(product);
      covered += forecast.low() <= harvest && harvest <= forecast.high() ? 1 : 0;
    }
    return covered / (double) FORECASTS;
  }

  private static boolean violatesLimits(Bioprocess process, SimulatedBatch run) {
    List<State> states = process.states();
    return IntStream.range(1, run.states().length)
        .anyMatch(
            t ->
                IntStream.range(0, states.size())
                    .filter(i -> process.present(t, i))
                    .anyMatch(
                        i ->
                            run.states()[t][i] > states.get(i).max()
                                || run.states()[t][i] < states.get(i).min()));
  }
}
