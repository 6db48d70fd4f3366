package org.feedpilot.engine.importer.draft;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.draft.SampledColumn.CellType;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.RowFilter;
import org.feedpilot.engine.importer.header.RowGroups;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;

/** Works out one table's batches, and adds what its columns do within them to their fields. */
final class PaneSurvey {
  /** So many columns are enough to show where batches begin. */
  private static final int TELLING_COLUMNS = 8;

  private static final int MOST_VARIABLES_IN_ROWS = 200;

  private final TableSample sample;
  private final List<Heading> pane;
  private final TimeGuess time;
  private final DraftHints hints;
  private final FieldIndex index;
  private final List<Row> rows;
  private final Map<Heading, SampledColumn> columns = new LinkedHashMap<>();
  private final double[] times;
  private final Set<TableField> fields = new LinkedHashSet<>();

  PaneSurvey(
      TableSample sample, List<Heading> pane, TimeGuess time, DraftHints hints, FieldIndex index) {
    this.sample = sample;
    this.pane = pane;
    this.time = time;
    this.hints = hints;
    this.index = index;
    double[] all =
        new SampledColumn(time.main(), sample.rows, sample.decimal, hints.dates()).values;
    rows =
        IntStream.range(0, all.length)
            .filter(i -> !Double.isNaN(all[i]))
            .mapToObj(sample.rows::get)
            .toList();
    pane.forEach(it -> columns.put(it, new SampledColumn(it, rows, sample.decimal, hints.dates())));
    times = time.times(this::column);
  }

  /** Empty unless it has rows at several times, unlike a list of settings. */
  Optional<SurveyedTable> run() {
    if (Arrays.stream(times).distinct().limit(2).count() < 2) {
      return Optional.empty();
    }
    Optional<Heading> inoculation = inoculation();
    List<Heading> timing =
        Stream.of(time.elapsed(), time.dated(), time.date(), inoculation)
            .flatMap(Optional::stream)
            .toList();
    Set<Heading> beside = SideTables.of(pane, rows, time.main(), this::column, hints);
    List<SampledColumn> others =
        columns.values().stream()
            .filter(it -> !timing.contains(it.heading) && !beside.contains(it.heading))
            .toList();
    Optional<SampledColumn> results =
        others.stream()
            .filter(it -> it.type == CellType.NUMBER && Vocabulary.VALUE.has(it.heading.name()))
            .findFirst();
    Optional<Heading> variable =
        others.stream()
            .filter(
                it ->
                    results.isPresent()
                        && it.type == CellType.TEXT
                        && Vocabulary.VARIABLE.has(it.heading.name()))
            .map(it -> it.heading)
            .findFirst();
    Map<ColumnAddress, double[]> pivoted =
        variable.map(key -> pivot(results.orElseThrow(), key)).orElse(Map.of());
    var all =
        new RowGroups(
            rows,
            times,
            variable.isPresent()
                ? pivoted.values().stream().limit(TELLING_COLUMNS).toList()
                : telling(others));
    List<SampledColumn> labels =
        others.stream()
            .filter(
                it ->
                    variable.isEmpty()
                        || (!it.heading.equals(variable.get())
                            && it.heading.index() != RowFilter.unitColumn(pane)))
            .toList();
    List<Heading> keys = BatchColumnGuess.of(all, labels, time.isDated(times), hints);
    RowGroups batches = all;
    for (Heading key : keys) {
      batches = batches.by(key);
    }
    List<int[]> runs = runs(batches.byRestart());

    List<Heading> numeric =
        others.stream()
            .filter(it -> it.type == CellType.NUMBER && !keys.contains(it.heading))
            .map(it -> it.heading)
            .toList();
    Function<Heading, ColumnAddress> addresses =
        variable.isPresent() ? ColumnAddress::plain : ColumnAddress.in(sample.table, numeric);
    var structure = new HashMap<Heading, TableField>();
    for (Heading heading : pane) {
      if (results.filter(it -> variable.isPresent() && it.heading.equals(heading)).isPresent()) {
        pivoted.forEach(
            (address, values) -> measure(index.field(address, heading), heading, values, runs));
      } else if (timing.contains(heading) || keys.contains(heading)) {
        structure.put(heading, index.structural(addresses.apply(heading), heading));
      } else {
        add(
            heading,
            addresses.apply(heading).orIn(unitInCells(heading)),
            numeric.contains(heading),
            beside.contains(heading),
            runs);
      }
    }
    fields.forEach(it -> it.tables++);
    Optional<DateOrder> order = time.date().or(time::dated).map(it -> column(it).order);
    return Optional.of(
        new SurveyedTable(
            sample.table,
            time,
            inoculation,
            keys,
            spans(keys),
            fields,
            structure,
            sample.decimal,
            order));
  }

  /** Beside timestamps, the moment of inoculation or a timer that starts then. */
  private Optional<Heading> inoculation() {
    return columns.values().stream()
        .filter(
            it ->
                time.hasTimeOfDay()
                    && Vocabulary.INOCULATION.has(it.heading.name())
                    && !hints.gives(it.heading, ColumnPart.UNUSED))
        .filter(
            it ->
                it.type == CellType.DATE
                    ? !it.isWholeDays()
                    : it.type == CellType.DURATION && it.varies())
        .map(it -> it.heading)
        .filter(it -> !time.dated().equals(Optional.of(it)))
        .findFirst();
  }

  private SampledColumn column(Heading heading) {
    return Objects.requireNonNull(columns.get(heading));
  }

