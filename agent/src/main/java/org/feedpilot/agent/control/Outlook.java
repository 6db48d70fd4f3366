package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.estimation.Estimate;

/**
 * Where a decision's forecast starts. A decision that came early counts from its own time, or the
 * law would give its doses again.
 *
 * @param actions the rates until the next decision, and the doses from the estimate's hour on
 */
@SuppressWarnings("ArrayRecordComponent")
public record Outlook(Estimate from, double[] actions) {
  static Optional<Outlook> of(ActiveBatch batch, double[] values, List<DoseStatus> doses) {
    boolean early =
        batch.schedule.isEarly(batch.hours()) && (!doses.isEmpty() || !batch.settings().linked());
    BatchLog log = batch.records.log();
    Optional<Estimate> start =
        early
            ? batch.advisor.atDecision(batch.schedule.step(batch.hours()), log)
            : batch.advisor.estimate();
    return start.map(
        from -> {
          double[] actions = values.clone();
          for (DoseStatus dose : doses) {
            int a = dose.action();
            actions[a] =
                dose.due()
                    + (early
                        ? dose.given()
                        : log.givenBy(a, batch.hours()) - log.givenBefore(a, from.hours()));
          }
          return new Outlook(from, actions);
        });
  }
}
