package org.feedpilot.agent.journal.entry;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.engine.document.Node;

/** Changes of a batch's log as JSON. These words are part of the journal's format. */
public final class LogCodec {
  private LogCodec() {}

  static Map<String, Object> write(Effect.Logged change) {
    LogEntry entry = change.entry();
    var fields = new LinkedHashMap<String, Object>();
    fields.put("kind", JsonValues.label(entry.kind()));
    fields.put("name", entry.name());
    fields.put("hours", entry.hours());
    fields.put("value", entry.value());
    fields.put("source", JsonValues.label(entry.source()));
    if (change.voided()) {
      fields.put("voided", true);
    }
    return fields;
  }

  public static Effect.Logged read(Node node) {
    var entry =
        new LogEntry(
            node.get("kind").choice(LogEntry.Kind.class),
            JsonValues.text(node.get("name")),
            node.get("hours").number(),
            node.get("value").number(),
            node.get("source").choice(LogEntry.Source.class));
    return new Effect.Logged(entry, node.find("voided").isPresent());
  }
}
