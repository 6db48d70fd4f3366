package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.TimeColumn.Time;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Header.ColumnGroup;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.importer.table.Numerals;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;

/** Turns the rows of one table into numbers, in the variables' own units. */
final class TableReader {
  private static final double LARGEST = 1e30;
  private static final int LONGEST_NAME = 200;
  private static final Pattern SUMMARY =
      Pattern.compile(
          "(?i)((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median|min|max"
              + "|sd|std|stdev|count)[.:]?");

  private final Table table;
  private final Header header;
  private final Layout layout;
  private final RepairLog repairs;
  private final MemoryBudget budget;
  private final Numerals numerals;
  private final List<TimeColumn> times;
  private final Map<String, Recording> recordings = new LinkedHashMap<>();
  private String batchCell = "";
  private String batch = "";

  TableReader(Table table, Header header, Layout layout, RepairLog repairs, MemoryBudget budget) {
    this.table = table;
    this.header = header;
    this.layout = layout;
    this.repairs = repairs;
    this.budget = budget;
    var numeric = new TreeMap<Integer, String>();
    for (ColumnGroup block : header.blocks()) {
      numeric.put(block.time().index(), block.time().title());
      block.variables().forEach(column -> numeric.put(column.index(), column.title()));
    }
    numerals = new Numerals(table, numeric, header.lastLine(), layout.dialect());
    times =
        header.blocks().stream()
            .map(block -> new TimeColumn(table, header, block.time(), numerals, layout.dialect()))
            .toList();
  }

  List<Recording> read() {
    try (Stream<Row> rows = table.rows()) {
      rows.filter(row -> row.line() > header.lastLine()).forEach(this::read);
    }
    times.forEach(TimeColumn::finish);
    boolean elapsed = recordings.values().stream().anyMatch(it -> it.timeBase == TimeBase.ELAPSED);
    for (ColumnGroup block : header.blocks()) {
      Stream.concat(block.variables().stream(), elapsed ? Stream.of(block.time()) : Stream.empty())
          .forEach(it -> it.unitWarning().ifPresent(what -> repairs.add(what, table.place())));
    }
    for (Recording recording : recordings.values()) {
      recording.finish();
      if (!recording.wasOrdered()) {
        repairs.add("Rows out of order were sorted by time", table.place());
      }
    }
    return List.copyOf(recordings.values());
  }

  private void read(Row row) {
    if (isSummary(row)) {
      repairs.add("Rows of totals or means were left out", () -> table.place(row));
      return;
    }
    boolean timed = false;
    boolean untimed = false;
    for (int i = 0; i < times.size(); i++) {
      ColumnGroup block = header.blocks().get(i);
      Optional<Time> time = times.get(i).read(row);
      if (time.isPresent()) {
        checkWidth(row);
        record(row, block, time.get());
        timed = true;
      } else {
        untimed |= block.variables().stream().anyMatch(c -> !row.text(c.index()).isEmpty());
      }
    }
    if (untimed || !timed) {
      repairs.add("Rows without a time were left out", () -> table.place(row));
    }
  }

  /** A row whose first cell with anything in it says "Total", or the like. */
  private boolean isSummary(Row row) {
    int first = 0;
    while (row.text(first).isEmpty()) {
      first++;
    }
    String label = row.text(first);
    if (!Character.isLetter(label.charAt(0)) || label.equals(batchCell)) {
      return false;
    }
    // Batches may well be called "mean" or "max", and then begin at hour 0.
    return SUMMARY.matcher(label).matches()
        && numerals.read(row, header.blocks().get(0).time().index()).value() != 0;
  }

  /** In text, a surplus cell means that a separator has shifted the cells before it. */
  private void checkWidth(Row row) {
    int columns = header.headings().size();
    if (table.sheet().isPresent()) {
      return;
    }
    if (row.width() > columns && row.size() > header.width()) {
      throw new InputException(
          (table.place(row) + ": it has " + row.width() + " cells, but the header has " + columns)
              + ". Name every column, and put quotes around a cell that holds the separator.");
    }
    if (row.size() < columns) {
      repairs.add("Lines shorter than the header were filled with blanks", () -> table.place(row));
    }
  }

  private void record(Row row, ColumnGroup block, Time time) {
    String name = block.batch().isEmpty() ? batchOf(row) : block.batch();
    Recording recording = recordings.get(name);
    if (recording == null) {
      budget.addBatch(table);
      recording = new Recording(table, name, header.headings(), block.variables(), time.timeBase());
      recordings.put(name, recording);
    }
    if (recording.timeBase != time.timeBase()) {
      throw new InputException(
          table.place(row, block.time().title())
              + ": elapsed times, dates and dates with a zone are mixed. Write them all one way.");
    }
    double[] values = new double[block.variables().size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value(row, block.variables().get(i));
    }
    budget.addValues(1 + values.length, table);
    recording.add(time.value(), values);
  }

  private String batchOf(Row row) {
    if (header.batch().isEmpty()) {
      return "";
    }
    Heading column = header.batch().get();
    String name = row.text(column.index());
    if (name.length() > LONGEST_NAME) {
      throw table.error(row, column.text(), quote(name) + " is too long. Shorten it.");
    }
    if (name.isEmpty()) {
      repairs.add(
          "Rows that name no batch were given that of the row above, or else of the file",
          () -> table.place(row));
    } else if (!name.equals(batchCell)) {
      batchCell = name;
      batch = BatchNames.normalise(FormulaEscape.unescape(name));
    }
    return batch;
  }

  private double value(Row row, Column column) {
    if (!layout.missing().isEmpty() && layout.missing().contains(row.text(column.index()))) {
      return Double.NaN;
    }
    Cell cell = numerals.read(row, column.index());
    return switch (cell.kind()) {
      case NUMBER -> converted(row, column, cell);
      case EMPTY -> Double.NaN;
      case BELOW -> {
        note(row, column, "Values such as <0.1 were taken as half the limit");
        yield converted(row, column, cell) / 2;
      }
      case ABOVE -> missing(row, column, "Values such as >50 were taken as missing");
      case MISSING -> missing(row, column, "Cells such as NA and #DIV/0! were taken as missing");
      case TEXT -> throw notANumber(row, column);
    };
  }

  private double converted(Row row, Column column, Cell cell) {
    double value = column.convert(cell.value(), cell.unit());
    if (!(Math.abs(value) < LARGEST)) {
      throw notANumber(row, column);
    }
    if (Math.abs(cell.value()) >= 1000 && numerals.hasOtherMark(row, column.index())) {
      note(row, column, "A mark other than the table's decimal mark was taken to group thousands");
    }
    return value;
  }

  private double missing(Row row, Column column, String what) {
    note(row, column, what);
    return Double.NaN;
  }

  private void note(Row row, Column column, String repair) {
    repairs.add(repair, () -> table.place(row, column.title()));
  }

  private InputException notANumber(Row row, Column column) {

    String text = quote(row.text(column.index()));
    boolean otherMark =
        numerals.hasOtherMark(row, column.index())
            && Stream.of(Decimal.values())
                .anyMatch(mark -> row.cell(column.index(), mark).hasNumber());
    return table.error(
        row,
        column.title(),
        otherMark
            ? text + " has another decimal mark than the rest. Use one, or mend data.decimal."
            : (text + " is not a value of " + column.variable() + ". Mend it or, if it means")
                + " a missing value, list it under data.missing in the process file.");
  }
}
