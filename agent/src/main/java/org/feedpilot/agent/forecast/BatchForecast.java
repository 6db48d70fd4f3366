package org.feedpilot.agent.forecast;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.DoseSchedule;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.control.Outlook;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.forecast.Explanation;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/**
 * The rest of a batch as it looked at one decision, if that decision holds to the end of its step
 * and the policy feeds from there on.
 *
 * @param hours the decision's, then every later grid point
 * @param states by name, at each of those hours; only those that the model tracks
 * @param actions by name, from each hour to the next
 * @param product the state that the harvest is valued for
 * @param bestHarvest the hour from which going on stops paying, if hours have a cost
 */
public record BatchForecast(
    String batch,
    double[] hours,
    Map<String, List<Prediction>> states,
    Map<String, double[]> actions,
    State product,
    Prediction harvest,
    Prediction profit,
    Explanation explanation,
    OptionalDouble bestHarvest) {

  /**
   * From a batch's latest decision, which must have an estimate. {@code soFar} gives its past feeds
   * and states.
   */
  public static BatchForecast of(Policy policy, ControllerStatus.Batch batch, Batch soFar) {
    Decision decision = batch.decision().orElseThrow();
    Outlook outlook = decision.outlook().orElseThrow();
    Bioprocess process = policy.model().process();
    Plan plan = Plan.following(policy.law()).holding(outlook.actions());
    Forecast forecast = Forecast.of(policy.model(), plan, outlook.from());
    Batch before =
        outlook.from().hours() > decision.hours()
            ? withoutEarlyDoses(soFar, process.grid(), outlook.from().hours())
            : soFar;
    int product = Forecast.product(policy.model(), policy.law());

    var states = new LinkedHashMap<String, List<Prediction>>();
    IntStream.range(0, process.states().size())
        .filter(policy.model()::tracks)
        .forEach(s -> states.put(process.states().get(s).name(), forecast.state(s)));

    return new BatchForecast(
        decision.batch(),
        forecast.hours(),
        states,
        NamedVectors.byAction(process, forecast::action),
        process.states().get(product),
        forecast.harvest(product),
        forecast.reward(before),
        forecast.explain(product, policy.law()),
        process.reward().hourlyCost() > 0
            ? OptionalDouble.of(
                Forecast.bestHarvest(policy.model(), policy.law(), outlook.from(), before))
            : OptionalDouble.empty());
  }

  /**
   * The doses that came early for this decision time are the forecast's own, and must not be paid
   * for twice.
   */
  private static Batch withoutEarlyDoses(Batch batch, Grid grid, double decisionHours) {
    double opens = DoseSchedule.opens(grid, grid.pointAt(decisionHours));
    List<Series> actions = new ArrayList<>(batch.actions());
    for (int a : batch.doses()) {
      actions.set(a, actions.get(a).between(Double.NEGATIVE_INFINITY, opens));
    }
    return batch.withActions(actions);
  }
}
