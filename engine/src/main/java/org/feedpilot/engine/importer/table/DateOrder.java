package org.feedpilot.engine.importer.table;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.Iterator;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;

/** Which comes first in a date such as 01/02/2026. */
public enum DateOrder {
  DAY_FIRST,
  MONTH_FIRST;

  /** The order of the first date in the column that exists in only one of them. */
  public static DateOrder of(Table table, int column, String name, long headerLine) {
    String ambiguity = "";
    try (Stream<Row> rows = table.rows().filter(row -> row.line() > headerLine)) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        String text = row.text(column);
        if (!Timestamp.dependsOnOrder(text)) {
          continue;
        }
        var dayFirst = Timestamp.read(text, DAY_FIRST);
        var monthFirst = Timestamp.read(text, MONTH_FIRST);
        if (dayFirst.isPresent() != monthFirst.isPresent()) {
          return dayFirst.isPresent() ? DAY_FIRST : MONTH_FIRST;
        }
        if (ambiguity.isEmpty() && !dayFirst.equals(monthFirst)) {
          ambiguity = table.place(row, name) + ": " + quote(text);
        }
      }
    }
    if (!ambiguity.isEmpty()) {
      throw new InputException(
          ambiguity
              + " could begin with the day or the month."
              + " Set data.dates to day_first or month_first in the process file.");
    }
    return DAY_FIRST;
  }
}
