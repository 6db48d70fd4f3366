package org.feedpilot.agent.refit;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.series.Series;

/** How the store spells its values. */
final class Stored {
  private static final int BATCHES_FORMAT = 1;

  private Stored() {}

  static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  static Instant now() {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS);
  }

  static Instant instant(Node node) {
    try {
      return Instant.parse(node.text());
    } catch (DateTimeException e) {
      throw node.error("expected a time such as 2026-01-31T12:00:00Z.");
    }
  }

  static List<String> texts(Node list) {
    return list.items().stream().map(Node::text).toList();
  }

  /** Every sample at its own time and to the last bit, which a table on the grid would not keep. */
  static String text(List<Batch> batches) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("format", BATCHES_FORMAT);
    fields.put("batches", batches);
    return Json.pretty(fields);
  }

  static List<Batch> batches(Path file) {
    Node root = Node.readJson(file);
    root.format(BATCHES_FORMAT);
    return root.get("batches").items().stream()
        .map(n -> new Batch(n.get("id").text(), series(n.get("states")), series(n.get("actions"))))
        .toList();
  }

  private static List<Series> series(Node list) {
    return list.items().stream()
        .map(node -> new Series(node.get("times").numbers(), node.get("values").numbers()))
        .toList();
  }
}
