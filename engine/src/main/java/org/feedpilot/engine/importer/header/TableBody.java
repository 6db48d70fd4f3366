package org.feedpilot.engine.importer.header;

import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.layout.Unit;
import org.jspecify.annotations.Nullable;

/**
 * Tells the data below a header from whatever else is there: the header again, titles, notes, and
 * other tables. It reads one table once.
 */
public final class TableBody {
  /** What a row is. */
  private enum RowKind {
    DATA,
    REPEATED_HEADER,
    NOTE,
    NEW_HEADER
  }

  private final Table table;
  private final List<Row> header;
  private final List<Heading> times;
  private final int[] values;
  private final int columns;
  private final BiConsumer<String, Row> repairs;
  private Row previous;
  private Row lastData;

  /** Whether a blank line or a note has come since the last row of data. */
  private boolean detached;

  /** Whether the rows are those of another table, such as a calibration. */
  private boolean foreign;

  private boolean belowLabels;
  private @Nullable BitSet neverEmpty;

  /**
   * @param header the header's row, and any rows of units below it
   * @param values the columns that should hold numbers
   * @param columns how many columns the header names
   */
  public TableBody(
      Table table,
      List<Row> header,
      List<Heading> times,
      int[] values,
      int columns,
      BiConsumer<String, Row> repairs) {
    this.table = table;
    this.header = header;
    this.times = times;
    this.values = values;
    this.columns = columns;
    this.repairs = repairs;
    previous = header.get(header.size() - 1);
    lastData = previous;
  }

