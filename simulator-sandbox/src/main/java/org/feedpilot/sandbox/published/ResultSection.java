package org.feedpilot.sandbox.published;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.TableBuilder;

/**
 * One part of a study's results.
 *
 * @param tables for reading
 * @param notRun the paper's figures for what was left out of this run
 * @param data for the CSV file of this name
 */
record ResultSection(
    String name,
    String title,
    List<String> notes,
    List<TableBuilder<?>> tables,
    List<Chart> charts,
    TableBuilder<?> notRun,
    TableBuilder<?> data) {
  /** Six digits, or an empty cell for what is not a number. */
  static String number(double value) {
    return Double.isFinite(value) ? Numbers.text(value, 6) : "";
  }

  String csv() {
    return data.lines().stream()
        .map(row -> row.stream().map(ResultSection::field).collect(joining(",", "", "\n")))
        .collect(joining());
  }

  private static String field(String text) {
    String safe = text.matches("-?[0-9.]+([eE][-+]?[0-9]+)?") ? text : FormulaEscape.escape(text);
    return safe.matches("[^,\"\r\n]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
  }
}
