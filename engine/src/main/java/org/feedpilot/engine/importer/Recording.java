package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Source.SourceRole;

/** What one table holds of one batch: a time and a value for each column, row by row. */
final class Recording {
  /** Times that were rounded to two decimals are out by up to so many hours. */
  private static final double ROUNDING = 0.005;

  final Table table;

  /** The batch as the table itself names it, or "". */
  final String batch;

  final Header header;
  final List<Column> columns;
  final TimeBase timeBase;

  /** The times first, then each column's values. */
  private final double[][] numbers;

  /** Hour 0, if a column gives it. */
  Optional<TimeColumn.Time> inoculation = Optional.empty();

  /** Whether it stood below another run, under the same header. */
  boolean followsARun;

  private int size;
  private boolean ordered = true;

  Recording(Table table, String batch, Header header, List<Column> columns, TimeBase timeBase) {
    this.table = table;
    this.batch = batch;
    this.header = header;
    this.columns = columns;
    this.timeBase = timeBase;
    numbers = new double[1 + columns.size()][4];
  }

  void add(double time, double[] values) {
    if (size == numbers[0].length) {
      resize(size + size / 2);
    }
    ordered &= size == 0 || time >= numbers[0][size - 1];
    numbers[0][size] = time;
    for (int i = 0; i < values.length; i++) {
      numbers[1 + i][size] = values[i];
    }
    size++;
  }

  /** Its rows from one to before another, as a batch of their own. */
  private Recording slice(int from, int to) {
    var part = new Recording(table, batch, header, columns, timeBase);
    part.followsARun = from > 0;
    for (int row = from; row < to; row++) {
      int at = row;
      part.add(
          numbers[0][row],
          IntStream.range(1, numbers.length).mapToDouble(i -> numbers[i][at]).toArray());
    }
    return part;
  }

  /** The runs that are stacked in it with no name, or else itself. */
  List<Recording> runs() {
    boolean dated = timeBase != TimeBase.ELAPSED;
    // Dated runs are told apart by their states, and could not be joined to another table's feed.
    if (!batch.isEmpty()
        || ordered != dated
        || (dated && columns.stream().noneMatch(it -> it.source().role().isAction()))) {
      return List.of(this);
    }
    resize(size);
    int[] bounds =
        dated
            ? DatedRuns.bounds(
                numbers[0],
                IntStream.range(0, columns.size())
                    .filter(i -> columns.get(i).source().role() == SourceRole.STATE)
                    .mapToObj(i -> numbers[1 + i])
                    .toList())
            : new StackedRuns(numbers[0], List.of(numbers).subList(1, numbers.length)).bounds();
    return bounds.length == 2
        ? List.of(this)
        : IntStream.range(1, bounds.length)
            .mapToObj(run -> slice(bounds[run - 1], bounds[run]))
            .toList();
  }

  /** Puts the rows in order of time. Rows of the same time keep their order. */
  void finish() {
    resize(size);
    if (!ordered) {
      int[] ranks = TimedValues.ranks(numbers[0]);
      Arrays.setAll(numbers, i -> TimedValues.placed(numbers[i], ranks));
    }
  }

  boolean wasOrdered() {
    return ordered;
  }

  double[] times() {
    return numbers[0];
  }

  double first() {
    return numbers[0][0];
  }

  double last() {
    return numbers[0][size - 1];
  }

  /** The time of the last row that has a value, or minus infinity. */
  double lastFilled() {
    return IntStream.iterate(size - 1, row -> row >= 0, row -> row - 1)
        .filter(
            row -> IntStream.range(1, numbers.length).anyMatch(i -> !Double.isNaN(numbers[i][row])))
        .mapToDouble(row -> numbers[0][row])
        .findFirst()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** Moves each time that is the only one within rounding of another table's onto that. */
  void alignTo(Recording other) {
    double[] times = numbers[0];
    for (double time : other.times()) {
      int found = Arrays.binarySearch(times, time - ROUNDING);
      int at = found >= 0 ? found : -found - 1;
      boolean near = at < size && times[at] <= time + ROUNDING;
      boolean alone =
          near
              && (at + 1 == size || times[at + 1] > time + 2 * ROUNDING)
              && (at == 0 || times[at - 1] < time - 2 * ROUNDING);
      if (alone && Arrays.binarySearch(other.times(), times[at]) < 0) {
        times[at] = time;
      }
    }
  }

  /** Turns seconds from 1970 into hours from the given second. */
  void countFrom(double second) {
    Arrays.setAll(numbers[0], i -> (numbers[0][i] - second) / 3600);
  }

  Optional<Column> column(String variable) {
    return columns.stream().filter(column -> column.variable().equals(variable)).findFirst();
  }

  List<String> variables() {
    return columns.stream().map(Column::variable).toList();
  }

  /** The rows in which the column has a value. It can be taken once, to free its memory. */
  TimedValues take(Column column) {
    int at = 1 + columns.indexOf(column);
    var samples = new TimedValues(numbers[0], numbers[at]);
    numbers[at] = new double[0];
    return samples.where(i -> !Double.isNaN(samples.values()[i]));
  }

  private void resize(int length) {
    Arrays.setAll(numbers, i -> Arrays.copyOf(numbers[i], length));
  }
}
