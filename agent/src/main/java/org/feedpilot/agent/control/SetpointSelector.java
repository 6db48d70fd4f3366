package org.feedpilot.agent.control;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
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

  private Optional<String> orderedBy = Optional.empty();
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
      case FALLBACK -> fallback(() -> hold(present()));
    };
  }

  /**
   * What is recommended. With no link no mode can stand in for a policy that is unfit, so the
   * advice does.
   */
  double[] recommend(Advice advice) {
    return batch.settings().linked() || batch.fitForPolicy()
        ? advice.wanted()
        : fallback(this::present);
  }

  private double[] fallback(Supplier<double[]> present) {
    return switch (batch.settings().fallback()) {
      case RECIPE ->
          withDoses(
              batch.process.recipe(batch.step()),
              batch.process.recipe(batch.schedule.step(batch.hours())));
      case HOLD -> present.get();
      case STOP -> batch.limits().stopped(present.get());
    };
  }

  private double[] withDoses(double[] values, double[] doses) {
    return IntStream.range(0, values.length)
        .mapToDouble(a -> batch.process.actions().get(a).dose() ? doses[a] : values[a])
        .toArray();
  }

  /** What is wanted between decisions. In advisory mode only an operator undoes a cut. */
  double[] standing(Mode mode) {
    GuardResult inForce = Objects.requireNonNull(batch.pumps.inForce());
    return mode == Mode.ADVISORY ? inForce.values() : inForce.wanted();
  }

  /** Whether an operator has accepted values in advisory mode, which are sent only once. */
  boolean takeAccepted() {
    boolean accepted = held != null;
    held = null;
    ordered = false;
    return accepted;
  }

  /** Takes an operator's values for the next decision. */
  void order(double[] values, String who) {
    orderedBy = Optional.of(who);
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

  /** The operator whose values were last taken in this mode. */
  Optional<String> orderedBy() {
    return orderedBy;
  }

  void reset() {
    orderedBy = Optional.empty();
    held = null;
    ordered = false;
  }

  /** The held values, else what the pumps do, else a stop. A dose is never held. */
  double[] present() {
    double[] values = held != null ? held : batch.actual();
    return withDoses(
        values != null ? values : batch.limits().stopped(batch.usual()), batch.process.idle());
  }

  /** The same, with these changed by name. */
  double[] presentWith(Map<String, Double> changes) {
    double[] values = present();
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
        .filter(
            a ->
                batch.limits().isFeed(a)
                    && (!actions.get(a).dose() || batch.schedule.isDue(batch.hours())))
        .anyMatch(a -> wanted[a] <= 0 && plan[a] > LEAST_PLANNED * actions.get(a).max());
  }
}
