package org.feedpilot.agent.notification;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;

/**
 * One thing that people should hear of.
 *
 * @param key unique, and the same in every attempt to deliver it
 * @param reactor empty if it concerns the whole agent
 * @param id of the alarm, batch or policy version
 */
record Notification(String key, Instant time, Topic topic, String reactor, String id, String text) {
  /** What a notification is about, most urgent first. */
  enum Topic {
    ALARM,
    ADVICE,
    CLEARED,
    BATCH,
    CANDIDATE,
    TEST
  }

  static Notification of(Topic topic, String reactor, String id, String text) {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    return new Notification(UUID.randomUUID().toString(), now, topic, reactor, id, text);
  }

  /** One line, whatever a plant or an operator has put in the text. */
  String line() {
    return (reactor.isEmpty() ? text : reactor + ": " + text)
        .replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", " ");
  }

  Map<String, Object> fields() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("event", topic.name().toLowerCase(Locale.ROOT));
    fields.put("reactor", reactor);
    fields.put("id", id);
    fields.put("text", line());
    fields.put("time", time);
    fields.put("key", key);
    return fields;
  }
}
