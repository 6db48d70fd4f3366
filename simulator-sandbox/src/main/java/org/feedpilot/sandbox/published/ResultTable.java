package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.report.TableBuilder;

/** Writes a table of results as CSV, or for a terminal. */
final class ResultTable {
  private ResultTable() {}

  /** Six digits, or an empty cell for what is not a number. */
  static String number(double value) {
    return Double.isFinite(value) ? Numbers.text(value, 6) : "";
  }

  static String csv(TableBuilder<?> table) {
    return lines(table).stream()
        .map(row -> row.stream().map(ResultTable::field).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** The first column is aligned to the left, and the others to the right. */
  static String text(TableBuilder<?> table) {
    List<List<String>> lines = lines(table);
    String format =
        IntStream.range(0, table.header().size())
            .map(c -> lines.stream().mapToInt(row -> row.get(c).length()).reduce(1, Math::max))
            .mapToObj(width -> width + "s")
            .collect(Collectors.joining("  %", "%-", ""));
    return lines.stream()
        .map(row -> format.formatted(row.toArray()).stripTrailing() + "\n")
        .collect(Collectors.joining());
  }

  private static List<List<String>> lines(TableBuilder<?> table) {
    return Stream.concat(Stream.of(table.header()), table.rows().stream()).toList();
  }

  private static String field(String text) {
    String safe = text.matches("-?[0-9.]+([eE][-+]?[0-9]+)?") ? text : FormulaEscape.escape(text);
    return safe.matches("[^,\"\r\n]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
  }
}
