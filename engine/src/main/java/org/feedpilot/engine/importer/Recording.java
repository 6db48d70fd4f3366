package org.feedpilot.engine.importer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.table.Table;

/** What one table holds of one batch: a time and a value for each column, row by row. */
final class Recording {
  /** A later run starts within this share of the span; within the larger if it repeats a time. */
  private static final double START = 0.05;

  private static final double LATE_START = 0.25;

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

  /** The runs that are stacked with no name: each begins where the time comes back to the start. */
  List<Recording> runs() {
    if (ordered || !batch.isEmpty() || timeBase != TimeBase.ELAPSED) {
      return List.of(this);
    }
    double[] times = numbers[0];
    DoubleSummaryStatistics span = Arrays.stream(times, 0, size).summaryStatistics();
    boolean repeats = repeatsATime();
    double start = span.getMin() + (repeats ? LATE_START : START) * (span.getMax() - span.getMin());
    List<Recording> runs = new ArrayList<>();
    for (int row = 0; row < size; row++) {
      if (row == 0 || (times[row] < times[row - 1] && times[row] <= start)) {
        if (times[row] > start || runs.size() > MemoryBudget.MOST_BATCHES) {
          return List.of(this);
        }
        runs.add(new Recording(table, batch, header, columns, timeBase));
      }
      int at = row;
      runs.get(runs.size() - 1)
          .add(
              times[row],
              IntStream.range(1, numbers.length).mapToDouble(i -> numbers[i][at]).toArray());
    }
    Recording first = runs.get(0);
    boolean stacked =
        runs.stream()
                .allMatch(run -> run.size > 1 && (repeats || run.ordered) && run.fillsMostOf(first))
            && (repeats || Arrays.stream(times, 0, size).distinct().count() > first.size);
    return stacked ? runs : List.of(this);
  }

  /** Whether a time comes again, after others, with another value. */
  private boolean repeatsATime() {
    int[] ranks = TimedValues.ranks(Arrays.copyOf(numbers[0], size));
    int[] rows = new int[size];
    IntStream.range(0, size).forEach(row -> rows[ranks[row]] = row);
    return IntStream.range(1, size)
        .anyMatch(
            k ->
                numbers[0][rows[k]] == numbers[0][rows[k - 1]]
                    && rows[k] > rows[k - 1] + 1
                    && Stream.of(numbers)
                        .anyMatch(column -> Math.abs(column[rows[k]] - column[rows[k - 1]]) > 0));
  }

  /** Unlike assays that were added below, or a block for each variable. */
  private boolean fillsMostOf(Recording other) {
    int[] filled = IntStream.range(1, numbers.length).filter(other::isFilled).toArray();
    return 2 * IntStream.of(filled).filter(this::isFilled).count() > filled.length;
  }

  private boolean isFilled(int column) {
    return Arrays.stream(numbers[column], 0, size).anyMatch(value -> !Double.isNaN(value));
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
