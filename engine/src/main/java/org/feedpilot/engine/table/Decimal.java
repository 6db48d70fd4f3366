package org.feedpilot.engine.table;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;

/** The mark between a number's whole part and its fraction. The other one groups thousands. */
public enum Decimal {
  POINT('.', ','),
  COMMA(',', '.');

  final char mark;
  final char grouping;

  Decimal(char mark, char grouping) {
    this.mark = mark;
    this.grouping = grouping;
  }

  /**
   * The mark of the first number in these columns that can be read in only one way.
   *
   * @param columns the names of the columns that hold numbers, by index
   * @param headerLine the last line that is not data
   */
  public static Decimal of(Table table, Map<Integer, String> columns, long headerLine) {
    String doubt = "";
    try (Stream<Row> rows = table.rows().filter(row -> row.line() > headerLine)) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        for (Map.Entry<Integer, String> column : columns.entrySet()) {
          String text = row.isStored(column.getKey()) ? "" : row.text(column.getKey());
          boolean hasComma = text.indexOf(',') >= 0;
          if (!hasComma && text.indexOf('.') < 0) {
            continue;
          }
          boolean point = Cell.read(text, POINT).hasNumber();
          boolean comma = Cell.read(text, COMMA).hasNumber();
          if (point != comma) {
            return point ? POINT : COMMA;
          }
          if (point && doubt.isEmpty() && (hasComma || table.suggestsDecimalComma())) {
            doubt = table.place(row, column.getValue()) + ": " + bothWays(text);
          }
        }
      }
    }
    if (!doubt.isEmpty()) {
      throw new InputException(doubt + " Set data.decimal to comma or point in the process file.");
    }
    return POINT;
  }

  private static String bothWays(String text) {
    return quote(text)
        + " could be "
        + text.replace(',', '.')
        + " or "
        + text.replaceAll("[.,]", "")
        + ".";
  }
}
