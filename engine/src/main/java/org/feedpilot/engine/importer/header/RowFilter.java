package org.feedpilot.engine.importer.header;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Source;

/**
 * The rows that hold a variable, in a table with one column for all results, as analysers export.
 *
 * @param texts what these columns must say
 * @param unitColumn the column that gives each row's unit, or -1
 */
public record RowFilter(Map<Heading, String> texts, int unitColumn) {
  static final RowFilter ALL = new RowFilter(Map.of(), -1);

  /** Empty if the table lacks a column that the source's {@code where} names. */
  static Optional<RowFilter> of(Table table, Source source, List<Heading> headings) {
    var texts = new LinkedHashMap<Heading, String>();
    source
        .where()
        .forEach(
            (name, text) ->
                HeadingMatches.of(List.of(name), headings)
                    .only(table)
                    .ifPresent(it -> texts.put(it, text)));
    if (texts.size() < source.where().size()) {
      return Optional.empty();
    }
    return Optional.of(texts.isEmpty() ? ALL : new RowFilter(texts, unitColumn(headings)));
  }

  /** The index of the column called "Unit", or -1. */
  public static int unitColumn(List<Heading> headings) {
    return headings.stream()
        .filter(it -> it.text().matches("(?i)units?|uom|einheit"))
        .mapToInt(Heading::index)
        .findFirst()
        .orElse(-1);
  }

  public boolean passes(Row row) {
    return texts.isEmpty()
        || texts.entrySet().stream()
            .allMatch(it -> row.text(it.getKey().index()).equalsIgnoreCase(it.getValue()));
  }
}