  /** Passes on each row of data. If another header follows, returns the table that it begins. */
  public Optional<Table> read(Consumer<Row> data) {
    long headerLine = previous.line();
    try (Stream<Row> rows = table.rows()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        if (row.line() <= headerLine) {
          continue;
        }
        switch (kind(row)) {
          case DATA -> {
            detached = false;
            lastData = row;
            data.accept(withoutStrayCells(row));
          }
          case REPEATED_HEADER -> repairs.accept("Repeats of the header were left out", row);
          case NOTE -> {
            detached = true;
            repairs.accept("Notes among or below the data were left out", row);
          }
          case NEW_HEADER -> {
            return Optional.of(table.from((isHeader(previous) ? previous : row).line()));
          }
        }
        previous = row;
      }
    }
    return Optional.empty();
  }

  /** In text, a surplus cell means that a separator has shifted the cells before it. */
  public boolean hasSurplusCells(Row row) {
    return isTooWide(row) && !row.text(columns).isEmpty();
  }

  private boolean isTooWide(Row row) {
    return table.form() == Table.TableForm.TEXT
        && row.size() > header.get(0).size()
        && row.width() > columns;
  }

  private RowKind kind(Row row) {
    boolean gap = row.line() > previous.line() + 1;
    detached |= gap && previous.line() > header.get(header.size() - 1).line();
    if (!detached && continuesTime(row)) {
      return RowKind.DATA;
    }
    boolean labels = !Heading.holdsData(row);
    foreign = !labels && (belowLabels ? isLabelledBy(row, previous) : foreign && !gap);
    belowLabels = false;
    if (header.stream().anyMatch(it -> it.texts().equals(row.texts()))) {
      detached = false;
      return RowKind.REPEATED_HEADER;
    }
    if (labels && (namesTime(row) || (isHeader(previous) && header.size() > 1))) {
      return RowKind.NEW_HEADER;
    }
    belowLabels = labels && detached && filled(row).count() > 1;
    return foreign || isNote(row) ? RowKind.NOTE : RowKind.DATA;
  }

  /** The quick test that nearly every row of a long log passes. */
  private boolean continuesTime(Row row) {
    int column = times.get(0).index();
    String time = row.text(column);
    return !time.isEmpty()
        && !hasWord(time)
        && (Character.isDigit(time.charAt(0))
            || (time.length() > 10
                && lastData.line() > header.get(0).line()
                && time.regionMatches(0, lastData.text(column), 0, 4)
                && Character.isDigit(time.charAt(5))));
  }

  private boolean isNote(Row row) {
    long numbers = IntStream.of(values).filter(row::hasNumber).count();
    long texts =
        IntStream.of(values)
            .filter(
                i -> !row.hasNumber(i) && row.cell(i, Decimal.POINT).kind() == Cell.CellKind.TEXT)
            .count();
    if (times.stream().anyMatch(time -> isTime(row, time.index()))) {
      // As in "Inoculum, 50, mL", whose number has landed in the time column.
      boolean relabelled =
          !row.text(0).isEmpty() && !isTime(row, 0) && !row.text(0).equals(lastData.text(0));
      return detached && (texts > numbers || (numbers == 0 && relabelled));
    }
    String time = row.text(times.get(0).index());
    if (time.chars().noneMatch(Character::isDigit)) {
      return detached;
    }
    return (Character.isLetter(time.charAt(0)) || hasWord(time))
        ? numbers < Math.min(2, values.length)
            || (detached && !Character.isLetter(firstOf(lastData)))
        : numbers == 0 && (detached || filled(row).count() == 1);
  }

  /** Whether it has more letters in a row than a short unit or month does. */
  private static boolean hasWord(String text) {
    int letters = 0;
    for (int i = 0; i < text.length() && letters < 4; i++) {
      letters = Character.isLetter(text.charAt(i)) ? letters + 1 : 0;
    }
    return letters == 4;
  }

  private char firstOf(Row row) {
    return (row.text(times.get(0).index()) + " ").charAt(0);
  }

  /** Alone on its line, "Day 2" is a title, unless that is how the times are written. */
  private boolean isTime(Row row, int column) {
    String text = row.text(column);
    Cell cell = row.cell(column, text.contains(",") ? Decimal.COMMA : Decimal.POINT);
    if (Timestamp.dayLabel(text).isPresent()) {
      return filled(row).count() > 1 || Timestamp.dayLabel(lastData.text(column)).isPresent();
    }
    return (row.hasNumber(column) && (cell.unit().isEmpty() || Unit.converts(cell.unit(), "h")))
        || Timestamp.duration(text).isPresent()
        || Timestamp.isDate(text)
        || text.matches("(?i)[\\d:.]++\\h?[ap]m");
  }

  private boolean isHeader(Row row) {
    return row.line() > header.get(0).line() && row.texts().equals(header.get(0).texts());
  }

  private boolean namesTime(Row row) {
    return filled(row).count() > 1
        && Heading.of(List.of(row), 0).stream()
            .anyMatch(
                heading ->
                    ColumnNames.isTime(heading.name())
                        || times.stream().anyMatch(it -> it.name().equals(heading.name())));
  }

  private static boolean isLabelledBy(Row row, Row labels) {
    return filled(row).noneMatch(i -> labels.text(i).isEmpty());
  }

  private static IntStream filled(Row row) {
    return IntStream.range(0, row.size()).filter(i -> !row.text(i).isEmpty());
  }

  /** A doubled separator shows as a row that is too wide, and empty where no other row is. */
  private Row withoutStrayCells(Row row) {
    if (!isTooWide(row)) {
      return row;
    }
    Row mended = row;
    for (int i = 0; i < columns && mended.width() > columns; i++) {
      while (mended.width() > columns && mended.text(i).isEmpty() && neverEmpty().get(i)) {
        mended = mended.without(i);
      }
    }
    if (mended.width() > columns) {
      return row;
    }
    repairs.accept("Stray empty cells were removed", row);
    return mended;
  }

  private BitSet neverEmpty() {
    if (neverEmpty == null) {
      List<Row> regular =
          table.top().stream()
              .filter(
                  row ->
                      row.line() > header.get(0).line()
                          && row.width() <= columns
                          && isTime(row, times.get(0).index()))
              .toList();
      neverEmpty =
          IntStream.range(0, regular.isEmpty() ? 0 : columns)
              .filter(i -> regular.stream().noneMatch(row -> row.text(i).isEmpty()))
              .collect(BitSet::new, BitSet::set, BitSet::or);
    }
    return neverEmpty;
  }
}
