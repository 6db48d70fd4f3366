package org.feedpilot.agent.control;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/** Selects by mode whose values go to the guard: the policy's, an operator's or the fallback's. */
final class SetpointSelector {
  /** A planned feed below this share of its maximum is too small to count as withheld. */
  private static final double LEAST_PLANNED = 0.05;

  private final ActiveBatch batch;

  /** An operator's values, or those that the fallback holds. */
  private double @Nullable [] held;

  /** Whether the held values are an operator's own order, and not a retry of what was in force. */
  private boolean ordered;

  private double withheldSince = Double.NaN;

  SetpointSelector(ActiveBatch batch) {
    this.batch = batch;
  }

  /** What is wanted at a decision. */
  double[] select(Mode mode, Advice advice) {
    if (mode != Mode.AUTOMATIC || !withholds(advice.wanted())) {
      withheldSince = Double.NaN;
    } else if (Double.isNaN(withheldSince)) {
      withheldSince = batch.hours();
    }
    return switch (mode) {
      case AUTOMATIC -> advice.wanted();
      case ADVISORY -> present();
      case MANUAL -> hold(present());
      case FALLBACK ->
          switch (batch.settings().fallback()) {
            case RECIPE -> batch.process.recipe(batch.step());
            case HOLD -> hold(present());
            case STOP -> batch.limits().stopped(hold(present()));
          };
    };
  }

  /** What is wanted between decisions. In advisory mode only an operator undoes a cut. */
  double[] standing(Mode mode) {
    GuardResult inForce = Objects.requireNonNull(batch.pumps.inForce());
    return mode == Mode.ADVISORY ? inForce.values() : inForce.wanted();
  }

  /** Whether an operator has accepted values in advisory mode, which are sent only once. */
  boolean takeAccepted() {
    boolean accepted = held != null;
    reset();
    return accepted;
  }

  /** Takes an operator's values for the next decision. */
  void order(double[] values) {
    held = values;
    ordered = true;
  }

  /** Takes values whose write has failed, unless an operator's newer ones wait to be sent. */
  boolean retry(double[] values) {
    held = ordered ? held : values;
    return !ordered;
  }

  private double[] hold(double[] values) {
    held = values;
    return values;
  }

  void reset() {
    held = null;
    ordered = false;
  }

  /** The held values, else what the pumps do, else a stop. */
  double[] present() {
    double[] values = held != null ? held : batch.actual();
    return values != null ? values : batch.limits().stopped(batch.usual());
  }

  /** The same, with these changed by name. */
  double[] presentWith(Map<String, Double> changes) {
    double[] values = present().clone();
    changes.forEach((name, value) -> values[batch.process.actionIndex(name)] = value);
    return values;
  }

  /** For how many hours the law has given none of a feed that its plan has; NaN if it has not. */
  double withheldHours() {
    return batch.hours() - withheldSince;
  }

  private boolean withholds(double[] wanted) {
    double[] plan = batch.advisor.nominal(batch.step());
    List<Action> actions = batch.process.actions();
    return IntStream.range(0, plan.length)
        .filter(batch.limits()::isFeed)
        .anyMatch(a -> wanted[a] <= 0 && plan[a] > LEAST_PLANNED * actions.get(a).max());
  }
}
