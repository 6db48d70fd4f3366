package org.feedpilot.engine.importer.header;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Source;

/**
 * The header of a side table with one row for each batch, such as an overview of the runs.
 *
 * @param names the column that names the batch
 * @param rows those at the top, below the header
 */
public record BatchList(long lastLine, List<Heading> headings, Heading names, List<Row> rows) {
  /** Empty unless a column names a batch, and another in each row. */
  public static Optional<BatchList> find(Table table, List<String> batchColumns) {
    List<Row> top = table.top();
    OptionalInt at = HeaderGuess.row(top);
    if (at.isEmpty()) {
      return Optional.empty();
    }
    int end = Heading.end(top, at.getAsInt());
    List<Row> rows = top.subList(end, top.size());
    List<Heading> headings = Heading.of(top, at.getAsInt());
    return headings.stream()
        .filter(
            it ->
                Header.has(batchColumns, List.of(it))
                    || (ColumnNames.mayBeBatch(it.name()) && it.unit().isEmpty()))
        .min(
            Comparator.comparing((Heading it) -> !Header.has(batchColumns, List.of(it)))
                .thenComparing(it -> !ColumnNames.isRun(it.name())))
        .filter(it -> namesEach(it, rows))
        .map(it -> new BatchList(top.get(end - 1).line(), headings, it, rows));
  }

  /** The column of a condition, if it has one. */
  public Optional<Column> column(Table table, Source condition) {
    List<Heading> allowed =
        headings.stream()
            .filter(
                it ->
                    condition.mayBeIn(table)
                        && condition.where().isEmpty()
                        && ColumnMatcher.mayHoldCondition(it, condition))
            .toList();
    return HeadingMatches.of(condition.columns(), allowed)
        .only(table)
        .map(it -> new Column(table, it, condition, RowFilter.ALL));
  }

  private static boolean namesEach(Heading column, List<Row> rows) {
    List<String> names =
        rows.stream().filter(Heading::holdsData).map(row -> row.text(column.index())).toList();
    return !names.isEmpty() && Set.copyOf(names).size() == names.size();
  }
}
