package org.feedpilot.agent.runtime;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.engine.process.Action;

/**
 * Keeps the policy and the fallback from feeding on totals that are only presumed, after a takeover
 * that could not rebuild the batch. It stays outside the controller, since it only refuses orders.
 * Only the mailbox's reader changes it.
 */
final class UnknownTotals {
  /** The act of the note that ends it. */
  static final String KNOWN = "totals_known";

  /** In steps: a batch that was joined so young was followed from its start. */
  private static final double YOUNG = 0.05;

  private static final String CURE =
      "Correct the total of each feed and each presumed dose, then choose a mode.";
  private static final AlarmCondition ALARM =
      new AlarmCondition(
          AlarmKind.FLEET,
          "totals",
          Priority.HIGH,
          "This reactor was taken over without its full record, so what a running batch has been fed is not known. "
              + CURE,
          0);

  private final ReactorConfig config;
  private final JournalWriter journal;
  private final AgentAlarms alarms;

  /** The pumped feeds whose totals an operator has yet to give. */
  private final Set<String> awaited = new HashSet<>();

  private volatile boolean stand;

  UnknownTotals(ReactorConfig config, JournalWriter journal, AgentAlarms alarms, boolean lost) {
    this.config = config;
    this.journal = journal;
    this.alarms = alarms;
    stand = lost;
    if (lost) {
      alarms.put(ALARM);
      List<Action> actions = config.process().actions();
      IntStream.range(0, actions.size())
          .filter(a -> config.settings().limits().isFeed(a) && !actions.get(a).dose())
          .forEach(a -> awaited.add(actions.get(a).name()));
    }
  }

  boolean stand() {
    return stand;
  }

  Optional<String> refusal(Order order, ControllerStatus status) {
    boolean feeds =
        order instanceof Order.SetMode set
            && (set.mode() == Mode.AUTOMATIC || set.mode() == Mode.FALLBACK);
    return stand && feeds && status.batch().filter(batch -> batch.state().isUnderWay()).isPresent()
        ? Optional.of("What this batch has been fed is not known. " + CURE)
        : Optional.empty();
  }

  /** Takes an event that the controller has handled. */
  void follow(Event event, List<Effect> effects, ControllerStatus status) {
    if (!stand || effects.stream().anyMatch(Effect.Refused.class::isInstance)) {
      return;
    }
    Order order = event instanceof Event.Operate operate ? operate.order() : null;
    if (order instanceof Order.SetTotal totals) {
      awaited.removeAll(totals.values().keySet());
    }
    ControllerStatus.Batch batch =
        status.batch().filter(it -> it.decision().isPresent()).orElse(null);
    // With no batch in sight, an operator who chooses a mode has seen to the vessel.
    boolean over =
        batch == null
            ? order instanceof Order.SetMode
            : effects.stream().anyMatch(Effect.Finished.class::isInstance)
                || batch.unseenHours() <= YOUNG * config.process().grid().duration(0)
                || (awaited.isEmpty()
                    && batch.log().entries().stream().noneMatch(UnknownTotals::isPresumedDose));
    if (over) {
      stand = false;
      alarms.remove(ALARM);
      var what = Map.of("act", KNOWN, "text", "The totals fed are known again.");
      journal.add(
          List.of(Recorder.note(config.name(), "the agent", "The fleet had lost them.", what)));
    }
  }

  private static boolean isPresumedDose(LogEntry entry) {
    return entry.kind() == LogEntry.Kind.DOSE && entry.source() == LogEntry.Source.PRESUMED;
  }
}
