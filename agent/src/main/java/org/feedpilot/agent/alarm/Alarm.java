package org.feedpilot.agent.alarm;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * An alarm. It is listed until it has both cleared and been acknowledged.
 *
 * @param id its kind and subject, as in {@code sensor:oil}
 * @param hours the batch time when it was raised, or NaN outside a batch
 * @param active whether its cause is still there
 */
public record Alarm(
    String id,
    AlarmKind kind,
    Priority priority,
    String text,
    double hours,
    boolean active,
    boolean acknowledged) {

  Alarm with(boolean nowActive, boolean nowAcknowledged) {
    return new Alarm(id, kind, priority, text, hours, nowActive, nowAcknowledged);
  }

  /** As the journal and other systems get it. */
  public Map<String, Object> fields() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("id", id);
    fields.put("priority", priority.name().toLowerCase(Locale.ROOT));
    fields.put("text", text);
    fields.put("hours", hours);
    fields.put("active", active);
    fields.put("acknowledged", acknowledged);
    return fields;
  }
}
