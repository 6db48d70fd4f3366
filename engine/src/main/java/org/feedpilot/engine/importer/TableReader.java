package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.TimeColumn.Time;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Header.ColumnGroup;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.TableBody;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.importer.table.Numerals;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.SourceRole;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/** Turns the rows of one table into numbers, in the variables' own units. */
final class TableReader {
  private static final double LARGEST = 1e30;
  private static final int LONGEST_NAME = 200;
  private static final Pattern SUMMARY =
      Pattern.compile(
          "(?i)((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median|min|max"
              + "|sd|std|stdev|count)[.:]?");

  /** The state of reading one {@link ColumnGroup}. */
  private static final class BlockReader {
    final ColumnGroup columns;
    final TimeColumn time;
    final Map<String, Recording> recordings = new LinkedHashMap<>();
    final String[] nameCells;
    String batch;

    BlockReader(ColumnGroup columns, TimeColumn time) {
      this.columns = columns;
      this.time = time;
      nameCells = columns.names().stream().map(unused -> "").toArray(String[]::new);
      batch = columns.batch();
    }
  }

  private final Table table;
  private final Header header;
  private final Bioprocess process;
  private final Layout layout;
  private final RepairLog repairs;
  private final MemoryBudget budget;
  private final Numerals numerals;
  private final List<BlockReader> blocks;
  private final TableBody body;
  private final AlternationCheck alternation;

  TableReader(
      Table table, Header header, Bioprocess process, RepairLog repairs, MemoryBudget budget) {
    this.table = table;
    this.header = header;
    this.process = process;
    this.layout = process.layout();
    this.repairs = repairs;
    this.budget = budget;
    var numeric = new TreeMap<Integer, String>();
    header
        .blocks()
        .forEach(
            it -> it.variables().forEach(column -> numeric.put(column.index(), column.title())));
    int[] values = numeric.keySet().stream().mapToInt(Integer::intValue).toArray();
    List<Heading> times = header.blocks().stream().map(it -> it.time().heading()).toList();
    times.forEach(time -> numeric.put(time.index(), time.text()));
    numerals = new Numerals(table, numeric, header.lastLine(), layout.dialect());
    blocks =
        header.blocks().stream()
            .map(
                it ->
                    new BlockReader(
                        it,
                        new TimeColumn(table, header.lastLine(), it, numerals, layout.dialect())))
            .toList();
    body =
        new TableBody(
            table,
            header.rows(),
            times,
            values,
            header.headings().size(),
            (what, row) -> repairs.add(what, () -> table.place(row)));
    alternation = new AlternationCheck(table, header);
  }

  /** Adds the table's recordings. If another header follows, returns the table that it begins. */
  Optional<Table> read(List<Recording> found) {
    Optional<Table> rest = body.read(this::read);
    if (layout.naming().from().isEmpty()) {
      alternation.run();
    }
    for (BlockReader block : blocks) {
      block.time.finish();
      boolean elapsed =
          block.recordings.values().stream().anyMatch(it -> it.timeBase == TimeBase.ELAPSED);
      Stream.concat(
              block.columns.variables().stream(),
              elapsed ? Stream.of(block.columns.time()) : Stream.empty())
          .forEach(it -> it.unitWarning().ifPresent(what -> repairs.add(what, table.place())));
      for (Recording whole : block.recordings.values()) {
        List<Recording> runs = whole.runs();
        runs.stream().skip(1).forEach(run -> budget.addBatch(table));
        runs.forEach(Recording::finish);
        if (!runs.stream().allMatch(Recording::wasOrdered)) {
          repairs.add("Rows out of order were sorted by time", table.place());
        }
        found.addAll(runs);
      }
    }
    return rest;
  }

