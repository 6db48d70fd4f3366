package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.header.BatchList;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.importer.table.Numerals;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.series.Series;

/** Each batch's own conditions, from side tables that have no time. */
final class BatchConstants {
  private record ListedValue(double value, String place) {}

  private final Layout layout;
  private final List<Source> conditions;
  private final RepairLog repairs;

  /** By condition, and then by the key of the batch's name. */
  private final Map<String, Map<String, ListedValue>> values = new HashMap<>();

  BatchConstants(Layout layout, List<Source> variables, RepairLog repairs) {
    this.layout = layout;
    this.conditions =
        variables.stream().filter(it -> it.role() == Source.SourceRole.CONDITION).toList();
    this.repairs = repairs;
  }

  /** Returns whether the table is such a list. */
  boolean read(Table table, MemoryBudget budget) {
    Optional<BatchList> list =
        conditions.isEmpty() ? Optional.empty() : BatchList.find(table, layout.naming().columns());
    List<Column> columns =
        list.stream()
            .flatMap(
                it ->
                    conditions.stream().flatMap(condition -> it.column(table, condition).stream()))
            .toList();
    if (columns.isEmpty()) {
      return false;
    }
    long headerLine = list.orElseThrow().lastLine();
    int names = list.orElseThrow().names().index();
    var titles = new TreeMap<Integer, String>();
    columns.forEach(it -> titles.put(it.index(), it.title()));
    var numerals = new Numerals(table, titles, headerLine, layout.dialect());
    try (Stream<Row> rows = table.from(headerLine + 1).rows()) {
      rows.filter(row -> !row.text(names).isEmpty())
          .forEach(
              row -> {
                budget.addBatch(table);
                columns.forEach(
                    it -> add(table, row, row.text(names), it, numerals.read(row, it.index())));
              });
    }
    columns.forEach(it -> it.unitWarning().ifPresent(what -> repairs.add(what, table.place())));
    return true;
  }

  boolean isEmpty() {
    return values.isEmpty();
  }

  boolean has(String condition) {
    return values.containsKey(condition);
  }

  /** Empty if no table lists it for this batch. */
  Series of(RecordingJoin batch, String condition) {
    ListedValue listed = values.getOrDefault(condition, Map.of()).get(key(batch.id));
    if (listed == null) {
      if (has(condition)) {
        repairs.add(
            "The list of " + condition + " lacks a batch, which has the process file's value",
            batch.name());
      }
      return Series.EMPTY;
    }
    repairs.add(
        "The column of " + condition + " overrules the process file",
        batch.name() + ": " + Numbers.text(listed.value(), 6));
    return Series.constant(listed.value());
  }

  /** The tables that list this batch. */
  Stream<String> places(String batch) {
    return values.values().stream()
        .flatMap(it -> Stream.ofNullable(it.get(key(batch))))
        .map(ListedValue::place)
        .distinct();
  }

  private void add(Table table, Row row, String batch, Column column, Cell cell) {
    String text = row.text(column.index());
    if (cell.kind() == Cell.CellKind.EMPTY
        || cell.kind() == Cell.CellKind.MISSING
        || layout.missing().contains(text)) {
      return;
    }
    double value = column.convert(cell.value(), cell.unit());
    if (cell.kind() != Cell.CellKind.NUMBER || !Double.isFinite(value)) {
      throw table.error(
          row,
          column.title(),
          quote(text)
              + " is not a value of "
              + column.variable()
              + ". Mend it, or leave it empty.");
    }
    ListedValue other =
        values
            .computeIfAbsent(column.variable(), unused -> new HashMap<>())
            .put(key(batch), new ListedValue(value, table.place()));
    if (other != null && other.value() != value) {
      throw table.error(
          row,
          column.title(),
          "batch " + quote(batch) + " has another value in " + other.place() + ". Keep one.");
    }
  }

  private static String key(String batch) {
    return Source.key(FormulaEscape.unescape(batch));
  }
}