  private void add(
      Heading heading,
      ColumnAddress address,
      boolean isNumeric,
      boolean isBeside,
      List<int[]> runs) {
    TableField field = index.field(address, heading);
    if (isBeside && field.trend.isEmpty()) {
      field.flaw = "it is in a side table";
    } else if (isNumeric && fields.contains(field) && !address.namesBatch()) {
      field.flaw = "two columns of one table have this name";
    } else if (isNumeric) {
      measure(field, heading, column(heading).values, runs);
    }
  }

  /** The unit that most cells have, as "12 mL" does, or "". */
  private String unitInCells(Heading heading) {
    List<String> units =
        rows.stream()
            .limit(Table.TOP_ROWS)
            .map(row -> row.cell(heading.index(), sample.decimal))
            .filter(Cell::hasNumber)
            .map(Cell::unit)
            .toList();
    return units.stream()
        .distinct()
        .filter(unit -> 2 * Collections.frequency(units, unit) > units.size())
        .findFirst()
        .orElse("");
  }

  private void measure(TableField field, Heading heading, double[] all, List<int[]> runs) {
    fields.add(field);
    // Among values that are otherwise never negative, -1 stands for none.
    boolean marksGaps =
        Arrays.stream(all).noneMatch(it -> it < 0 && it != -1)
            && Arrays.stream(all).anyMatch(it -> it > 1);
    double[] values =
        Arrays.stream(all).map(it -> marksGaps && it == -1 ? Double.NaN : it).toArray();
    IntStream.range(0, all.length)
        .filter(i -> marksGaps && all[i] == -1)
        .forEach(i -> field.oddTexts.add(rows.get(i).text(heading.index())));

    runs.forEach(
        run ->
            field.trend.add(
                IntStream.of(run)
                    .mapToDouble(i -> values[i])
                    .filter(it -> !Double.isNaN(it))
                    .toArray()));
    sample.irregular.get(heading.index()).stream()
        .filter(
            text ->
                SampledColumn.isPlaceholder(text)
                    || Stream.of(Decimal.values())
                        .allMatch(mark -> Cell.read(text, mark).kind() == Cell.CellKind.TEXT))
        .filter(text -> rows.size() == sample.rows.size() || isInRows(text, heading))
        .forEach(field.oddTexts::add);
    List<SampledColumn> volumes =
        columns.values().stream()
            .filter(it -> it.type == CellType.NUMBER && ColumnRoles.namesVolume(it.heading.name()))
            .toList();
    if (volumes.size() == 1 && (field.is(Vocabulary.FEED) || hints.mentions(heading))) {
      runs.forEach(
          run ->
              field.trend.compare(at(times, run), at(values, run), at(volumes.get(0).values, run)));
    }
  }

  private boolean isInRows(String text, Heading heading) {
    return rows.stream().anyMatch(row -> row.text(heading.index()).equals(text));
  }

  /** For each variable that the key column names, its results, and NaN in the other rows. */
  private Map<ColumnAddress, double[]> pivot(SampledColumn results, Heading key) {
    var addresses = new LinkedHashMap<String, ColumnAddress>();
    rows.stream()
        .filter(row -> !row.text(key.index()).isEmpty())
        .forEach(
            row ->
                addresses.computeIfAbsent(
                    row.text(key.index()),
                    label ->
                        ColumnAddress.inRows(
                            results.heading, key, label, row.text(RowFilter.unitColumn(pane)))));
    var pivoted = new LinkedHashMap<ColumnAddress, double[]>();
    addresses.entrySet().stream()
        .limit(MOST_VARIABLES_IN_ROWS)
        .forEach(
            it ->
                pivoted.put(
                    it.getValue(),
                    IntStream.range(0, rows.size())
                        .mapToDouble(
                            i ->
                                rows.get(i).text(key.index()).equals(it.getKey())
                                    ? results.values[i]
                                    : Double.NaN)
                        .toArray()));
    return pivoted;
  }

  private static List<double[]> telling(List<SampledColumn> columns) {
    List<SampledColumn> varying =
        columns.stream()
            .filter(
                it ->
                    it.type == CellType.NUMBER
                        && it.varies()
                        && !Vocabulary.COUNTER.has(it.heading.name())
                        && !ColumnNames.mayBeBatch(it.heading.name()))
            .toList();
    List<SampledColumn> familiar =
        varying.stream().filter(it -> Vocabulary.isFamiliar(it.heading.name())).toList();
    return (familiar.isEmpty() ? varying : familiar)
        .stream().limit(TELLING_COLUMNS).map(it -> it.values).toList();
  }

  /** Each batch's rows, in order of time. */
  private List<int[]> runs(RowGroups batches) {
    return IntStream.range(0, rows.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> times[i]))
        .collect(Collectors.groupingBy(batches::group, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(run -> run.stream().mapToInt(Integer::intValue).toArray())
        .toList();
  }

  private Map<String, DoubleSummaryStatistics> spans(List<Heading> keys) {
    var spans = new HashMap<String, DoubleSummaryStatistics>();
    String label = "";
    for (int i = 0; i < rows.size() && !keys.isEmpty(); i++) {
      Row row = rows.get(i);
      String own = keys.stream().map(it -> row.text(it.index())).collect(Collectors.joining());
      label = own.isEmpty() ? label : own;
      spans.computeIfAbsent(label, unused -> new DoubleSummaryStatistics()).accept(times[i]);
    }
    return spans;
  }

  private static double[] at(double[] values, int[] rows) {
    return IntStream.of(rows).mapToDouble(i -> values[i]).toArray();
  }
}
