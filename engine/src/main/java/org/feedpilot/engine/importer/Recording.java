package org.feedpilot.engine.importer;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Table;

/** What one table holds of one batch: a time and a value for each column, row by row. */
final class Recording {
  final Table table;

  /** The batch as the table itself names it, or "". */
  final String batch;

  final List<Heading> headings;
  final List<Column> columns;
  final TimeBase timeBase;

  /** The times first, then each column's values. */
  private final double[][] numbers;

  private int size;
  private boolean ordered = true;

  Recording(
      Table table, String batch, List<Heading> headings, List<Column> columns, TimeBase timeBase) {
    this.table = table;
    this.batch = batch;
    this.headings = headings;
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

  /** Turns seconds from 1970 into hours from the given second. */
  void countFrom(double second) {
    Arrays.setAll(numbers[0], i -> (numbers[0][i] - second) / 3600);
  }

  Optional<Column> column(String variable) {
    return columns.stream().filter(column -> column.variable().equals(variable)).findFirst();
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
