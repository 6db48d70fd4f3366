package org.feedpilot.agent.console;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedpilot.agent.forecast.BatchForecast;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.forecast.Prediction;

/** A forecast, for the API. Bands are 90% intervals. */
final class ForecastView {
  private static final int DIGITS = 5;

  private ForecastView() {}

  static JsonFields summary(BatchForecast forecast) {
    return new JsonFields()
        .with("made_at_hours", forecast.hours()[0])
        .with("variable", forecast.product().name())
        .with("unit", forecast.product().unit())
        .with("harvest", band(forecast.harvest()))
        .with("on_plan", Numbers.round(forecast.explanation().baseline(), DIGITS))
        .with("profit", band(forecast.profit()))
        .with("best_harvest_hours", forecast.bestHarvest().orElse(Double.NaN));
  }

  static JsonFields detail(BatchForecast forecast) {
    var states = new JsonFields();
    forecast.states().forEach((name, trajectory) -> states.with(name, bands(trajectory)));
    return summary(forecast)
        .with("hours", forecast.hours())
        .with("states", states)
        .with("actions", forecast.actions())
        .with("shapley", forecast.explanation().contributions())
        .with("remainder", forecast.explanation().remainder());
  }

  private static JsonFields band(Prediction prediction) {
    return new JsonFields()
        .with("mean", Numbers.round(prediction.mean(), DIGITS))
        .with("low", Numbers.round(prediction.low(), DIGITS))
        .with("high", Numbers.round(prediction.high(), DIGITS));
  }

  private static JsonFields bands(List<Prediction> trajectory) {
    return new JsonFields()
        .with("mean", each(trajectory, Prediction::mean))
        .with("low", each(trajectory, Prediction::low))
        .with("high", each(trajectory, Prediction::high));
  }

  private static double[] each(
      List<Prediction> trajectory, ToDoubleFunction<Prediction> statistic) {
    return Numbers.round(trajectory.stream().mapToDouble(statistic).toArray(), DIGITS);
  }
}
