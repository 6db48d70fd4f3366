package org.feedpilot.agent.refit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/**
 * How badly a model foresees a batch, one step ahead.
 *
 * <p>A reading's error is z = (reading - forecast) / sd, where sd covers the forecast and the
 * sensor. A sound model has a mean z² of about 1. One that has the plant wrong keeps missing.
 *
 * @param squares the sum of z², each capped so that a few bubbles do not count as a change
 */
record Surprise(double squares, int readings) {
  private static final double CAP = 16;

  /**
   * A change raises the mean z² at least this many times, and by this many of its own sd. The bar
   * is low: a false alarm costs a few batches of data, but a model fitted to two plants fits
   * neither.
   */
  private static final double LEAST_RATIO = 1.3;

  private static final double SURE = 3;

  /** A model fits its own batches better than it will new ones, so less than this is flattery. */
  private static final double LEAST_USUAL = 0.8;

  /** The plant is another from this batch on, with so many times the usual mean z². */
  record Change(String batch, double ratio) {
    String text() {
      return "From batch %s on, the active model's squared errors are %s times their usual size."
          .formatted(Documents.printable(batch), Numbers.text(ratio, 2));
    }
  }

  /**
   * Looks for a run of batches, up to the latest, that the policy has not learnt from and that its
   * model foresaw much worse than those it has. An odd batch with a normal one after it is none.
   */
  static Optional<Change> find(Policy policy, List<Batch> batches) {
    Predicate<Batch> learnt = batch -> policy.provenance().batches().contains(batch.id());
    List<Batch> known = batches.stream().filter(learnt).toList();
    if (known.isEmpty()) {
      return Optional.empty();
    }
    Model model = policy.model();
    double usual =
        Math.max(
            LEAST_USUAL, known.stream().mapToDouble(b -> of(model, b).mean()).average().orElse(1));
    Optional<Change> change = Optional.empty();
    for (int i = batches.size() - 1; !learnt.test(batches.get(i)); i--) {
      Surprise surprise = of(model, batches.get(i));
      double ratio = surprise.mean() / usual;
      // The mean of n squared normals has a variance of 2 / n.
      if (!(ratio > Math.max(LEAST_RATIO, 1 + SURE * Math.sqrt(2.0 / surprise.readings())))) {
        break;
      }
      change = Optional.of(new Change(batches.get(i).id(), ratio));
    }
    return change;
  }

  /** Takes each state's last sample in each step, and forecasts it from the steps before. */
  static Surprise of(Model model, Batch batch) {
    Grid grid = model.process().grid();
    var estimator = new Estimator(model);
    double squares = 0;
    int readings = 0;
    for (int point = 0; point <= grid.steps(); point++) {
      double to = grid.time(point);
      double from = point == 0 ? -1 : grid.time(point - 1);
      if (point > 0) {
        estimator.apply(from, batch.actionsOver(from, to));
      }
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
    return new Surprise(squares, readings);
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
