package org.feedpilot.sandbox.study;

import static org.feedpilot.engine.numerics.Statistics.mean;

import java.util.List;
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
    double profit = SimulatedBatch.meanReward(runs);
    double breaches = mean(runs, run -> violatesLimits(plant.truth(), run) ? 1 : 0);
    return new PlantResult(plant.seed(), plant.effect(), profit, breaches, coverage);
  }

  /** Forecasts from the start and from each quarter of the batch. */
  private static double coverage(Policy policy, SimulatedBatch run) {
    Grid grid = policy.model().process().grid();
    int steps = run.actions().length;
    int product = Forecast.product(policy.model(), policy.law());
    double harvest = run.states()[steps][product];
    Estimator estimator =
        Estimator.of(policy.model(), run.asBatch("trial", policy.model().process()));
    int covered = 0;
    for (int k = 0; k < FORECASTS; k++) {
      double hours = grid.time(k * steps / FORECASTS);
      Prediction forecast =
          Forecast.of(policy.model(), Plan.following(policy.law()), estimator.at(hours))
              .harvest(product);
      covered += forecast.low() <= harvest && harvest <= forecast.high() ? 1 : 0;
    }
    return covered / (double) FORECASTS;
  }

  private static boolean violatesLimits(Bioprocess process, SimulatedBatch run) {
    for (int t = 1; t < run.states().length; t++) {
      for (int i = 0; i < process.states().size(); i++) {
        State state = process.states().get(i);
        double value = run.states()[t][i];
        if (process.present(t, i)
            && (value > state.max() || value < state.min() || run.isDosedAbove(i, state.max()))) {
          return true;
        }
      }
    }
    return false;
  }
}
