package org.feedpilot.engine.validation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/** One batch, and a model fitted on others. */
record Fold(Batch batch, List<Batch> others, Model model) {

  /** A batch whose last reading comes before this share of the time was not run to harvest. */
  private static final double COMPLETE = 0.95;

  /** One reading against its forecast and the baselines, each as a signed error. */
  record Miss(double error, boolean covered, double meanError, double lineError) {}

  Grid grid() {
    return model.process().grid();
  }

  Forecast forecast(double hours, double[][] actions) {
    return Forecast.of(model, Plan.fixed(actions), Estimator.of(model, batch).at(hours));
  }

  /** The batch's actions, but with one of them replaced by the other batches' mean. */
  double[][] actionsWithout(int action) {
    double[][] actions = batch.actionsOn(grid());
    for (int t = 0; t < actions.length; t++) {
      double from = grid().time(t);
      double to = grid().time(t + 1);
      actions[t][action] =
          others.stream()
              .mapToDouble(other -> other.actions().get(action).mean(from, to))
              .average()
              .orElseThrow();
    }
    return actions;
  }

  /**
   * A forecast from hour 0 against each later reading of a state, or 200 of them if it has more.
   */
  List<Miss> misses(Forecast forecast, int state) {
    List<Prediction> path = forecast.state(state);
    var mean = new Series(forecast.hours(), path.stream().mapToDouble(Prediction::mean).toArray());
    var sd = new Series(forecast.hours(), path.stream().mapToDouble(Prediction::sd).toArray());
    Series readings = batch.states().get(state);
    return IntStream.iterate(0, k -> k < readings.size(), k -> k + 1 + readings.size() / 200)
        .filter(k -> readings.times()[k] > 0 && readings.times()[k] <= grid().end())
        .mapToObj(
            k -> {
              double hours = readings.times()[k];
              double usual =
                  others.stream()
                      .mapToDouble(o -> o.states().get(state).interpolated(hours))
                      .filter(Double::isFinite)
                      .average()
                      .orElse(Double.NaN);
              return miss(
                  state,
                  readings.values()[k],
                  mean.interpolated(hours),
                  sd.interpolated(hours),
                  usual,
                  Double.NaN);
            })
        .toList();
  }

  /** The harvest's forecast at this hour; none if the batch has no reading of its harvest. */
  List<Miss> harvestMiss(int product, double hours) {
    double harvest = harvest(batch, product);
    if (Double.isNaN(harvest)) {
      return List.of();
    }
    List<Batch> known =
        others.stream().filter(other -> !Double.isNaN(harvest(other, product))).toList();
    double mean =
        known.stream().mapToDouble(other -> harvest(other, product)).average().orElse(Double.NaN);
    double line = line(known, product, hours, mean);
    Prediction forecast = forecast(hours, batch.actionsOn(grid())).harvest(product);
    return List.of(miss(product, harvest, forecast.mean(), forecast.sd(), mean, line));
  }

  /**
   * Least squares of harvest on the latest reading. It is the mean while readings are all alike.
   */
  private double line(List<Batch> known, int product, double hours, double mean) {
    List<Batch> read =
        known.stream().filter(other -> other.states().get(product).indexAt(hours) >= 0).toList();
    double[] x =
        read.stream().mapToDouble(other -> other.states().get(product).held(hours)).toArray();
    double[] y = read.stream().mapToDouble(other -> harvest(other, product)).toArray();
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

  private Miss miss(
      int state, double reading, double forecast, double sd, double mean, double line) {
    double width = Prediction.Z * Math.hypot(sd, model.sensorSd(state, Math.hypot(forecast, sd)));
    return new Miss(
        forecast - reading, Math.abs(forecast - reading) <= width, mean - reading, line - reading);
  }
}
