package org.feedpilot.agent.refit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * The normalised innovation squared (NIS) of a model's one-step forecasts of a batch.
 *
 * <p>A reading's error is z = (reading - forecast) / sd, where sd covers the forecast and the
 * sensor. A consistent model has a mean z² of about 1, and a mismatched one has more.
 *
 * @param squares the sum of z², each capped so that a few outliers do not count as a change
 */
record InnovationStatistic(double squares, int readings) {
  private static final double CAP = 16;

  /** Takes each state's last sample in each step, and forecasts it from the steps before. */
  static InnovationStatistic of(Model model, Batch batch) {
    Grid grid = model.process().grid();
    // Its feeds, samples and doses, with no readings yet.
    var estimator =
        Estimator.of(
            model, batch.withStates(batch.states().stream().map(unused -> Series.EMPTY).toList()));
    double squares = 0;
    int readings = 0;
    for (int point = 0; point <= grid.steps(); point++) {
      double to = grid.time(point);
      double from = point == 0 ? -1 : grid.time(point - 1);

      List<Runnable> observations = new ArrayList<>();
      Map<Double, Estimate> forecasts = new HashMap<>();
      for (int i = 0; i < batch.states().size(); i++) {
        int state = i;
        Series samples = batch.states().get(state);
        int last = samples.indexAt(to);
        if (last > samples.indexAt(from) && model.tracks(state)) {
          double hours = samples.times()[last];
          double value = samples.values()[last];
          double z = error(model, forecasts.computeIfAbsent(hours, estimator::at), state, value);
          squares += z * z < CAP ? z * z : CAP;
          readings++;
          observations.add(() -> estimator.observe(hours, state, value));
        }
      }
      observations.forEach(Runnable::run);
    }
    return new InnovationStatistic(squares, readings);
  }

  private static double error(Model model, Estimate forecast, int state, double reading) {
    double mean = forecast.state()[state];
    double sd = forecast.sd()[state];
    return (reading - mean) / Math.hypot(sd, model.sensorSd(state, Math.hypot(mean, sd)));
  }

  double mean() {
    return readings == 0 ? 0 : squares / readings;
  }
}
