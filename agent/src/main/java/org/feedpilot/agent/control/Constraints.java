package org.feedpilot.agent.control;

import java.util.List;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Cap;

/** The caps that take a memory or a model to find, and so are inputs to the stateless guard. */
final class Constraints {
  final Hysteresis hysteresis;
  private final ActiveBatch batch;
  private final LimitPredictor predictor;

  /** What the prediction allows until the next estimate. */
  private List<Cap> predicted = List.of();

  Constraints(ActiveBatch batch) {
    this.batch = batch;
    this.hysteresis = new Hysteresis(batch);
    this.predictor = new LimitPredictor(batch);
  }

  /** Predicts from a new estimate where these values would take the batch. */
  void predict(double[] wanted) {
    predicted = predictor.cuts(wanted);
  }

  GuardInput addTo(GuardInput plant, Mode mode) {
    GuardInput latched = plant.and(hysteresis.caps());
    // An operator outranks the operating limits, or a probe that sticks high would end all feeding.
    return mode == Mode.MANUAL ? latched : latched.and(predicted).and(predictor.stops());
  }

  /** What the guard would be given for this advice in automatic mode. */
  GuardInput forAdvice(Advice advice, boolean silent) {
    return batch
        .guardInput(silent, Mode.AUTOMATIC)
        .and(hysteresis.caps())
        .and(predictor.stops())
        .and(predictor.cuts(advice.wanted()));
  }
}
