package org.feedpilot.cli.workbench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.draft.ColumnPart;
import org.feedpilot.engine.importer.draft.DraftHints;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;

/**
 * What the user has told the workbench, as kept in its folder.
 *
 * @param reading corrections to the guesses of {@code init}: "part:" or "unit:" and a column's
 *     title, or one of {@link #SETTINGS}
 * @param culture by the id of each {@link Question}
 */
record Answers(Map<String, String> reading, Map<String, Double> culture) {
  static final List<String> SETTINGS =
      List.of("product", "cells", "decimal", "dates", "sheet", "start");

  private static final int FORMAT = 1;
  private static final String PART = "part:";
  private static final String UNIT = "unit:";

  Answers {
    reading = Collections.unmodifiableMap(new TreeMap<>(reading));
    culture = Collections.unmodifiableMap(new TreeMap<>(culture));
  }

  static Answers read(Path file) {
    if (!Files.exists(file)) {
      return new Answers(Map.of(), Map.of());
    }
    Node root = Node.readJson(file);
    root.format(FORMAT);
    return new Answers(Map.of(), numbers(root.get("culture"))).corrected(root.get("reading"));
  }

  void write(Path file) {
    Documents.write(
        file,
        Json.pretty(
            new JsonFields()
                .with("format", FORMAT)
                .with("reading", reading)
                .with("culture", culture)));
  }

  static Map<String, Double> numbers(Node byName) {
    Map<String, Double> numbers = new TreeMap<>();
    byName.entries().forEach((name, value) -> numbers.put(name, value.notNegative()));
    return numbers;
  }

  /** With these corrections besides. An empty one is left to be guessed again. */
  Answers corrected(Node corrections) {
    Map<String, String> all = new TreeMap<>(reading);
    corrections
        .entries()
        .forEach(
            (key, node) -> {
              if (!SETTINGS.contains(key) && !key.startsWith(PART) && !key.startsWith(UNIT)) {
                throw node.error("this is no setting. " + Spelling.hint(key, SETTINGS));
              }
              if (node.plain() instanceof String text && text.isBlank()) {
                all.remove(key);
              } else {
                all.put(key, node.text().strip());
              }
            });
    // A column that is no longer a measurement cannot stay the product or the cells.
    all.entrySet()
        .removeIf(
            it ->
                isRole(it.getKey())
                    && !all.getOrDefault(PART + it.getValue(), "state").equals("state"));
    return new Answers(all, culture);
  }

  /** Without what names any other column, as after its file was removed. */
  Answers limitedTo(Set<String> columns) {
    Map<String, String> kept = new TreeMap<>(reading);
    kept.entrySet()
        .removeIf(
            it ->
                isRole(it.getKey())
                    ? !columns.contains(it.getValue())
                    : !SETTINGS.contains(it.getKey()) && !columns.contains(column(it.getKey())));
    return new Answers(kept, culture);
  }

  /** The corrections, as the flags of {@code init} would give them. */
  DraftHints hints() {
    DraftHints hints = DraftHints.NONE;
    for (var entry : reading.entrySet()) {
      String key = entry.getKey();
      String value = entry.getValue();
      hints =
          switch (key) {
            case "product" -> hints.withProduct(value);
            case "cells" -> hints.withCells(value);
            case "decimal" -> hints.withDecimal(choice(Decimal.class, value));
            case "dates" -> hints.withDates(choice(DateOrder.class, value));
            case "sheet" -> hints.withSheet(value);
            case "start" -> withStarts(hints, value);
            default ->
                key.startsWith(PART)
                    ? hints.withPart(column(key), choice(ColumnPart.class, value))
                    : hints.withUnit(column(key), value);
          };
    }
    return hints;
  }

  private static DraftHints withStarts(DraftHints before, String starts) {
    DraftHints hints = before;
    for (String start : starts.split(";", 0)) {
      int split = start.lastIndexOf('=');
      hints =
          hints.withStart(
              start.substring(0, Math.max(0, split)).strip(), start.substring(split + 1).strip());
    }
    return hints;
  }

  private static <E extends Enum<E>> E choice(Class<E> type, String value) {
    return Node.parseJson(Json.line(value), "the correction").choice(type);
  }

  private static boolean isRole(String key) {
    return key.equals("product") || key.equals("cells");
  }

  private static String column(String key) {
    return key.substring(key.indexOf(':') + 1);
  }
}
