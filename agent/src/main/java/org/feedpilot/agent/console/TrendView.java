package org.feedpilot.agent.console;

import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.journal.trend.Trend.Point;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.agent.web.MinMaxDecimation;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/** A batch's curves, for the API. Dense ones are thinned for the hours that are asked for. */
record TrendView(Trend trend, Optional<Policy> policy, double from, double to) {

  JsonFields fields() {
    Bioprocess process = trend.process();
    return new JsonFields()
        .with("id", trend.batch().id())
        .with("name", trend.batch().batch())
        .with("grid_hours", process.grid().times())
        .with("decision_hours", trend.points().stream().mapToDouble(Point::hours).toArray())
        .with("modes", trend.points().stream().map(Point::mode).toList())
        .with("states", NamedVectors.byState(process, this::state))
        .with(
            "measurements",
            NamedVectors.byMeasurement(
                process, k -> curve(trend.readings().get(process.states().size() + k))))
        .with("actions", NamedVectors.byAction(process, this::action));
  }

  private JsonFields state(int s) {
    return new JsonFields()
        .with("readings", curve(trend.readings().get(s)))
        .with("assays", curve(trend.assays().get(s)))
        .with("estimate", atDecisions(Point::estimate, s))
        .with("sd", atDecisions(Point::sd, s))
        .with("plan", NominalCurves.state(policy, s));
  }

  private JsonFields action(int a) {
    Series readBacks = trend.readBacks().get(a);
    return new JsonFields()
        .with("recommended", atDecisions(Point::recommended, a))
        .with("sent", atDecisions(Point::sent, a))
        .with(
            "applied",
            curve(
                readBacks.isEmpty() || trend.process().actions().get(a).dose()
                    ? trend.applied(a)
                    : readBacks))
        .with("plan", NominalCurves.action(trend.process(), policy, a));
  }

  private JsonFields curve(Series series) {
    Series thinned = MinMaxDecimation.of(series, from, to);
    return new JsonFields().with("hours", thinned.times()).with("values", thinned.values());
  }

  private double[] atDecisions(Function<Point, double[]> vector, int index) {
    return trend.points().stream().mapToDouble(point -> vector.apply(point)[index]).toArray();
  }
}
