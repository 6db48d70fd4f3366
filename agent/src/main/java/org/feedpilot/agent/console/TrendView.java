package org.feedpilot.agent.console;

import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.journal.Trend;
import org.feedpilot.agent.journal.Trend.Point;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/** A batch's curves, for the API. Dense ones are thinned for the hours that are asked for. */
record TrendView(Trend trend, Optional<Policy> policy, double from, double to) {

  Fields fields() {
    Bioprocess process = trend.process();
    var states = new Fields();
    for (int s = 0; s < process.states().size(); s++) {
      states.with(process.states().get(s).name(), state(s));
    }
    var actions = new Fields();
    for (int a = 0; a < process.actions().size(); a++) {
      actions.with(process.actions().get(a).name(), action(a));
    }
    return new Fields()
        .with("id", trend.batch().id())
        .with("name", trend.batch().batch())
        .with("grid_hours", process.grid().times())
        .with("decision_hours", trend.points().stream().mapToDouble(Point::hours).toArray())
        .with("modes", trend.points().stream().map(Point::mode).toList())
        .with("states", states)
        .with("actions", actions);
  }

  private Fields state(int s) {
    return new Fields()
        .with("readings", curve(trend.readings().get(s)))
        .with("assays", curve(trend.assays().get(s)))
        .with("estimate", atDecisions(Point::estimate, s))
        .with("sd", atDecisions(Point::sd, s))
        .with("plan", Plans.state(policy, s));
  }

  private Fields action(int a) {
    Series readBacks = trend.readBacks().get(a);
    return new Fields()
        .with("recommended", atDecisions(Point::recommended, a))
        .with("sent", atDecisions(Point::sent, a))
        .with("applied", curve(readBacks.isEmpty() ? trend.applied(a) : readBacks))
        .with("plan", Plans.action(trend.process(), policy, a));
  }

  private Fields curve(Series series) {
    Series thinned = Envelope.of(series, from, to);
    return new Fields().with("hours", thinned.times()).with("values", thinned.values());
  }

  private double[] atDecisions(Function<Point, double[]> vector, int index) {
    return trend.points().stream().mapToDouble(point -> vector.apply(point)[index]).toArray();
  }
}
