package org.feedpilot.agent.runtime;

import java.util.LinkedHashMap;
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
import org.feedpilot.engine.process.Bioprocess;

/**
 * Advice that waits for an operator: in advisory mode, a recommendation that is not what the plant
 * does.
 *
 * @param since the batch hour when it was given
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
        .filter(
            batch -> batch.state() == Signal.BatchState.RUNNING && status.mode() == Mode.ADVISORY)
        .flatMap(batch -> batch.decision().map(decision -> of(config.process(), batch, decision)))
        .filter(advice -> !advice.values().isEmpty());
  }

  private static PendingAdvice of(
      Bioprocess process, ControllerStatus.Batch batch, Decision decision) {
    var values = new LinkedHashMap<Action, Double>();
    for (int a = 0; a < process.actions().size(); a++) {
      Action action = process.actions().get(a);
      double advised = decision.recommended().values()[a];
      double inForce = Double.isNaN(batch.sent()[a]) ? batch.applied()[a] : batch.sent()[a];
      double least =
          Math.max(LEAST_CHANGE * Math.abs(advised), LEAST_SHARE * (action.max() - action.min()));
      if (Double.isNaN(inForce) || Math.abs(advised - inForce) > least) {
        values.put(action, advised);
      }
    }
    return new PendingAdvice(batch.id(), decision.hours(), batch.hours(), values);
  }

  /** Whether this is the same wait as an earlier one, if advice has waited all the time between. */
  public boolean continues(PendingAdvice earlier) {
    return batch.equals(earlier.batch);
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
