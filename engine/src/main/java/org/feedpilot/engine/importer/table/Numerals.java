package org.feedpilot.engine.importer.table;

import static org.feedpilot.engine.document.Documents.quote;
import static org.feedpilot.engine.importer.table.Decimal.COMMA;
import static org.feedpilot.engine.importer.table.Decimal.POINT;

import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;

/**
 * Reads one table's numbers. Unless declared, its decimal mark is that of the first number that can
 * be read in only one way, and is looked for when a cell first needs it.
 */
public final class Numerals {
  private final Table table;
  private final Map<Integer, String> columns;
  private final long headerLine;
  private Optional<Decimal> decimal;

  /** {@code columns} has the titles of the columns that hold numbers, by index. */
  public Numerals(Table table, Map<Integer, String> columns, long headerLine, Dialect dialect) {
    this.table = table;
    this.columns = columns;
    this.headerLine = headerLine;
    this.decimal = dialect.decimal();
  }

  public Cell read(Row row, int column) {
    if (decimal.isEmpty() && hasMark(row, column)) {
      decimal = Optional.of(detect());
    }
    return row.cell(column, decimal.orElse(POINT));
  }

  /** Whether the cell holds the mark that is not this table's decimal mark. */
  public boolean hasOtherMark(Row row, int column) {
    return !row.isStored(column) && row.text(column).indexOf(decimal.orElse(POINT).grouping) >= 0;
  }

  private static boolean hasMark(Row row, int column) {
    return !row.isStored(column)
        && (row.text(column).contains(".") || row.text(column).contains(","));
  }

  private Decimal detect() {
    String ambiguity = "";
    try (Stream<Row> rows = table.rows().filter(row -> row.line() > headerLine)) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        for (Map.Entry<Integer, String> column : columns.entrySet()) {
          String text = hasMark(row, column.getKey()) ? row.text(column.getKey()) : "";
          boolean point = Cell.read(text, POINT).hasNumber();
          if (point != Cell.read(text, COMMA).hasNumber()) {
            return point ? POINT : COMMA;
          }
          // Semicolons make a decimal comma as likely as a point.
          if (point && ambiguity.isEmpty() && (text.contains(",") || table.separator() == ';')) {
            ambiguity =
                (table.place(row, column.getValue()) + ": " + quote(text) + " could be ")
                    + (text.replace(',', '.') + " or " + text.replaceAll("[.,]", ""));
          }
        }
      }
    }
    if (!ambiguity.isEmpty()) {
      throw new InputException(
          ambiguity + ". Set data.decimal to comma or point in the process file.");
    }
    return POINT;
  }
}
