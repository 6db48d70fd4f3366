package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;

/** Rows of text under a header. */
record ResultTable(List<String> header, List<List<String>> rows) {
  static final ResultTable EMPTY = new ResultTable(List.of(), List.of());

  /** Six digits, or an empty cell for what is not a number. */
  static String number(double value) {
    return Double.isFinite(value) ? Numbers.text(value, 6) : "";
  }

  String csv() {
    return lines()
        .map(row -> row.stream().map(ResultTable::field).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** Aligned for a terminal: the first column to the left, the others to the right. */
  String text() {
    int[] widths =
        IntStream.range(0, header.size())
            .map(c -> lines().mapToInt(row -> row.get(c).length()).max().orElse(0))
            .toArray();
    var text = new StringBuilder();
    for (List<String> row : lines().toList()) {
      var line = new StringBuilder();
      for (int c = 0; c < widths.length; c++) {
        String gap = " ".repeat(widths[c] - row.get(c).length());
        line.append(c == 0 ? row.get(c) + gap : "  " + gap + row.get(c));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }

  private Stream<List<String>> lines() {
    return Stream.concat(Stream.of(header), rows.stream());
  }

  private static String field(String text) {
    String safe = text.matches("-?[0-9.]+([eE][-+]?[0-9]+)?") ? text : FormulaEscape.escape(text);
    return safe.matches("[^,\"\r\n]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
  }
}
