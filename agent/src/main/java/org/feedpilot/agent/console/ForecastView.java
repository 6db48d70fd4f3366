package org.feedpilot.agent.console;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedpilot.agent.outlook.BatchForecast;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.forecast.Explanation;
import org.feedpilot.engine.forecast.Prediction;

/** An outlook, for the API. Bands hold 90%. */
final class ForecastView {
  private static final int DIGITS = 5;

  private ForecastView() {}

  static JsonFields summary(BatchForecast outlook) {
    return new JsonFields()
        .with("made_at_hours", outlook.hours()[0])
        .with("variable", outlook.product().name())
        .with("unit", outlook.product().unit())
        .with("harvest", band(outlook.harvest()))
        .with("on_plan", Numbers.round(outlook.explanation().baseline(), DIGITS))
        .with("profit", band(outlook.profit()));
  }

  static JsonFields detail(BatchForecast outlook) {
    var states = new JsonFields();
    outlook.states().forEach((name, course) -> states.with(name, bands(course)));
    return summary(outlook)
        .with("hours", outlook.hours())
        .with("states", states)
        .with("actions", outlook.actions())
        .with(
            "shapley",
            outlook.explanation().contributions().stream().map(ForecastView::share).toList())
        .with("remainder", outlook.explanation().remainder());
  }

  private static JsonFields share(Explanation.Contribution input) {
    return new JsonFields()
        .with("name", input.name())
        .with("unit", input.unit())
        .with("value", input.value())
        .with("planned", input.planned())
        .with("effect", input.effect());
  }

  private static JsonFields band(Prediction prediction) {
    return new JsonFields()
        .with("mean", Numbers.round(prediction.mean(), DIGITS))
        .with("low", Numbers.round(prediction.low(), DIGITS))
        .with("high", Numbers.round(prediction.high(), DIGITS));
  }

  private static JsonFields bands(List<Prediction> course) {
    return new JsonFields()
        .with("mean", each(course, Prediction::mean))
        .with("low", each(course, Prediction::low))
        .with("high", each(course, Prediction::high));
  }

  private static double[] each(List<Prediction> course, ToDoubleFunction<Prediction> statistic) {
    return Numbers.round(course.stream().mapToDouble(statistic).toArray(), DIGITS);
  }
}
