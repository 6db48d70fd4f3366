package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;

/**
 * A table's header, matched to a layout.
 *
 * @param rows the header's row, and any rows of units below it
 * @param blocks one for the whole table, or one for each batch or table that stands beside others
 * @param isBatchTable whether it has the process's own names in place of those that the layout
 *     gives
 */
public record Header(
    List<Row> rows, List<Heading> headings, List<ColumnGroup> blocks, boolean isBatchTable) {
  /**
   * A time column and the variables that go with it.
   *
   * @param batch "" if the header names none
   * @param names the columns that together name each row's batch
   * @param date the column of dates, where they stand apart from the times
   * @param inoculation the column that gives hour 0
   */
  public record ColumnGroup(
      String batch,
      List<Heading> names,
      Optional<Heading> date,
      Optional<Heading> inoculation,
      Column time,
      List<Column> variables) {}

  /** The last line before the data. */
  public long lastLine() {
    return rows.get(rows.size() - 1).line();
  }

  /** The first row that names the time and at least one of these variables. */
  public static Optional<Header> find(Table table, Layout layout, List<Source> variables) {
    List<Row> top = table.top();
    for (int at = 0; at < top.size(); at++) {
      List<Heading> headings = Heading.of(top, at);
      if (has(layout.time(), headings) || has(layout.time().plain(), headings)) {
        int end = Heading.end(top, at);
        var matcher =
            new ColumnMatcher(table, layout, variables, headings, top.subList(end, top.size()));
        List<ColumnGroup> blocks = matcher.blocks();
        if (!blocks.isEmpty()) {
          return Optional.of(
              new Header(
                  List.copyOf(top.subList(at, end)), headings, blocks, matcher.isBatchTable));
        }
      }
    }
    return Optional.empty();
  }

  /** Whether the headings have a column for this source. */
  public static boolean has(Source source, List<Heading> headings) {
    return HeadingMatches.of(source.columns(), headings).any()
        || has(List.of(source.asRead()), headings);
  }

  /** Whether the headings have one of these names. */
  public static boolean has(List<String> names, List<Heading> headings) {
    return HeadingMatches.of(names, headings).any();
  }

  /** Says that a column is missing, and what to do about it. */
  public static String lacks(Source source, List<Heading> headings) {
    List<String> names = headings.stream().map(Heading::text).filter(t -> !t.isEmpty()).toList();
    String setting = source.name().equals("time") ? "time" : "columns." + source.name();
    String wanted =
        source.columns().stream().map(name -> quote(name)).collect(Collectors.joining(" or "));
    String where =
        source.sheets().isEmpty() ? "" : " in " + quote(String.join(" or ", source.sheets()));
    return ("no column is called "
            + wanted
            + where
            + ". Set data."
            + setting
            + " in the process file.")
        + (names.isEmpty() ? "" : " " + Spelling.hint(source.columns().get(0), names));
  }
}
