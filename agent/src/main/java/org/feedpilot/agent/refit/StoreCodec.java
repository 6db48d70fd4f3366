package org.feedpilot.agent.refit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.series.Series;

/** Reads and writes the policy store's times and batches, and checks its files' format numbers. */
final class StoreCodec {
  /**
   * Format 2 adds doses, samples, conditions and measurements. The oldest that suffices is written.
   */
  private static final int BATCHES_FORMAT = 2;

  /** A batch in format 1. */
  record PlainBatch(String id, List<Series> states, List<Series> actions) {}

  private StoreCodec() {}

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

  /** Every sample at its own time and to the last bit, which a table on the grid would not keep. */
  static String text(List<Batch> batches) {
    var fields = new LinkedHashMap<String, Object>();
    boolean plain =
        batches.stream()
            .allMatch(
                it ->
                    it.doses().isEmpty()
                        && it.samples().isEmpty()
                        && it.conditions().isEmpty()
                        && it.measurements().isEmpty());
    fields.put("format", plain ? 1 : BATCHES_FORMAT);
    fields.put(
        "batches",
        plain
            ? batches.stream()
                .map(it -> new PlainBatch(it.id(), it.states(), it.actions()))
                .toList()
            : batches);
    return Json.pretty(fields);
  }

  static List<Batch> batches(Path file) {
    Function<Node, List<Batch>> reader =
        root -> root.get("batches").items().stream().map(StoreCodec::batch).toList();
    return read(file, BATCHES_FORMAT, reader, "Restore it from a backup.");
  }

  private static Batch batch(Node node) {
    return new Batch(
        node.get("id").text(),
        JsonValues.series(node.get("states")),
        JsonValues.series(node.get("actions")),
        node.items("doses", Node::integer),
        node.find("samples").map(JsonValues::oneSeries).orElse(Series.EMPTY),
        byName(node, "conditions"),
        byName(node, "measurements"));
  }

  private static Map<String, Series> byName(Node batch, String key) {
    var series = new TreeMap<String, Series>();
    batch.entries(key).forEach((name, values) -> series.put(name, JsonValues.oneSeries(values)));
    return series;
  }

  /** Reads one of the store's files. Nobody edits these, so any fault in one is damage. */
  static <T> T read(Path file, int format, Function<Node, T> reader, String cure) {
    if (!Files.exists(file)) {
      throw new InputException(file + " is missing. " + cure);
    }
    Node root;
    try {
      root = Node.readJson(file);
      if (root.get("format").integer() <= format) {
        root.format(format);
        return reader.apply(root);
      }
    } catch (RuntimeException e) {
      throw new InputException(
          file + " is damaged, and is left as it is. " + cure + " The fault: " + e.getMessage(), e);
    }
    root.format(format); // says that a newer release wrote it
    return reader.apply(root);
  }
}
