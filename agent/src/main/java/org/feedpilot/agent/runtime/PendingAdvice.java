package org.feedpilot.agent.runtime;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;

/**
 * Advice that waits for an operator: a dose that nobody has given or accepted or, in advisory mode,
 * a recommended rate that is not the one in force.
 *
 * @param since the batch hour of a dose's decision time, or else of the latest decision
 * @param hours the batch hour now
 * @param values what is advised, for the actions that it would change
 */
public record PendingAdvice(String batch, double since, double hours, Map<Action, Double> values) {
  /** A change by less than this share of the value is within a read-back's noise. */
  private static final double LEAST_CHANGE = 0.05;

  /** Nor is one worth a person's time that is below this share of the action's range. */
  private static final double LEAST_SHARE = 0.002;

  public static Optional<PendingAdvice> of(ReactorConfig config, ControllerStatus status) {
    return status
        .batch()
        .filter(batch -> batch.state() == Signal.BatchState.RUNNING && batch.decision().isPresent())
        .map(batch -> of(config.process().actions(), status.mode(), batch))
        .filter(advice -> !advice.values().isEmpty());
  }

  private static PendingAdvice of(List<Action> actions, Mode mode, ControllerStatus.Batch batch) {
    Decision decision = batch.decision().orElseThrow();
    double since = decision.hours();
    var values = new LinkedHashMap<Action, Double>();
    for (var dose : batch.doses()) {
      if (dose.waiting()) {
        values.put(actions.get(dose.action()), dose.due());
        since = dose.decisionHours();
      }
    }
    for (int a = 0; a < actions.size() && mode == Mode.ADVISORY; a++) {
      Action action = actions.get(a);
      double advised = decision.recommended().values()[a];
      double least = Math.max(LEAST_CHANGE * Math.abs(advised), LEAST_SHARE * action.range());
      double inForce = inForce(batch, a);
      if (!action.dose() && (Double.isNaN(inForce) || Math.abs(advised - inForce) > least)) {
        values.put(action, advised);
      }
    }
    return new PendingAdvice(batch.id(), since, batch.hours(), values);
  }

  /** A rate as the agent has set it, or else as the plant shows it. */
  public static double inForce(ControllerStatus.Batch batch, int action) {
    return Double.isNaN(batch.sent()[action]) ? batch.applied()[action] : batch.sent()[action];
  }

  /**
   * Whether it is the same wait, given that advice has waited ever since. Each dose is a new one.
   */
  public boolean continues(PendingAdvice earlier) {
    return batch.equals(earlier.batch)
        && (since == earlier.since || values.keySet().stream().noneMatch(Action::dose));
  }

  /** As in "feed 0.02 L/h". */
  public String text() {
    var text = new StringJoiner(", ");
    values.forEach(
        (action, value) ->
            text.add((action.name() + " " + Numbers.text(value, 3) + " " + action.unit()).strip()));
    return text.toString();
  }
}
