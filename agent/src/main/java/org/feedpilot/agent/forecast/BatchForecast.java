package org.feedpilot.agent.forecast;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.forecast.Explanation;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * The rest of a batch as it looked at one decision, if that decision holds to the end of its step
 * and the policy feeds from there on.
 *
 * @param hours the decision's, then every later grid point
 * @param states by name, at each of those hours; only those that the model tracks
 * @param actions by name, from each hour to the next
 * @param product the state that the harvest is valued for
 */
public record BatchForecast(
    String batch,
    double[] hours,
    Map<String, List<Prediction>> states,
    Map<String, double[]> actions,
    State product,
    Prediction harvest,
    Prediction profit,
    Explanation explanation) {

  static BatchForecast of(Policy policy, Decision decision, Trend soFar) {
    Bioprocess process = policy.model().process();
    Plan plan = Plan.following(policy.law()).holding(decision.guarded().values());
    Forecast forecast = Forecast.of(policy.model(), plan, decision.estimate().orElseThrow());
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
        forecast.reward(asEstimated(soFar)),
        forecast.explain(product, policy.law()));
  }

  private static Batch asEstimated(Trend trend) {
    return new Batch(
        trend.batch().batch(),
        IntStream.range(0, trend.process().states().size())
            .mapToObj(s -> trend.of(Trend.Point::estimate, s))
            .toList(),
        IntStream.range(0, trend.process().actions().size()).mapToObj(trend::applied).toList());
  }
}
