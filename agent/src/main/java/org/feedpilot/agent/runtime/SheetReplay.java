package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/**
 * Runs the record of a batch that is fed by hand through the controller of a reactor with no link.
 */
public final class SheetReplay {
  private SheetReplay() {}

  /**
   * The controller at the batch's last hour, with a decision on what to give then. The process and
   * the policy are those under the batch's own conditions.
   */
  public static ControllerStatus of(Bioprocess process, Policy policy, Batch batch) {
    // Nothing is journalled, so the policy needs no text.
    var named = new NamedPolicy("", policy, "", "");
    ControllerSettings settings = ControllerSettings.simulated(process).forPlant(false, false);
    var controller = new Controller(process, settings, Mode.ADVISORY);
    controller.handle(
        0,
        new Event.Begin(
            batch.id(), Optional.of(named), settings, Mode.ADVISORY, 0, Optional.empty()));
    controller.load(entries(process, batch));
    NavigableMap<Double, List<Signal>> rows = rows(process, batch);
    rows.forEach(
        (hours, frame) -> {
          if (rows.higherKey(hours) == null) {
            controller.decideAt(hours);
          }
          frame.add(new Signal.BatchStatus(batch.id(), Signal.BatchState.RUNNING, hours));
          controller.handle(0, new Event.Frame(frame));
        });
    return controller.status();
  }

  private static List<LogEntry> entries(Bioprocess process, Batch batch) {
    List<LogEntry> entries = new ArrayList<>();
    forEach(
        batch.samples(),
        (hours, volume) -> entries.add(LogEntry.sample(hours, volume, LogEntry.Source.OPERATOR)));
    for (int a = 0; a < process.actions().size(); a++) {
      Action action = process.actions().get(a);
      Series values = batch.actions().get(a);
      if (!action.dose() && !values.isEmpty()) {
        entries.add(LogEntry.of(action, 0, values.held(0), LogEntry.Source.OPERATOR));
      }
      forEach(
          values,
          (hours, value) -> {
            if (action.dose() || hours > Series.INSTANT) {
              entries.add(LogEntry.of(action, hours, value, LogEntry.Source.OPERATOR));
            }
          });
    }
    return entries;
  }

  /**
   * The readings by hour, from hour 0 to the last. Those that no sample could hold are left out.
   */
  private static NavigableMap<Double, List<Signal>> rows(Bioprocess process, Batch batch) {
    NavigableMap<Double, List<Signal>> rows = new TreeMap<>();
    rows.put(0.0, new ArrayList<>());
    rows.put(Math.max(0, batch.end()), new ArrayList<>());
    for (int s = 0; s < process.states().size(); s++) {
      State state = process.states().get(s);
      forEach(
          batch.states().get(s),
          (hours, value) -> {
            if (Assays.isPossible(state, value)) {
              rows.computeIfAbsent(hours, unused -> new ArrayList<>())
                  .add(Signal.Reading.of(state.name(), value));
            }
          });
    }
    batch
        .measurements()
        .forEach(
            (name, log) ->
                forEach(
                    process.grid().lastInEachSlot(log),
                    (hours, value) ->
                        rows.computeIfAbsent(hours, unused -> new ArrayList<>())
                            .add(Signal.Reading.of(name, value))));
    return rows;
  }

  /** What came before hour 0 is part of the start. */
  private static void forEach(Series series, BiConsumer<Double, Double> take) {
    for (int k = 0; k < series.size(); k++) {
      if (series.times()[k] > -Series.INSTANT) {
        take.accept(Math.max(0, series.times()[k]), series.values()[k]);
      }
    }
  }
}
