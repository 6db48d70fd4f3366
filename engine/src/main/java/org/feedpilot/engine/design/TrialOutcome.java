package org.feedpilot.engine.design;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.planning.OpenLoopSearch;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * How a plan would fare on simulated batches.
 *
 * @param rewards by batch. If hours have a cost, at the harvest that earns most on average
 * @param states by batch, grid point and state
 * @param breaches the greatest share of batches that break any one of the user's limits
 * @param remarks a sentence on that harvest if it is early, and one on limits that do not hold
 */
record TrialOutcome(double[] rewards, List<double[][]> states, double breaches, String remarks) {
  static TrialOutcome of(Bioprocess process, double[][] plan, OpenLoopSearch.Outcome whole) {
    double[] rewards = whole.rewards();
    String remarks = "";
    for (int point = plan.length - 1; process.reward().hourlyCost() > 0 && point > 0; point--) {
      double[][] fed = Arrays.copyOf(plan, point);
      double[] earlier =
          Statistics.values(whole.states(), states -> process.reward().value(states, fed));
      if (Vectors.sum(earlier) > Vectors.sum(rewards)) {
        rewards = earlier;
        remarks =
            " It would earn most if harvested at hour %s."
                .formatted(Numbers.text(process.grid().time(point)));
      }
    }
    if (whole.breaches() > 1 - process.confidence() + 1e-9) {
      remarks +=
          " It breaks a limit in %d%% of simulated batches."
              .formatted(Math.round(100 * whole.breaches()));
    }
    return new TrialOutcome(rewards, whole.states(), whole.breaches(), remarks);
  }

  static TrialOutcome of(Bioprocess process, double[][] plan, MonteCarlo draws) {
    List<SimulatedBatch> runs = draws.run(List.of(() -> FeedingRule.fixed(plan))).get(0);
    List<State> states = process.states();
    double breaches =
        IntStream.range(0, states.size())
            .mapToDouble(
                i -> SimulatedBatch.shareOutside(runs, i, states.get(i).min(), states.get(i).max()))
            .max()
            .orElseThrow();
    return of(
        process,
        plan,
        new OpenLoopSearch.Outcome(
            SimulatedBatch.rewards(runs),
            runs.stream().map(SimulatedBatch::states).toList(),
            breaches));
  }

  /** Empty if every batch diverged. */
  Optional<Design.Earnings> earnings() {
    return rewards.length == 0 ? Optional.empty() : Optional.of(Design.Earnings.of(rewards));
  }
}
