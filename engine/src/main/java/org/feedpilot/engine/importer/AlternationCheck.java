package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Header.ColumnGroup;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.RowGroups;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;

/** Refuses a table in which the rows of several vessels alternate, and would become one batch. */
final class AlternationCheck {
  /** So many rows and cells at the top of a table show it. */
  private static final int MOST_ROWS = 2000;

  private static final int MOST_CELLS = 50_000;

  private final Table table;
  private final Header header;
  private final ColumnGroup block;
  private final int room;
  private final List<Row> rows = new ArrayList<>();
  private final double[] times;
  private final List<double[]> readings;

  AlternationCheck(Table table, Header header) {
    this.table = table;
    this.header = header;
    block = header.blocks().get(0);
    room = Math.min(MOST_ROWS, MOST_CELLS / header.headings().size());
    times = new double[room];
    readings = block.variables().stream().map(unused -> new double[room]).toList();
  }

  void add(Row row, ColumnGroup from, double time, double[] values) {
    if (rows.size() < room
        && from.time().index() == block.time().index()
        && from.batch().equals(block.batch())) {
      times[rows.size()] = time;
      for (int i = 0; i < values.length; i++) {
        readings.get(i)[rows.size()] = values[i];
      }
      rows.add(row);
    }
  }

  void run() {
    var batches =
        new RowGroups(
            rows,
            Arrays.copyOf(times, rows.size()),
            readings.stream().map(it -> Arrays.copyOf(it, rows.size())).toList());
    for (Heading name : block.names()) {
      batches = batches.by(name);
    }
    Set<Heading> used = new HashSet<>(List.of(block.time().heading()));
    header.blocks().stream()
        .flatMap(it -> it.variables().stream())
        .forEach(
            column -> {
              used.add(column.heading());
              used.addAll(column.filter().texts().keySet());
            });
    RowGroups named = batches;
    header.headings().stream()
        .filter(it -> !used.contains(it) && named.mayBeLabelledBy(it) && named.alternatesBy(it))
        .min(Comparator.comparing(it -> !ColumnNames.mayBeBatch(it.name())))
        .ifPresent(
            column -> {
              if (column.text().isEmpty()) {
                throw table.error(
                    "the rows of several batches alternate, and column "
                        + (column.index() + 1)
                        + " seems to name them. Give it the title \"batch\" or, if they are samples of one batch, \"replicate\".");
              }
              String within =
                  block.names().isEmpty() ? "" : ", within: " + quote(block.names().get(0).text());
              throw table.error(
                  "the rows of several batches alternate, and column %1$s seems to name them. In the process file, set data.batch to {column: %1$s%2$s} or, if they are replicate samples of one batch, add \"from: file\" there."
                      .formatted(quote(column.text()), within));
            });
  }
}
