package org.feedpilot.engine.importer.header;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.table.Row;

/**
 * Rows in groups, and how well each group reads as one batch: forward in time, once at each time.
 */
public final class RowGroups {
  /** A time within this share of the span from the earliest is a batch's start. */
  private static final double START = 0.05;

  /** Labels of samples that were drawn from one culture. */
  private static final Pattern SAME_CULTURE =
      Pattern.compile(
          "(?i)(pre|post|before|after|[ap]m|on|off|yes|no|true|false)(\\P{L}.*|feed|dose)?|.*\\d:\\d.*");

  private static final Pattern FRACTION = Pattern.compile("-?\\d*[.,]\\d*[1-9]\\d*");

  private final List<Row> rows;
  private final double[] times;
  private final List<double[]> readings;
  private final int[] groups;
  private final int count;

  /**
   * All rows as one group.
   *
   * @param readings for each of some measured columns, its value in each row or NaN
   */
  public RowGroups(List<Row> rows, double[] times, List<double[]> readings) {
    this(rows, times, readings, new int[rows.size()], 1);
  }

  private RowGroups(
      List<Row> rows, double[] times, List<double[]> readings, int[] groups, int count) {
    this.rows = rows;
    this.times = times;
    this.readings = readings;
    this.groups = groups;
    this.count = count;
  }

  /** Each group divided by a column's text. An empty cell repeats the one above. */
  public RowGroups by(Heading column) {
    var numbers = new HashMap<String, Integer>();
    int[] finer = new int[groups.length];
    String label = "";
    for (int i = 0; i < finer.length; i++) {
      String text = rows.get(i).text(column.index());
      label = text.isEmpty() ? label : text;
      finer[i] = numbers.computeIfAbsent(groups[i] + " " + label, unused -> numbers.size());
    }
    return new RowGroups(rows, times, readings, finer, numbers.size());
  }

  public int count() {
    return count;
  }

  public int group(int row) {
    return groups[row];
  }

  /**
   * Whether the column could label batches: it has several rows to a label, and is no quantity
   * unless it has each of its values once at each time, as a factor of an experiment does.
   */
  public boolean mayBeLabelledBy(Heading column) {
    List<String> labels =
        rows.stream()
            .map(row -> row.text(column.index()))
            .filter(it -> !it.isEmpty())
            .distinct()
            .toList();
    if (ColumnNames.isReplicate(column.name())
        || ColumnNames.isTime(column.name())
        || labels.size() < 2
        || 2 * labels.size() > rows.size()
        || labels.stream().anyMatch(it -> SAME_CULTURE.matcher(it).matches())) {
      return false;
    }
    boolean isQuantity =
        !column.unit().isEmpty() || labels.stream().anyMatch(it -> FRACTION.matcher(it).matches());
    return !isQuantity
        || ColumnNames.mayBeBatch(column.name())
        || (4L * labels.size() * Arrays.stream(times).distinct().count() <= 5L * rows.size()
            && repeats() > 0
            && by(column).repeats() == 0);
  }

  /** Whether the column divides these groups into batches whose rows alternate, as wells' do. */
  public boolean alternatesBy(Heading column) {
    RowGroups finer = by(column);
    double start = start();
    // A vessel that is used again for the next run does not alternate with the others.
    boolean restartsWithin = finer.restarts() > 0;
    long switches =
        IntStream.range(1, groups.length)
            .filter(i -> finer.groups[i] != finer.groups[i - 1])
            .filter(i -> times[i] > start || times[i - 1] <= start || !restartsWithin)
            .count();
    if (finer.count == count
        || 2 * switches < 3L * finer.count
        || 2 * finer.meanSpan() < meanSpan()) {
      return false;
    }
    int repeats = repeats();
    if (repeats >= 2 && 4 * repeats >= rows.size() / count) {
      return finer.repeats() == 0
          || (ColumnNames.mayBeBatch(column.name()) && finer.repeats() < repeats);
    }
    // Vessels that are read in turn share no time, but together their readings zigzag.
    int rounds = rows.size() / finer.count;
    long smoother =
        readings.stream()
            .filter(
                it ->
                    reversals(it) >= Math.max(3, rounds)
                        && 4 * finer.reversals(it) <= reversals(it))
            .count();
    return ColumnNames.mayBeBatch(column.name())
        || 4 * smoother >= Math.max(1, 3 * readings.size());
  }

  /** How often a group has a reading at the time of its last one, in the column with most. */
  public int repeats() {
    return worst(values -> pairs(values, (earlier, row) -> times[row] == times[earlier]));
  }

  /** How often a group that has left its start comes back to it. */
  public int restarts() {
    double start = start();
    return worst(
        values -> {
          var started = new BitSet();
          return pairs(
              values,
              (earlier, row) -> {
                if (times[earlier] <= start) {
                  started.set(groups[row]);
                }
                return started.get(groups[row]) && times[row] <= start && times[earlier] > start;
              });
        });
  }

  /** The mean time from a group's earliest row to its latest. */
  public double meanSpan() {
    var spans = Stream.generate(DoubleSummaryStatistics::new).limit(count).toList();
    IntStream.range(0, groups.length).forEach(row -> spans.get(groups[row]).accept(times[row]));
    return spans.stream().mapToDouble(it -> it.getMax() - it.getMin()).average().orElse(0);
  }

  /** Whether a pause comes before each group that is over this long, and twice any within one. */
  public boolean areApart(double pause) {
    IntToDoubleFunction step = row -> times[row] - times[row - 1];
    double longest =
        IntStream.range(1, groups.length)
            .filter(i -> groups[i] == groups[i - 1])
            .mapToDouble(step)
            .max()
            .orElse(0);
    return IntStream.range(1, groups.length)
        .filter(i -> groups[i] != groups[i - 1])
        .mapToDouble(step)
        .allMatch(it -> it > Math.max(pause, 2 * longest));
  }

  /** These groups, divided again wherever time comes back to the start. */
  public RowGroups byRestart() {
    if (count > 1 || restarts() == 0) {
      return this;
    }
    int[] runs = new int[groups.length];
    for (int i = 1; i < runs.length; i++) {
      runs[i] = runs[i - 1] + (times[i] < times[i - 1] ? 1 : 0);
    }
    return new RowGroups(rows, times, readings, runs, runs[runs.length - 1] + 1);
  }

  private double start() {
    DoubleSummaryStatistics span = Arrays.stream(times).summaryStatistics();
    return span.getMin() + START * (span.getMax() - span.getMin());
  }

  /** How often the values turn from rising to falling, or back. */
  private int reversals(double[] values) {
    double[] direction = new double[count];
    return pairs(
        values,
        (earlier, row) -> {
          double step = Math.signum(values[row] - values[earlier]);
          boolean turns = step * direction[groups[row]] < 0;
          direction[groups[row]] = step == 0 ? direction[groups[row]] : step;
          return turns;
        });
  }

  private int worst(ToIntFunction<double[]> measure) {
    return readings.stream().mapToInt(measure).max().orElse(0);
  }

  private interface RowPairTest {
    boolean holds(int earlier, int row);
  }

  /** Counts the rows with a value that pass, beside the last such row of their group. */
  private int pairs(double[] values, RowPairTest test) {
    int[] last = new int[count];
    Arrays.fill(last, -1);
    int passed = 0;
    for (int row = 0; row < values.length; row++) {
      if (!Double.isNaN(values[row])) {
        passed += last[groups[row]] >= 0 && test.holds(last[groups[row]], row) ? 1 : 0;
        last[groups[row]] = row;
      }
    }
    return passed;
  }
}
