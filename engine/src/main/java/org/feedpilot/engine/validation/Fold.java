package org.feedpilot.engine.validation;

import static org.feedpilot.engine.numerics.Statistics.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;

/** One batch, and a model fitted on others. */
record Fold(Batch batch, List<Batch> others, Model model) {

  /** A batch whose last reading comes before this share of the time was not run to harvest. */
  private static final double COMPLETE = 0.95;

  /** One reading against its forecast and the baselines, each as a signed error. */
  record ForecastError(double error, boolean covered, double meanError, double lineError) {}

  Grid grid() {
    return model.process().grid();
  }

  double[][] actions() {
    return batch.actionsOn(grid());
  }

  Forecast forecast(double hours, double[][] actions) {
    Plan plan = Plan.fixed(actions, jumps(actions));
    return Forecast.of(model.under(batch.conditions()), plan, Estimator.of(model, batch).at(hours));
  }

  /** The batch's own, but for a dose of which these actions have other amounts. */
  private NavigableMap<Double, Jump> jumps(double[][] actions) {
    Batch planned = Batch.of(batch.id(), model.process(), batch.statesOn(grid()), actions);
    double[][] own = actions();
    List<Series> given =
        IntStream.range(0, own[0].length)
            .mapToObj(
                j ->
                    (IntStream.range(0, own.length).allMatch(t -> own[t][j] == actions[t][j])
                            ? batch
                            : planned)
                        .actions()
                        .get(j))
            .toList();
    return Batch.of(batch.id(), model.process(), List.of(), given)
        .withSamples(batch.samples())
        .jumps();
  }

  /** The batch's actions, but with one of them replaced by the other batches' mean. */
  double[][] actionsWithout(int action) {
    double[][] actions = actions();
    double[][] usual = MeanBatch.actions(grid(), others);
    for (int t = 0; t < actions.length; t++) {
      actions[t][action] = usual[t][action];
    }
    return actions;
  }

  /**
   * A forecast from hour 0 against each later reading of a state, or 200 of them if it has more.
   */
  List<ForecastError> errors(Forecast forecast, int state) {
    List<Prediction> path = forecast.state(state);
    var mean = new Series(forecast.hours(), values(path, Prediction::mean));
    var sd = new Series(forecast.hours(), values(path, Prediction::sd));
    Series readings = batch.states().get(state);
    List<ForecastError> errors = new ArrayList<>();
    for (int k = 0; k < readings.size(); k += 1 + readings.size() / 200) {
      double t = readings.times()[k];
      if (t > 0 && t <= grid().end()) {
        double usual = Statistics.mean(others, it -> it.states().get(state).interpolated(t));
        double reading = readings.values()[k];
        errors.add(
            residual(state, reading, mean.interpolated(t), sd.interpolated(t), usual, Double.NaN));
      }
    }
    return errors;
  }

  /** The harvest's forecast at this hour; none if the batch has no reading of its harvest. */
  List<ForecastError> harvestError(int product, double hours) {
    double harvest = harvest(batch, product);
    if (Double.isNaN(harvest)) {
      return List.of();
    }
    List<Batch> known =
        others.stream().filter(other -> !Double.isNaN(harvest(other, product))).toList();
    double mean = Statistics.mean(known, other -> harvest(other, product));
    double line = line(known, product, hours, mean);
    Prediction forecast = forecast(hours, actions()).harvest(product);
    return List.of(residual(product, harvest, forecast.mean(), forecast.sd(), mean, line));
  }

  /**
   * Least squares of harvest on the latest reading. It is the mean while readings are all alike.
   */
  private double line(List<Batch> known, int product, double hours, double mean) {
    List<Batch> read =
        known.stream().filter(other -> other.states().get(product).indexAt(hours) >= 0).toList();
    double[] x = values(read, other -> other.states().get(product).held(hours));
    double[] y = values(read, other -> harvest(other, product));
    double meanX = Arrays.stream(x).average().orElse(0);
    double meanY = Arrays.stream(y).average().orElse(0);
    double xx = Arrays.stream(x).map(value -> (value - meanX) * (value - meanX)).sum();
    double xy =
        IntStream.range(0, x.length).mapToDouble(k -> (x[k] - meanX) * (y[k] - meanY)).sum();
    Series own = batch.states().get(product);
    return xx <= 1e-12 * meanY * meanY || own.indexAt(hours) < 0
        ? mean
        : meanY + xy / xx * (own.held(hours) - meanX);
  }

  private double harvest(Batch of, int product) {
    Series readings = of.states().get(product);
    int last = readings.size() - 1;
    return last >= 0 && readings.times()[last] >= COMPLETE * grid().end()
        ? readings.interpolated(grid().end())
        : Double.NaN;
  }

  private ForecastError residual(
      int state, double reading, double forecast, double sd, double mean, double line) {
    double width = Prediction.Z * Math.hypot(sd, model.sensorSd(state, Math.hypot(forecast, sd)));
    return new ForecastError(
        forecast - reading, Math.abs(forecast - reading) <= width, mean - reading, line - reading);
  }
}
