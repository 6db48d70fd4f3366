package org.feedpilot.engine.importer.table;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;

/**
 * A text file or one of its sections, or one sheet of a workbook.
 *
 * @param sheet the name of the sheet or section
 * @param allRows streams the rows afresh at each call, empty ones included
 */
public record Table(
    Path file,
    Optional<String> sheet,
    TableForm form,
    char separator,
    Supplier<Stream<Row>> allRows) {
  /** Where the rows come from. */
  public enum TableForm {
    TEXT,
    WORKBOOK,
    TRANSPOSED
  }

  /** The header must be among so many rows at the top. */
  public static final int TOP_ROWS = 200;

  /** The file's name without its extension. */
  public String stem() {
    return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[A-Za-z]+$", "");
  }

  /** The rows that hold something. The caller closes the stream. */
  public Stream<Row> rows() {
    return allRows.get().filter(row -> row.width() > 0);
  }

  /** The rows among which the header is looked for. */
  public List<Row> top() {
    long[] cells = {0};
    try (Stream<Row> all = rows()) {
      return all.limit(TOP_ROWS)
          .takeWhile(row -> (cells[0] += row.size()) <= FileLimits.TOP_CELLS)
          .toList();
    }
  }

  /** The part from this line on. */
  public Table from(long line) {
    return new Table(
        file, sheet, form, separator, () -> allRows.get().dropWhile(row -> row.line() < line));
  }

  /** Its {@link #top} with a row for each column, for a sheet in which time runs across. */
  public Table transposed() {
    List<Row> top = top();
    int width = top.stream().mapToInt(Row::width).max().orElse(0);
    return new Table(
        file,
        sheet,
        TableForm.TRANSPOSED,
        separator,
        () -> IntStream.range(0, width).mapToObj(column -> Row.down(top, column)));
  }

  /** The file and sheet, as messages give them. */
  public String place() {
    String kind = form == TableForm.TEXT ? " section " : " sheet ";
    return Documents.printable(file.toString())
        + sheet.map(name -> kind + Documents.quote(name)).orElse("");
  }

  public String place(Row row) {
    String kind =
        switch (form) {
          case TEXT -> " line ";
          case WORKBOOK -> " row ";
          case TRANSPOSED -> " column ";
        };
    return place() + kind + row.line();
  }

  public String place(Row row, String column) {
    return place(row)
        + (form == TableForm.TRANSPOSED ? ", row " : ", column ")
        + Documents.quote(column);
  }

  /** An error in this table, for the caller to throw. */
  public InputException error(String problem) {
    return new InputException(place() + ": " + problem);
  }

  public InputException error(Row row, String column, String problem) {
    return new InputException(place(row, column) + ": " + problem);
  }
}
