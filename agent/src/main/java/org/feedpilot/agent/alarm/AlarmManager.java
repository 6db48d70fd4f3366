package org.feedpilot.agent.alarm;

import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Turns conditions into alarms. It has no clock: each update says what time it is. */
public final class AlarmManager {
  public static final Comparator<Alarm> WORST_FIRST =
      Comparator.comparing(Alarm::active).thenComparing(Alarm::priority).reversed();

  /** Of two conditions with one id, only the higher priority counts. */
  private static final Comparator<AlarmCondition> HIGHEST_FIRST =
      Comparator.comparing(AlarmCondition::priority).reversed();

  private record Seen(double first, double last, double delay) {}

  private final Map<String, Seen> seen = new LinkedHashMap<>();
  private final Map<String, Alarm> alarms = new LinkedHashMap<>();

  /** Takes all that is wrong now, and reports each alarm that is raised, worsened or cleared. */
  public void update(
      List<AlarmCondition> present, double seconds, double hours, Consumer<Alarm> changed) {
    if (present.isEmpty() && seen.isEmpty()) {
      return;
    }
    Set<String> ids = new HashSet<>();
    for (AlarmCondition condition : present.stream().sorted(HIGHEST_FIRST).toList()) {
      String id = condition.id();
      if (!ids.add(id)) {
        continue;
      }
      double first = seen.getOrDefault(id, new Seen(seconds, 0, 0)).first();
      seen.put(id, new Seen(first, seconds, condition.delaySeconds()));
      if (seconds - first >= condition.delaySeconds()) {
        raise(id, condition, hours, changed);
      }
    }
    for (String id : List.copyOf(seen.keySet())) {
      if (!ids.contains(id)) {
        clear(id, seconds, changed);
      }
    }
  }

  private void raise(String id, AlarmCondition condition, double hours, Consumer<Alarm> changed) {
    Alarm old = alarms.get(id);
    Priority priority = condition.priority();
    if (old == null || !old.active() || priority.compareTo(old.priority()) > 0) {
      var alarm = new Alarm(id, condition.kind(), priority, condition.text(), hours, true, false);
      alarms.put(id, alarm);
      changed.accept(alarm);
    } else if (priority == old.priority() && !condition.text().equals(old.text())) {
      alarms.put(
          id,
          new Alarm(
              id, old.kind(), priority, condition.text(), old.hours(), true, old.acknowledged()));
    }
  }

  private void clear(String id, double seconds, Consumer<Alarm> changed) {
    Alarm alarm = alarms.get(id);
    Seen times = seen.get(id);
    if (alarm == null || !alarm.active() || times == null) {
      seen.remove(id);
    } else if (seconds - times.last() >= times.delay()) {
      seen.remove(id);
      changed.accept(
          keep(alarm.with(false, alarm.acknowledged() || alarm.kind() == AlarmKind.HARVEST)));
    }
  }

  /** Acknowledges an alarm, if it is listed. */
  public Optional<Alarm> acknowledge(String id) {
    return Optional.ofNullable(alarms.get(id)).map(alarm -> keep(alarm.with(alarm.active(), true)));
  }

  private Alarm keep(Alarm alarm) {
    if (alarm.acknowledged() && !alarm.active()) {
      alarms.remove(alarm.id());
    } else {
      alarms.put(alarm.id(), alarm);
    }
    return alarm;
  }

  public boolean isEmpty() {
    return alarms.isEmpty();
  }

  /** The listed alarms, worst first. */
  public List<Alarm> alarms() {
    return isEmpty() ? List.of() : alarms.values().stream().sorted(WORST_FIRST).toList();
  }
}
