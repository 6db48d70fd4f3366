package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.DoseStatus;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** One batch of a user's simulator: its lines as frames for a controller of its own. */
final class SimulatorBatch {
  private final Bioprocess process;
  private final Optional<NamedPolicy> policy;
  private final Controller controller;
  private final Map<String, Double> received = new HashMap<>();

  // The batch time of the latest lines, and of those before them.
  private double hours = -1;
  private double before = -1;

  SimulatorBatch(Bioprocess process, NamedPolicy policy) {
    this.process = process;
    this.policy = Optional.of(policy);
    this.controller =
        new Controller(process, ControllerSettings.simulated(process), Mode.AUTOMATIC);
  }

  void take(DecisionRequest request, List<String> warnings) {
    double at = request.hours();
    boolean moves = at > hours;
    if (at < hours) {
      warnings.add("The batch is at " + Numbers.text(hours) + " h: these are late samples.");
    } else if (moves) {
      received.clear();
    }
    List<Signal> frame = new ArrayList<>();
    request.values().forEach((name, value) -> read(name, value, at, frame));
    List<LogEntry> entries = logged(request, moves);
    if (!moves && !(frame.isEmpty() && entries.isEmpty())) {
      controller.handle(0, new Event.RenewSetpoint());
    }
    frame.addAll(readBacks(request));
    before = moves ? hours : before;
    hours = Math.max(hours, at);
    double within = Math.min(hours, process.grid().end());
    frame.add(new Signal.BatchStatus(request.batch(), BatchState.RUNNING, within));

    List<Event> events = controller.eventsFor(frame, () -> policy);
    events.subList(0, events.size() - 1).forEach(event -> controller.handle(0, event));
    entries.forEach(controller::enter);
    if (moves && isOnlyLineOfItsDecision()) {
      controller.decideAt(within);
    }
    controller.handle(0, events.get(events.size() - 1));
    if (status().estimate().filter(last -> last.hours() < within).isPresent()) {
      controller.estimate();
    }
  }

  /**
   * A simulator that reports about once a step will not come back for a dose that is nearly due.
   */
  private boolean isOnlyLineOfItsDecision() {
    Grid grid = process.grid();
    return process.actions().stream().anyMatch(Action::dose)
        && before >= 0
        && hours - before > grid.duration(grid.stepAt(before)) / 2;
  }

  /** A line that is sent twice is not two measurements. */
  private void read(String name, double value, double at, List<Signal> frame) {
    if (process.sensorIndex(name) >= 0
        && (at < hours || !Double.valueOf(value).equals(received.put(name, value)))) {
      frame.add(
          new Signal.Reading(name, value, Signal.Quality.GOOD, new Signal.Sampled.AtHours(at)));
    }
  }

  /**
   * The line's own sample, and the doses of the time before: as applied, or else as last answered.
   */
  private List<LogEntry> logged(DecisionRequest request, boolean moves) {
    List<LogEntry> entries = new ArrayList<>();
    request
        .sample()
        .ifPresent(
            volume ->
                entries.add(LogEntry.sample(request.hours(), volume, LogEntry.Source.OPERATOR)));
    double given = moves ? hours : before;
    for (DoseStatus dose : given < 0 ? List.<DoseStatus>of() : status().doses()) {
      Action action = process.actions().get(dose.action());
      Double applied = request.hours() < hours ? null : request.applied().get(action.name());
      if (applied != null || (moves && dose.due() > 0)) {
        entries.add(
            LogEntry.of(
                action, given, applied != null ? applied : dose.due(), LogEntry.Source.OPERATOR));
      }
    }
    return entries;
  }

  private List<Signal> readBacks(DecisionRequest request) {
    Map<String, Double> applied = new LinkedHashMap<>();
    if (hours >= 0) {
      applied.putAll(NamedVectors.actions(process, status().sent()));
    }
    applied.putAll(request.applied());
    process.actions().stream().filter(Action::dose).map(Action::name).forEach(applied::remove);
    return applied.entrySet().stream()
        .<Signal>map(it -> new Signal.ReadBack(it.getKey(), it.getValue()))
        .toList();
  }

  /** The rates in force, and what is left to give of each dose. */
  Map<String, Double> setpoints() {
    double[] values = status().decision().orElseThrow().guarded().values().clone();
    status().doses().forEach(dose -> values[dose.action()] = dose.due());
    return NamedVectors.actions(process, values);
  }

  double hours() {
    return hours;
  }

  List<Alarm> alarms() {
    return controller.status().alarms();
  }

  ControllerStatus.Batch status() {
    return controller.status().batch().orElseThrow();
  }
}
