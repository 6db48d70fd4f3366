package org.feedpilot.engine.importer.draft;

import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.Timestamp;

/** One column of some rows, read as whatever most of its cells are. */
final class SampledColumn {
  /** What a cell can be. */
  enum CellType {
    NUMBER,
    DATE,
    DURATION,
    TEXT,
    EMPTY
  }

  private static final Pattern PLACEHOLDER =
      Pattern.compile("-9{3,}+(?:[.,](?:0++|9++))?|9{4,}+(?:[.,](?:0++|9++))?");
  private static final Pattern CLOCK = Pattern.compile("(?i)\\d\\d?:[\\d:.]++\\h?[ap]m");

  final Heading heading;
  final CellType type;

  /** By row, or NaN. Dates are in hours from 1970, and durations in hours. */
  final double[] values;

  /** The order in which most dates exist or, if both, in which they span less. */
  final DateOrder order;

  SampledColumn(Heading heading, List<Row> rows, Decimal decimal, Optional<DateOrder> dates) {
    this.heading = heading;
    int at = heading.index();
    Map<CellType, Long> counts =
        rows.stream()
            .map(row -> type(row, at))
            .filter(it -> it != CellType.EMPTY)
            .collect(Collectors.groupingBy(it -> it, TreeMap::new, Collectors.counting()));
    type =
        counts.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(CellType.EMPTY);
    order =
        dates.orElseGet(
            () -> type == CellType.DATE ? likelierOrder(rows, at) : DateOrder.DAY_FIRST);
    values =
        rows.stream()
            .mapToDouble(
                row ->
                    switch (type) {
                      case NUMBER ->
                          isPlaceholder(row.text(at)) ? Double.NaN : row.cell(at, decimal).value();
                      case DATE -> hours(row.text(at), order);
                      case DURATION -> duration(row.text(at));
                      case TEXT, EMPTY -> Double.NaN;
                    })
            .toArray();
  }

  /** The mark with which more of the cells are numbers. A semicolon between them breaks a tie. */
  static Decimal decimal(Table table, List<Row> rows) {
    long lead =
        rows.stream()
            .mapToLong(
                row ->
                    IntStream.range(0, row.size())
                        .filter(i -> row.text(i).contains(",") || row.text(i).contains("."))
                        .map(
                            i ->
                                Boolean.compare(
                                    row.cell(i, Decimal.COMMA).hasNumber(),
                                    row.cell(i, Decimal.POINT).hasNumber()))
                        .sum())
            .sum();
    boolean hasCommas =
        rows.stream()
            .flatMap(row -> row.texts().stream())
            .anyMatch(it -> it.matches("-?\\d+,\\d+"));
    return lead > 0 || (lead == 0 && hasCommas && table.separator() != ',')
        ? Decimal.COMMA
        : Decimal.POINT;
  }

  /** Such as -999, which instruments write for no value. */
  static boolean isPlaceholder(String text) {
    return text.contains("999") && PLACEHOLDER.matcher(text).matches();
  }

  DoubleStream filled() {
    return Arrays.stream(values).filter(it -> !Double.isNaN(it));
  }

  boolean varies() {
    return filled().distinct().limit(2).count() > 1;
  }

  /** Whether it rises far more often than it falls, or the reverse. */
  boolean isMostlyOrdered() {
    double[] all = filled().toArray();
    long rises = IntStream.range(1, all.length).filter(i -> all[i] > all[i - 1]).count();
    long falls = IntStream.range(1, all.length).filter(i -> all[i] < all[i - 1]).count();
    return 2 * Math.min(rises, falls) <= Math.max(rises, falls);
  }

  boolean isWholeDays() {
    return type == CellType.DATE && filled().allMatch(hours -> hours % 24 == 0);
  }

  boolean mayBeTimeOfDay() {
    return type == CellType.DURATION && filled().allMatch(hours -> hours < 24);
  }

  private static CellType type(Row row, int column) {
    String text = row.text(column);
    Cell.CellKind kind = row.cell(column, Decimal.POINT).kind();
    if (kind == Cell.CellKind.EMPTY || kind == Cell.CellKind.MISSING) {
      return CellType.EMPTY;
    }
    if (text.length() > 5 && Timestamp.isDate(text)) {
      return CellType.DATE;
    }
    if (kind != Cell.CellKind.TEXT || row.hasNumber(column)) {
      return CellType.NUMBER;
    }
    return Double.isNaN(duration(text)) ? CellType.TEXT : CellType.DURATION;
  }

  private static double duration(String text) {
    return CLOCK.matcher(text).matches()
        ? hours("1970-01-01 " + text, DateOrder.DAY_FIRST)
        : Timestamp.duration(text).orElse(Timestamp.dayLabel(text).orElse(Double.NaN));
  }

  private static double hours(String text, DateOrder order) {
    return Timestamp.read(text, order)
        .map(it -> it.local().toEpochSecond(ZoneOffset.UTC) / 3600.0)
        .orElse(Double.NaN);
  }

  private static DateOrder likelierOrder(List<Row> rows, int column) {
    Function<DateOrder, DoubleSummaryStatistics> read =
        order ->
            rows.stream()
                .mapToDouble(row -> hours(row.text(column), order))
                .filter(Double::isFinite)
                .summaryStatistics();
    DoubleSummaryStatistics day = read.apply(DateOrder.DAY_FIRST);
    DoubleSummaryStatistics month = read.apply(DateOrder.MONTH_FIRST);
    boolean monthFirst =
        day.getCount() == month.getCount()
            ? month.getMax() - month.getMin() < day.getMax() - day.getMin()
            : month.getCount() > day.getCount();
    return monthFirst ? DateOrder.MONTH_FIRST : DateOrder.DAY_FIRST;
  }
}
