package org.feedpilot.agent.config;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.layout.Unit;

/** Reads the values that are written alike for OPC UA and for Kafka. */
final class LinkValues {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|min)");

  private LinkValues() {}

  static Duration duration(Node section, String key, Duration ifAbsent) {
    return section.find(key).map(LinkValues::duration).orElse(ifAbsent);
  }

  private static Duration duration(Node node) {
    var parts = DURATION.matcher(node.text().strip());
    double hours =
        parts.matches() ? Double.parseDouble(parts.group(1)) * Unit.of(parts.group(2)).size() : 0;
    long millis = Math.round(hours * 3.6e6);
    if (millis < 10 || millis > 3_600_000) {
      throw node.error("expected a time from 10ms to 60min, as in 250ms or 5s.");
    }
    return Duration.ofMillis(millis);
  }

  /**
   * The batch states by the plant's codes. A state's own name is a code too, and a running flag's
   * true and false, unless the table reassigns them.
   */
  static Map<String, BatchState> batchStates(Optional<Node> table) {
    var byName = new LinkedHashMap<String, BatchState>();
    Stream.of(BatchState.values()).forEach(s -> byName.put(s.name().toLowerCase(Locale.ROOT), s));
    table.ifPresent(node -> node.allow(byName.keySet()));
    var states = new HashMap<String, BatchState>();
    for (var state : byName.entrySet()) {
      Optional<Node> codes = table.flatMap(node -> node.find(state.getKey()));
      for (Node code : codes.map(LinkValues::oneOrMany).orElse(List.of())) {
        if (states.put(code.text().strip().toLowerCase(Locale.ROOT), state.getValue()) != null) {
          throw code.error(Documents.quote(code.text()) + " is listed twice. Keep one.");
        }
      }
    }
    byName.forEach(states::putIfAbsent);
    states.putIfAbsent("true", BatchState.RUNNING);
    states.putIfAbsent("false", BatchState.IDLE);
    return states;
  }

  /** Checks a {@code batch} section, of which any part may be absent. */
  static Node batch(Node batch) {
    batch.allow("id", "state", "time", "started", "states");
    if (batch.find("time").isPresent() && batch.find("started").isPresent()) {
      throw batch.get("started").error("time already gives the batch's age. Keep one of the two.");
    }
    if (batch.find("states").isPresent() && batch.find("state").isEmpty()) {
      throw batch
          .get("states")
          .error("these are the values of a state tag. Name that under state.");
    }
    return batch;
  }

  /** A list's items, or a single value as a list. */
  static List<Node> oneOrMany(Node node) {
    return node.isList() ? node.items() : List.of(node);
  }
}
