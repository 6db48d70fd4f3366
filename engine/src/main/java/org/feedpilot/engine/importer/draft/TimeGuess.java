package org.feedpilot.engine.importer.draft;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.lang3.Range;
import org.feedpilot.engine.importer.draft.SampledColumn.CellType;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.layout.Unit;

/**
 * The columns that could give one table's time.
 *
 * @param dated timestamps, or times of day if there is a {@code date}
 * @param unit that of the elapsed times, if their header gives none and their values suggest one
 * @param isBlind whether no name suggests a time, so that the first rising column was taken
 */
record TimeGuess(
    Optional<Heading> elapsed,
    Optional<Heading> dated,
    Optional<Heading> date,
    boolean hasTimeOfDay,
    String unit,
    boolean isBlind) {
  /** No batch lasts this many hours, or minutes. */
  private static final double MOST_HOURS = 3000;

  private static final double MOST_MINUTES = 40_000;

  /** The days of a spreadsheet, and the seconds from 1970, from about 2000 to 2060. */
  private static final Range<Double> SERIAL_DAYS = Range.of(36_500.0, 58_500.0);

  private static final Range<Double> UNIX_SECONDS = Range.of(9.5e8, 2.8e9);

  static Optional<TimeGuess> of(List<SampledColumn> all, DraftHints hints) {
    boolean isStamped =
        all.stream()
            .anyMatch(
                it -> it.type == CellType.DATE && !Vocabulary.INOCULATION.has(it.heading.name()));
    List<SampledColumn> columns =
        all.stream()
            .filter(
                it ->
                    !(isStamped
                        && it.type == CellType.DATE
                        && Vocabulary.INOCULATION.has(it.heading.name())))
            .toList();
    List<SampledColumn> named =
        columns.stream().filter(it -> hints.gives(it.heading, ColumnPart.TIME)).toList();
    List<SampledColumn> ranked =
        named.isEmpty()
            ? columns.stream()
                .filter(it -> !hints.mentions(it.heading) && isCandidate(it))
                .sorted(Comparator.comparingInt(TimeGuess::doubt))
                .toList()
            : named;
    Optional<SampledColumn> days =
        columns.stream()
            .filter(it -> hints.gives(it.heading, ColumnPart.DATE))
            .findFirst()
            .or(
                () ->
                    columns.stream()
                        .filter(
                            it ->
                                (it.isWholeDays() || numbersDays(it, columns))
                                    && !ColumnNames.mayBeBatch(it.heading.name())
                                    && !hints.gives(it.heading, ColumnPart.UNUSED)
                                    && !Vocabulary.OTHER_TIME.has(it.heading.name()))
                        .findFirst());
    Optional<SampledColumn> clock =
        ranked.stream()
            .filter(it -> it.mayBeTimeOfDay() && days.isPresent() && it.varies())
            .findFirst()
            .or(
                () ->
                    ranked.stream()
                        .filter(
                            it ->
                                it.mayBeTimeOfDay()
                                    && days.filter(SampledColumn::varies).isPresent())
                        .findFirst());
    Optional<SampledColumn> dated =
        clock.or(() -> ranked.stream().filter(it -> it.type == CellType.DATE).findFirst());
    Optional<SampledColumn> elapsed =
        ranked.stream()
            .filter(
                it ->
                    it.type != CellType.DATE
                        && clock.filter(it::equals).isEmpty()
                        && (clock.isEmpty() || days.filter(it::equals).isEmpty())
                        && (it.varies() || dated.isEmpty()))
            .findFirst();
    boolean isBlind = ranked.isEmpty();
    if (isBlind) {
      elapsed =
          columns.stream()
              .filter(it -> it.type == CellType.NUMBER && it.varies() && it.isMostlyOrdered())
              .filter(
                  it ->
                      !hints.mentions(it.heading)
                          && !Vocabulary.isFamiliar(it.heading.name())
                          && !ColumnNames.mayBeBatch(it.heading.name()))
              .findFirst();
    }
    if (elapsed.isEmpty() && dated.isEmpty()) {
      return Optional.empty();
    }
    Optional<SampledColumn> date = clock.isPresent() ? days : Optional.empty();
    return Optional.of(
        new TimeGuess(
            elapsed.map(it -> it.heading),
            dated.map(it -> it.heading),
            date.map(it -> it.heading),
            dated.filter(it -> !it.isWholeDays()).isPresent(),
            elapsed.map(it -> unit(it, dated.map(stamps -> hours(stamps, date)))).orElse(""),
            isBlind));
  }

  /** The column by which rows are put in order. */
  Heading main() {
    return elapsed.or(() -> dated).orElseThrow();
  }

  /** Each row's time, on the scale of {@link #main}. */
  double[] times(Function<Heading, SampledColumn> columns) {
    return hours(columns.apply(main()), elapsed.isPresent() ? Optional.empty() : date.map(columns));
  }

  /** Whether these {@link #times} are dates, or numbers that stand for dates. */
  boolean isDated(double[] times) {
    return elapsed.isEmpty() || Arrays.stream(times).allMatch(it -> it >= SERIAL_DAYS.getMinimum());
  }

  /** Whether a heading could begin a table of its own beside another. */
  static boolean namesTime(Heading heading) {
    return ColumnNames.isTime(heading.name()) && !Vocabulary.OTHER_TIME.has(heading.name());
  }

  private static double[] hours(SampledColumn time, Optional<SampledColumn> date) {
    double[] hours = time.values.clone();
    double day = 0;
    for (int i = 0; i < hours.length && date.isPresent(); i++) {
      double own = date.get().values[i] * (date.get().type == CellType.NUMBER ? 24 : 1);
      day = Double.isNaN(own) ? day : own;
      hours[i] += day;
    }
    return hours;
  }

  /** Whether it counts whole days, within which only a time of day tells the rows apart. */
  private static boolean numbersDays(SampledColumn days, List<SampledColumn> columns) {
    double[] day = days.values;
    return ColumnNames.timeUnit(days.heading.name()).startsWith("d")
        && days.varies()
        && days.filled().allMatch(it -> it == Math.rint(it) && it >= 0)
        && columns.stream().noneMatch(it -> it.type == CellType.DATE)
        && columns.stream()
            .filter(SampledColumn::mayBeTimeOfDay)
            .anyMatch(
                clock ->
                    IntStream.range(1, day.length)
                        .anyMatch(
                            i ->
                                day[i] == day[i - 1]
                                    && clock.values[i] >= clock.values[i - 1] + 1));
  }

  private static boolean isCandidate(SampledColumn column) {
    return switch (column.type) {
      case DATE, DURATION -> !ColumnNames.mayBeBatch(column.heading.name());
      case NUMBER ->
          Unit.converts(column.heading.unit(), "h") || ColumnNames.isTime(column.heading.name());
      case TEXT, EMPTY -> false;
    };
  }

  /** Of two candidates, the one with less is the row's time. */
  private static int doubt(SampledColumn column) {
    String name = column.heading.name();
    boolean isClock = column.mayBeTimeOfDay() && column.filled().findFirst().orElse(0) > 0;
    return (column.varies() ? 0 : 16)
        + (Vocabulary.OTHER_TIME.has(name) ? 8 : 0)
        + (isClock || !column.isMostlyOrdered() ? 4 : 0)
        + (ColumnNames.isTime(name) ? 0 : 2)
        + (column.filled().allMatch(it -> it == Math.rint(it))
                && ColumnNames.timeUnit(name).startsWith("d")
            ? 1
            : 0);
  }

  private static String unit(SampledColumn elapsed, Optional<double[]> dates) {
    if (elapsed.type != CellType.NUMBER
        || Unit.converts(elapsed.heading.unit(), "h")
        || !ColumnNames.timeUnit(elapsed.heading.name()).isEmpty()) {
      return "";
    }
    DoubleSummaryStatistics span = elapsed.filled().summaryStatistics();
    double ratio = dates.map(hours -> hoursForEach(elapsed.values, hours)).orElse(Double.NaN);
    for (String unit : List.of("h", "d", "min", "s")) {
      if (Math.abs(Math.log(ratio / Unit.convert(1, unit, "h").orElseThrow())) < Math.log(2)) {
        return unit;
      }
    }
    if (SERIAL_DAYS.contains(span.getMin()) && SERIAL_DAYS.contains(span.getMax())) {
      return "d";
    }
    if (UNIX_SECONDS.contains(span.getMin() / 1000)) {
      return "ms";
    }
    return span.getMax() > MOST_MINUTES ? "s" : span.getMax() > MOST_HOURS ? "min" : "";
  }

  /** Over the steps at which the elapsed time rises. */
  private static double hoursForEach(double[] elapsed, double[] hours) {
    int[] rows =
        IntStream.range(1, hours.length)
            .filter(i -> elapsed[i] > elapsed[i - 1] && hours[i] >= hours[i - 1])
            .toArray();
    return IntStream.of(rows).mapToDouble(i -> hours[i] - hours[i - 1]).sum()
        / IntStream.of(rows).mapToDouble(i -> elapsed[i] - elapsed[i - 1]).sum();
  }
}
