package org.feedpilot.agent.control;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * One decision.
 *
 * @param sequence rises with each decision of a reactor
 * @param reason why it was made now
 * @param readings each sensor's at this time, or NaN
 * @param estimate absent without a policy, or if its model has failed
 * @param recommended the advice after the guard
 * @param setpoint what is put in force, if anything is. Here as in the recommendation, a dose is
 *     the amount that is left to give
 * @param outputs what the links are to write, by action. A dose is its pump's rate
 * @param fed each action's integral over the batch so far, as really applied
 * @param fedAtMost the most of it that is plausible
 * @param clockOffset batch hours less the plant's time, which is 0 unless its clock has jumped
 * @param corrected for each action whose total an operator has just corrected, its new history
 */
public record Decision(
    long sequence,
    String batch,
    double hours,
    Mode mode,
    String reason,
    double[] readings,
    Optional<Estimate> estimate,
    Advice advice,
    GuardResult recommended,
    Optional<GuardResult> setpoint,
    Map<String, Double> outputs,
    Optional<Outlook> outlook,
    double[] fed,
    double[] fedAtMost,
    double clockOffset,
    Map<String, Series> corrected) {

  /** The guard's result for what is sent or, if nothing is, for what is recommended. */
  public GuardResult guarded() {
    return setpoint.orElse(recommended);
  }

  /** As the journal and other systems get it, with variables by name. */
  public Map<String, Object> fields(Bioprocess process) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("sequence", sequence);
    fields.put("batch", batch);
    fields.put("hours", hours);
    fields.put("mode", mode.label());
    fields.put("reason", reason);
    fields.put("readings", NamedVectors.states(process, readings));
    estimate.ifPresent(e -> fields.put("estimate", NamedVectors.states(process, e.state())));
    estimate.ifPresent(e -> fields.put("sd", NamedVectors.states(process, e.sd())));
    fields.put("nominal", NamedVectors.actions(process, advice.nominal()));
    fields.put("recommended", NamedVectors.actions(process, recommended.values()));
    setpoint.ifPresent(
        sent -> fields.put("setpoints", NamedVectors.actions(process, sent.values())));
    var pumps = new LinkedHashMap<>(outputs);
    pumps.keySet().removeIf(name -> !process.actions().get(process.actionIndex(name)).dose());
    if (!pumps.isEmpty()) {
      fields.put("dose_rates", pumps);
    }
    fields.put("guard", guarded().changes().stream().map(it -> fields(it, process)).toList());
    fields.put("fed", NamedVectors.actions(process, fed));
    fields.put("fed_at_most", NamedVectors.actions(process, fedAtMost));
    if (clockOffset != 0) {
      fields.put("clock_offset", clockOffset);
    }
    if (!corrected.isEmpty()) {
      fields.put("corrected", corrected);
    }
    return fields;
  }

  private static Map<String, Object> fields(GuardResult.Change change, Bioprocess process) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("action", process.actions().get(change.action()).name());
    fields.put("rule", change.rule().name().toLowerCase(Locale.ROOT));
    fields.put("from", change.from());
    fields.put("to", change.to());
    return fields;
  }
}
