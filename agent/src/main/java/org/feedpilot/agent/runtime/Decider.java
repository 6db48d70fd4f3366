package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/**
 * The controller for a user's own simulator: automatic, with no journal and no clock. It follows
 * many batches at once, and forgets those that were asked about longest ago.
 */
public final class Decider {
  /**
   * Few simulators say that a batch is over, so one in its last step is the first to be dropped.
   */
  private static final int MOST_FINISHING = 1000;

  private final Bioprocess process;
  private final NamedPolicy policy;

  private final List<String> actions;
  private final int mostBatches;
  private final Map<String, SimulatorBatch> underWay = new LinkedHashMap<>();
  private final Map<String, SimulatorBatch> finishing = new LinkedHashMap<>();

  public Decider(Bioprocess process, NamedPolicy policy, int mostBatches) {
    this.process = process;
    this.policy = policy;

    this.actions = process.actions().stream().map(Action::name).toList();
    this.mostBatches = mostBatches;
  }

  /** The reply's fields, apart from the batch and time. */
  public Map<String, Object> answer(DecisionRequest request) {
    Optional<String> error = error(request);
    if (error.isPresent()) {
      return Map.of("error", error.get());
    }
    List<String> warnings = new ArrayList<>();
    warnOfUnknown(request.values(), process.sensorNames(), warnings);
    warnOfUnknown(request.applied(), actions, warnings);
    SimulatorBatch batch =
        (underWay.containsKey(request.batch()) ? underWay : finishing).remove(request.batch());
    if (batch != null && request.hours() == 0 && batch.hours() > 0) {
      warnings.add("Time is back at 0, so the batch starts again.");
      batch = null;
    } else if (batch == null && process.grid().pointAt(request.hours()) > 0) {
      warnings.add("Nothing earlier is known of this batch, so the usual feed is presumed.");
    }
    batch = batch == null ? new SimulatorBatch(process, policy) : batch;
    batch.take(request, warnings);
    keep(request.batch(), batch);

    Decision decision = batch.status().decision().orElseThrow();
    Map<String, Object> fields = decision.fields(process);
    Map<String, Double> setpoints = batch.setpoints();
    var reply = new LinkedHashMap<String, Object>();
    for (String key : List.of("setpoints", "estimate", "guard")) {
      reply.computeIfAbsent(key, fields::get);
    }
    reply.computeIfPresent("setpoints", (key, unused) -> setpoints);
    var estimate = batch.status().estimate();
    estimate.ifPresent(now -> reply.put("estimate", NamedVectors.states(process, now.state())));
    if (decision.mode() != Mode.AUTOMATIC) {
      if (estimate.isEmpty()) {
        warnings.add("The model gives no estimate, so the fallback feeds the batch.");
      }
      batch.alarms().stream()
          .filter(alarm -> alarm.active() && alarm.priority() == Priority.HIGH)
          .filter(alarm -> alarm.kind() == AlarmKind.ESTIMATE || alarm.kind() == AlarmKind.REGION)
          .forEach(alarm -> warnings.add(alarm.text()));
    }
    if (!warnings.isEmpty()) {
      reply.put("warnings", warnings);
    }
    return reply;
  }

  private Optional<String> error(DecisionRequest request) {
    if (request.sample().orElse(0) > 0) {
      Vessel vessel = process.vessel().orElse(null);
      if (vessel == null) {
        return Optional.of("The process has no vessel, so \"sample\" cannot count. Leave it out.");
      }
      State volume = process.states().get(vessel.volume());
      double held = request.values().getOrDefault(volume.name(), vessel.capacity());
      if (request.sample().getAsDouble() >= held) {
        return Optional.of(
            "\"sample\" must be less than the vessel's %s %s. Give it in %2$s."
                .formatted(Numbers.text(held), volume.unit()));
      }
    }
    return process.actions().stream()
        .filter(action -> action.dose() && request.applied().getOrDefault(action.name(), 0.0) < 0)
        .findFirst()
        .map(dose -> "applied." + dose.name() + " must be the amount that was given: 0 or more.");
  }

  private static void warnOfUnknown(Map<String, ?> given, List<String> known, List<String> out) {
    given.keySet().stream()
        .filter(name -> !known.contains(name))
        .limit(10)
        .forEach(n -> out.add(Documents.quote(n) + " is ignored. " + Spelling.hint(n, known)));
  }

  private void keep(String id, SimulatorBatch batch) {
    boolean last = process.grid().stepAt(batch.hours()) == process.grid().steps() - 1;
    Map<String, SimulatorBatch> kept = last ? finishing : underWay;
    kept.put(id, batch);
    if (kept.size() > (last ? Math.min(mostBatches, MOST_FINISHING) : mostBatches)) {
      kept.remove(kept.keySet().iterator().next());
    }
  }
}
