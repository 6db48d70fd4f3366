package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.Condition;
import org.feedpilot.agent.alarm.Kind;
import org.feedpilot.agent.alarm.Panel;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.Status;

/**
 * One reactor's alarms about the store. They change no decision, so they stay outside the
 * controller and its replay. Any thread may report; only the mailbox's reader calls the rest.
 */
final class StoreAlarms {
  private final Panel panel = new Panel();
  private final Map<String, Condition> conditions = new ConcurrentHashMap<>();

  void reportDisk(Optional<String> warning) {
    warning.ifPresentOrElse(
        text -> put(new Condition(Kind.DISK, "", Priority.MEDIUM, text, 0)),
        () -> conditions.remove(Kind.DISK.label()));
  }

  /** A loss is in the past, so its alarm lasts until it is acknowledged. */
  void reportLoss(String subject, String text) {
    put(new Condition(Kind.STORE, subject, Priority.HIGH, text, 0));
  }

  private void put(Condition condition) {
    conditions.put(condition.id(), condition);
  }

  /** The controller's effects of an event, and what the event does to these alarms. */
  List<Effect> handle(long millis, Event event, List<Effect> effects, Status status) {
    if (conditions.isEmpty() && panel.isEmpty()) {
      return effects;
    }
    List<Effect> all = new ArrayList<>(effects);
    if (event instanceof Event.Operate operate
        && operate.order() instanceof Order.Acknowledge ack) {
      panel.acknowledge(ack.alarm()).ifPresent(alarm -> acknowledged(alarm, all));
    }
    double hours = status.batch().map(Status.Batch::hours).orElse(Double.NaN);
    panel.update(
        List.copyOf(conditions.values()),
        millis / 1000.0,
        hours,
        alarm -> all.add(new Effect.Alarmed(alarm)));
    return all;
  }

  private void acknowledged(Alarm alarm, List<Effect> effects) {
    // The controller does not know this alarm, and has refused the order.
    effects.removeIf(Effect.Refused.class::isInstance);
    effects.add(new Effect.Alarmed(alarm));
    if (alarm.kind() == Kind.STORE) {
      conditions.remove(alarm.id());
    }
  }

  /** The controller's status with these alarms too. */
  Status addTo(Status status) {
    if (panel.isEmpty()) {
      return status;
    }
    List<Alarm> alarms =
        Stream.concat(status.alarms().stream(), panel.alarms().stream())
            .sorted(Panel.WORST_FIRST)
            .toList();
    return new Status(status.mode(), alarms, status.links(), status.batch());
  }
}
