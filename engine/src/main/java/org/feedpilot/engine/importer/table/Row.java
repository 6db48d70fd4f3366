package org.feedpilot.engine.importer.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** One row of a table, as text. */
public final class Row {
  private static final BitSet ALL_TEXT = new BitSet();

  private final long line;
  private final List<String> cells;
  private final BitSet stored;

  Row(long line, List<String> cells) {
    this(line, cells, ALL_TEXT);
  }

  /** {@code stored} marks the cells that a workbook holds as numbers, which have no dialect. */
  Row(long line, List<String> cells, BitSet stored) {
    this.line = line;
    this.cells = cells;
    this.stored = stored;
  }

  /** One column of these rows, as a row. */
  static Row down(List<Row> rows, int column) {
    var stored = new BitSet();
    IntStream.range(0, rows.size()).filter(i -> rows.get(i).isStored(column)).forEach(stored::set);
    return new Row(column + 1L, rows.stream().map(row -> row.text(column)).toList(), stored);
  }

  public long line() {
    return line;
  }

  /** The number of cells, empty ones included. */
  public int size() {
    return cells.size();
  }

  /** The number of cells up to the last that holds something. */
  public int width() {
    int width = cells.size();
    while (width > 0 && text(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  /** The cell without the space around it; empty if the row has no such column. */
  public String text(int column) {
    if (column < 0 || column >= cells.size()) {
      return "";
    }
    String text = cells.get(column);
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (to > from && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /** The cell as a measurement, in a table with this decimal mark. */
  public Cell cell(int column, Decimal decimal) {
    return Cell.read(text(column), isStored(column) ? Decimal.POINT : decimal);
  }

  /** Whether the cell is a number with either decimal mark. */
  public boolean hasNumber(int column) {
    return cell(column, Decimal.POINT).hasNumber() || cell(column, Decimal.COMMA).hasNumber();
  }

  /** The cells up to the last that holds something. */
  public List<String> texts() {
    return IntStream.range(0, width()).mapToObj(this::text).toList();
  }

  /** A line of text without one cell. Those after it move left. */
  public Row without(int column) {
    var rest = new ArrayList<>(cells);
    rest.remove(column);
    return new Row(line, rest);
  }

  boolean isStored(int column) {
    return column >= 0 && stored.get(column);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }
}
