package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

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
  private final Optional<NamedPolicy> policy;
  private final ControllerSettings settings;
  private final List<String> states;
  private final List<String> actions;
  private final int mostBatches;
  private final Map<String, TrackedBatch> underWay = new LinkedHashMap<>();
  private final Map<String, TrackedBatch> finishing = new LinkedHashMap<>();

  public Decider(Bioprocess process, NamedPolicy policy, int mostBatches) {
    this.process = process;
    this.policy = Optional.of(policy);
    this.settings = ControllerSettings.simulated(process);
    this.states = process.states().stream().map(State::name).toList();
    this.actions = process.actions().stream().map(Action::name).toList();
    this.mostBatches = mostBatches;
  }

  /** The reply's fields, apart from the batch and time. */
  public Map<String, Object> answer(DecisionRequest request) {
    List<String> warnings = new ArrayList<>();
    warnOfUnknown(request.values(), states, warnings);
    warnOfUnknown(request.applied(), actions, warnings);
    TrackedBatch batch =
        (underWay.containsKey(request.batch()) ? underWay : finishing).remove(request.batch());
    if (batch != null && request.hours() == 0 && batch.hours > 0) {
      warnings.add("Time is back at 0, so the batch starts again.");
      batch = null;
    } else if (batch == null && process.grid().pointAt(request.hours()) > 0) {
      warnings.add("Nothing earlier is known of this batch, so the usual feed is presumed.");
    }
    batch = batch == null ? new TrackedBatch() : batch;
    batch.take(request, warnings);
    keep(request.batch(), batch);

    Decision decision = batch.status().decision().orElseThrow();
    Map<String, Object> fields = decision.fields(process);
    var reply = new LinkedHashMap<String, Object>();
    for (String key : List.of("setpoints", "estimate", "guard")) {
      reply.computeIfAbsent(key, fields::get);
    }
    var estimate = batch.status().estimate();
    estimate.ifPresent(now -> reply.put("estimate", NamedVectors.states(process, now.state())));
    if (decision.mode() != Mode.AUTOMATIC) {
      if (estimate.isEmpty()) {
        warnings.add("The model gives no estimate, so the fallback feeds the batch.");
      }
      batch.controller.status().alarms().stream()
          .filter(alarm -> alarm.active() && alarm.priority() == Priority.HIGH)
          .filter(alarm -> alarm.kind() == AlarmKind.ESTIMATE || alarm.kind() == AlarmKind.REGION)
          .forEach(alarm -> warnings.add(alarm.text()));
    }
    if (!warnings.isEmpty()) {
      reply.put("warnings", warnings);
    }
    return reply;
  }

  private static void warnOfUnknown(Map<String, ?> given, List<String> known, List<String> out) {
    given.keySet().stream()
        .filter(name -> !known.contains(name))
        .limit(10)
        .forEach(n -> out.add(Documents.quote(n) + " is ignored. " + Spelling.hint(n, known)));
  }

  private void keep(String id, TrackedBatch batch) {
    boolean last = process.grid().stepAt(batch.hours) == process.grid().steps() - 1;
    Map<String, TrackedBatch> kept = last ? finishing : underWay;
    kept.put(id, batch);
    if (kept.size() > (last ? Math.min(mostBatches, MOST_FINISHING) : mostBatches)) {
      kept.remove(kept.keySet().iterator().next());
    }
  }

  private final class TrackedBatch {
    private final Controller controller = new Controller(process, settings, Mode.AUTOMATIC);
    private final Map<String, Double> received = new HashMap<>();
    private double hours = -1;

    void take(DecisionRequest request, List<String> warnings) {
      double at = request.hours();
      if (at < hours) {
        warnings.add("The batch is at " + Numbers.text(hours) + " h: these are late samples.");
      } else if (at > hours) {
        received.clear();
      }
      List<Signal> frame = new ArrayList<>();
      request.values().forEach((name, value) -> read(name, value, at, frame));
      if (at <= hours && !frame.isEmpty()) {
        controller.handle(0, new Event.RenewSetpoint());
      }
      Map<String, Double> applied = new LinkedHashMap<>();
      if (hours >= 0) {
        applied.putAll(NamedVectors.actions(process, status().sent()));
      }
      applied.putAll(request.applied());
      applied.forEach((name, value) -> frame.add(new Signal.ReadBack(name, value)));
      hours = Math.max(hours, at);
      double within = Math.min(hours, process.grid().end());
      frame.add(new Signal.BatchStatus(request.batch(), BatchState.RUNNING, within));
      controller.eventsFor(frame, () -> policy).forEach(event -> controller.handle(0, event));
      if (status().estimate().filter(last -> last.hours() < within).isPresent()) {
        controller.estimate();
      }
    }

    /** A line that is sent twice is not two measurements. */
    private void read(String name, double value, double at, List<Signal> frame) {
      if (states.contains(name)
          && (at < hours || !Double.valueOf(value).equals(received.put(name, value)))) {
        frame.add(
            new Signal.Reading(name, value, Signal.Quality.GOOD, new Signal.Sampled.AtHours(at)));
      }
    }

    ControllerStatus.Batch status() {
      return controller.status().batch().orElseThrow();
    }
  }
}
