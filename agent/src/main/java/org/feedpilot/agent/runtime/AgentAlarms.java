package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.AlarmManager;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Order;

/**
 * One reactor's alarms about the agent's store, clock and channels. They change no decision, so
 * they stay outside the controller and its replay. Any thread may report; only the mailbox's reader
 * calls the rest.
 */
final class AgentAlarms {
  private final AlarmManager manager = new AlarmManager();
  private final Map<String, AlarmCondition> conditions = new ConcurrentHashMap<>();

  void reportDisk(Optional<String> warning) {
    warning.ifPresentOrElse(
        text -> put(new AlarmCondition(AlarmKind.DISK, "", Priority.MEDIUM, text, 0)),
        () -> conditions.remove(AlarmKind.DISK.label()));
  }

  /** A loss is in the past, so its alarm lasts until it is acknowledged. */
  void reportLoss(String subject, String text) {
    put(new AlarmCondition(AlarmKind.STORE, subject, Priority.HIGH, text, 0));
  }

  /** So is a doubt about the agent's own batch clock. */
  void reportClock(String text) {
    put(new AlarmCondition(AlarmKind.CLOCK, "agent", Priority.MEDIUM, text, 0));
  }

  void put(AlarmCondition condition) {
    conditions.put(condition.id(), condition);
  }

  void remove(AlarmCondition condition) {
    conditions.remove(condition.id());
  }

  /** The controller's effects of an event, and what the event does to these alarms. */
  List<Effect> handle(long millis, Event event, List<Effect> effects, ControllerStatus status) {
    if (conditions.isEmpty() && manager.isEmpty()) {
      return effects;
    }
    List<Effect> all = new ArrayList<>(effects);
    if (event instanceof Event.Operate operate
        && operate.order() instanceof Order.Acknowledge ack) {
      manager.acknowledge(ack.alarm()).ifPresent(alarm -> acknowledged(alarm, all));
    }
    double hours = status.batch().map(ControllerStatus.Batch::hours).orElse(Double.NaN);
    var present = List.copyOf(conditions.values());
    manager.update(present, millis / 1000.0, hours, alarm -> all.add(new Effect.Alarmed(alarm)));
    return all;
  }

  private void acknowledged(Alarm alarm, List<Effect> effects) {
    // The controller does not know this alarm, and has refused the order.
    effects.removeIf(Effect.Refused.class::isInstance);
    effects.add(new Effect.Alarmed(alarm));
    if (alarm.kind() == AlarmKind.STORE || alarm.kind() == AlarmKind.CLOCK) {
      conditions.remove(alarm.id());
    }
  }

  /** The controller's status with these alarms too. */
  ControllerStatus addTo(ControllerStatus status) {
    if (manager.isEmpty()) {
      return status;
    }
    List<Alarm> alarms =
        Stream.concat(status.alarms().stream(), manager.alarms().stream())
            .sorted(AlarmManager.WORST_FIRST)
            .toList();
    return new ControllerStatus(status.mode(), alarms, status.links(), status.batch());
  }
}
