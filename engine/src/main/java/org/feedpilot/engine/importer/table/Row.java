package org.feedpilot.engine.importer.table;

import java.util.BitSet;
import java.util.List;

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

  boolean isStored(int column) {
    return column >= 0 && stored.get(column);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }
}
