package org.feedpilot.engine.importer.draft;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.draft.SampledColumn.CellType;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.Panes;
import org.feedpilot.engine.importer.header.TableBody;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;

/** A table's header, and enough of its rows to show its structure. */
final class TableSample {
  /**
   * Of a larger table, the first half of this is kept, and rows from the rest at even intervals.
   */
  private static final int MOST_CELLS = 300_000;

  final Table table;
  final List<Heading> headings;
  final List<Row> rows = new ArrayList<>();
  final Decimal decimal;

  /** The tables that stand side by side, each with its time. */
  final Map<List<Heading>, TimeGuess> panes = new LinkedHashMap<>();

  /** By column, some of the texts in all the rows that are no plain numbers. */
  final List<Set<String>> irregular;

  /** The table that another header begins further down. */
  final Optional<Table> rest;

  private final int dense;
  private long seen;
  private int interval = 1;

  TableSample(Table table, List<Row> top, int at, DraftHints hints) {
    this.table = table;
    headings = Heading.of(top, at);
    irregular = headings.stream().<Set<String>>map(unused -> new HashSet<>()).toList();
    dense = Math.max(Table.TOP_ROWS, MOST_CELLS / 2 / headings.size());
    int end = Heading.end(top, at);
    List<Row> first = aboveAnyNotes(top.subList(end, top.size()));
    decimal = hints.decimal().orElseGet(() -> SampledColumn.decimal(table, first));
    List<Integer> numeric = new ArrayList<>();
    for (List<Heading> pane :
        Panes.of(headings, it -> hints.gives(it, ColumnPart.TIME) || TimeGuess.namesTime(it))) {
      List<SampledColumn> columns =
          pane.stream().map(it -> new SampledColumn(it, first, decimal, hints.dates())).toList();
      TimeGuess.of(columns, hints)
          .ifPresent(
              time -> {
                panes.put(pane, time);
                columns.stream()
                    .filter(
                        it ->
                            it.type == CellType.NUMBER
                                && !it.heading.equals(time.main())
                                && !ColumnNames.mayBeBatch(it.heading.name()))
                    .forEach(it -> numeric.add(it.heading.index()));
              });
    }
    List<Heading> times = panes.values().stream().map(TimeGuess::main).toList();
    int[] values = numeric.stream().mapToInt(Integer::intValue).toArray();
    rest =
        times.isEmpty()
            ? Optional.empty()
            : new TableBody(
                    table,
                    top.subList(at, end),
                    times,
                    values,
                    headings.size(),
                    (repair, row) -> {})
                .read(this::add);
  }

  /** The rows down to the first blank line, if they are several. */
  private static List<Row> aboveAnyNotes(List<Row> rows) {
    int end = 1;
    while (end < rows.size() && (end < 3 || rows.get(end).line() == rows.get(end - 1).line() + 1)) {
      end++;
    }
    return rows.subList(0, Math.min(end, rows.size()));
  }

  private void add(Row row) {
    for (int i = 0; i < headings.size(); i++) {
      String text = row.text(i);
      boolean plain =
          text.isEmpty()
              || (Character.isDigit(text.charAt(text.length() - 1))
                  && !Character.isLetter(text.charAt(0))
                  && !SampledColumn.isPlaceholder(text));
      if (!plain && irregular.get(i).size() <= 5 * TableField.MOST_ODD_TEXTS) {
        irregular.get(i).add(text);
      }
    }
    if (rows.size() < dense || seen++ % interval == 0) {
      rows.add(row);
    }
    if (rows.size() >= 2 * dense) {
      List<Row> later = rows.subList(dense, rows.size());
      List<Row> kept =
          IntStream.range(0, later.size()).filter(i -> i % 2 == 0).mapToObj(later::get).toList();
      later.clear();
      rows.addAll(kept);
      interval *= 2;
    }
  }
}