  private void read(Row row) {
    if (isSummary(row)) {
      repairs.add("Rows of totals or means were left out", () -> table.place(row));
      return;
    }
    boolean timed = false;
    boolean untimed = false;
    for (BlockReader block : blocks) {
      Optional<Time> time = block.time.read(row);
      if (time.isPresent()) {
        checkWidth(row);
        record(row, block, time.get());
        timed = true;
      } else {
        untimed |= block.columns.variables().stream().anyMatch(c -> !row.text(c.index()).isEmpty());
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
    if (!Character.isLetter(label.charAt(0))
        || ArrayUtils.contains(blocks.get(0).nameCells, label)) {
      return false;
    }
    // Batches may well be called "mean" or "max", and then begin at hour 0.
    return SUMMARY.matcher(label).matches()
        && numerals.read(row, header.blocks().get(0).time().index()).value() != 0;
  }

  private void checkWidth(Row row) {
    int columns = header.headings().size();
    if (body.hasSurplusCells(row)) {
      throw new InputException(
          (table.place(row) + ": it has " + row.width() + " cells, but the header has " + columns)
              + ". Name every column, and put quotes around a cell that holds the separator.");
    }
    if (table.form() == Table.TableForm.TEXT && row.size() < columns) {
      repairs.add("Lines shorter than the header were filled with blanks", () -> table.place(row));
    }
  }

  private void record(Row row, BlockReader block, Time time) {
    List<Column> columns = block.columns.variables();
    String name = block.columns.batch().isEmpty() ? batchOf(row, block) : block.batch;
    Recording recording = block.recordings.get(name);
    if (recording == null) {
      budget.addBatch(table);
      recording = new Recording(table, name, header, columns, time.timeBase());
      block.recordings.put(name, recording);
    }
    if (recording.timeBase != time.timeBase()) {
      throw new InputException(
          table.place(row, block.columns.time().title())
              + ": elapsed times, dates and dates with a zone are mixed. Write them all one way.");
    }
    if (recording.inoculation.isEmpty() && block.columns.inoculation().isPresent()) {
      recording.inoculation = block.time.inoculation(row, block.columns.inoculation().get(), time);
    }
    double[] values = new double[columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value(row, columns.get(i));
      if (columns.get(i).source().role() == SourceRole.SAMPLE
          && columns.get(i).kind() != Source.ColumnKind.CUMULATIVE) {
        checkSample(row, columns, values, i);
      }
    }
    budget.addValues(1 + values.length, table);
    recording.add(time.value(), values);
    alternation.add(row, block.columns, time.value(), values);
  }

  /** The states come before the sample, so the row's volume has been read if it has one. */
  private void checkSample(Row row, List<Column> columns, double[] values, int sample) {
    Vessel vessel = process.vessel().orElseThrow();
    State volume = process.states().get(vessel.volume());
    double held =
        IntStream.range(0, sample)
            .filter(i -> columns.get(i).variable().equals(volume.name()) && values[i] > 0)
            .mapToDouble(i -> values[i])
            .reduce(vessel.capacity(), Math::min);
    if (values[sample] > held) {
      throw table.error(
          row,
          columns.get(sample).title(),
          "a sample of %2$s %1$s is larger than the %3$s %1$s that the vessel holds. Mend it, or give the column's unit in its header, as in \"sample (mL)\"."
              .formatted(volume.unit(), Numbers.text(values[sample], 6), Numbers.text(held, 6)));
    }
  }

  private String batchOf(Row row, BlockReader block) {
    for (int i = 0; i < block.nameCells.length; i++) {
      Heading column = block.columns.names().get(i);
      String name = row.text(column.index());
      if (name.length() > LONGEST_NAME) {
        throw table.error(row, column.text(), quote(name) + " is too long. Shorten it.");
      }
      if (name.isEmpty()) {
        repairs.add(
            "Rows that name no batch were given that of the row above, or else of the file",
            () -> table.place(row));
      } else if (!name.equals(block.nameCells[i])) {
        block.nameCells[i] = name;
        block.batch =
            BatchNames.normalise(FormulaEscape.unescape(String.join("/", block.nameCells)));
      }
    }
    return block.batch;
  }

  private double value(Row row, Column column) {
    if (!column.filter().passes(row)
        || (!layout.missing().isEmpty() && layout.missing().contains(row.text(column.index())))) {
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
    String unit = cell.unit().isEmpty() ? row.text(column.filter().unitColumn()) : cell.unit();
    double value = column.convert(cell.value(), unit);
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
