package org.feedpilot.engine.importer;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.ImportedBatch.BatchStart;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source.ColumnKind;
import org.feedpilot.engine.process.Grid;

/** The recordings of one batch, on one clock. */
final class RecordingJoin {
  /** Times are aligned to those of tables with at most so many rows: someone typed them. */
  private static final int TYPED_ROWS = 1000;

  final String id;
  private final List<Recording> recordings;
  private final Layout layout;
  private final RepairLog repairs;

  private final Optional<BatchStart> start;

  /** With {@code assumesStart}, elapsed times count from the earliest date if no other is given. */
  RecordingJoin(
      String id,
      List<Recording> recordings,
      Layout layout,
      RepairLog repairs,
      boolean assumesStart) {
    this.id = id;
    this.recordings = recordings;
    this.layout = layout;
    this.repairs = repairs;

    if (recordings.size() > 1) {
      repairs.add("Tables of one batch were joined by time", name() + ": " + tables());
    }
    start = new HourZero(this, layout, repairs).apply(recordings, assumesStart);
    alignRoundedTimes();
  }

  /** The date that was taken as hour 0, if the layout gives none. */
  Optional<BatchStart> start() {
    return start;
  }

  List<String> places() {
    return recordings.stream().map(r -> r.table.place()).distinct().toList();
  }

  /**
   * The hour of the last row. Empty rows that run on to the harvest are those of a template, and do
   * not count; in a {@code running} batch, a single one is the present. Ask before taking a column.
   */
  double end(Grid grid, boolean running) {
    double filled = recordings.stream().mapToDouble(Recording::lastFilled).max().orElseThrow();
    double last = recordings.stream().mapToDouble(Recording::last).max().orElseThrow();
    boolean severalEmpty =
        recordings.stream()
            .flatMapToDouble(r -> Arrays.stream(r.times()))
            .anyMatch(t -> t > filled && t < last);
    return Math.max(0, (severalEmpty || !running) && last >= grid.end() ? filled : last);
  }

  /** The batch, as messages give it. */
  String name() {
    return "batch " + quote(id);
  }

  String at(double hours) {
    return name() + " at " + Numbers.text(hours, 6) + " h";
  }

  InputException error(String problem) {
    return new InputException(tables() + ", " + name() + ": " + problem);
  }

  boolean has(String variable) {
    return !columns(variable).isEmpty();
  }

  InputException lacks(String variable) {
    List<Heading> headings =
        recordings.stream().flatMap(r -> r.header.headings().stream()).toList();
    return new InputException(
        (tables() + ": " + Header.lacks(layout.source(variable), headings))
            + " If another table holds it, join them by data.batch.from or data.batch.pattern.");
  }

  ColumnKind kind(String variable) {
    if (columns(variable).stream().map(Column::kind).distinct().count() > 1) {
      throw error("its tables record " + variable + " in different ways. Keep one of them.");
    }
    return columns(variable).get(0).kind();
  }

  /** Whether a column's name speaks of a total, and the layout does not say what it is. */
  boolean mayBeTotal(String variable) {
    return columns(variable).stream()
        .anyMatch(
            it ->
                it.kind() != ColumnKind.CUMULATIVE
                    && it.source().kind().isEmpty()
                    && !it.title().equals(variable)
                    && ColumnNames.isTotal(it.title()));
  }

  /** Amounts at their times. One that is repeated, in another row or table, was given once. */
  TimedValues amounts(String variable) {
    TimedValues.TieBreaker sum =
        (samples, from, to) -> {
          double[] amounts =
              Arrays.stream(samples.values(), from, to).filter(it -> it != 0).distinct().toArray();
          if (amounts.length > 1) {
            repairs.add(
                "Different amounts of " + variable + " at one time were added",
                () -> at(samples.times()[from]));
          }
          return Arrays.stream(amounts).sum();
        };
    TimedValues.TieBreaker agreed =
        (samples, from, to) ->
            Arrays.stream(samples.values(), from, to)
                .filter(it -> it != 0)
                .distinct()
                .reduce(
                    (one, other) -> {
                      throw contradiction(variable, samples.times()[from]);
                    })
                .orElse(0);
    return TimedValues.merged(parts(variable, sum)).distinct(agreed);
  }

  /** A state's samples. Those of the same time are replicates, and give their mean. */
  TimedValues measurements(String variable) {
    TimedValues.TieBreaker mean =
        (samples, from, to) -> {
          repairs.add("Values of the same time were averaged", () -> at(samples.times()[from]));
          return Arrays.stream(samples.values(), from, to).average().orElseThrow();
        };
    return TimedValues.merged(parts(variable, mean)).distinct(mean);
  }

  /** An action's samples. A pump has one rate at a time, so tables that overlap must agree. */
  TimedValues settings(String variable) {
    String repair = "Of several values of " + variable + " at one time, the last was taken";
    var ties = new AlternatingTies();
    TimedValues.TieBreaker last =
        (samples, from, to) -> {
          ties.add(samples.values()[from], samples.values()[to - 1]);
          repairs.add(repair, () -> at(samples.times()[from]));
          return samples.values()[to - 1];
        };
    List<TimedValues> parts = parts(variable, last);
    if (ties.alternate(parts.stream().mapToInt(TimedValues::size).sum())) {
      throw contradiction(variable, parts.get(0).last());
    }
    parts.sort(Comparator.comparingDouble(TimedValues::first));
    for (int i = 1; i < parts.size(); i++) {
      TimedValues earlier = parts.get(i - 1);
      double first = parts.get(i).first();
      int next = -Arrays.binarySearch(earlier.times(), first) - 1;
      double value = parts.get(i).values()[0];
      // Between two rows of the other table, a value must lie between theirs.
      if (first < earlier.last()
          && next > 0
          && (value - earlier.values()[next - 1]) * (value - earlier.values()[next]) > 0) {
        throw contradiction(variable, first);
      }
    }
    return TimedValues.merged(parts).distinct(refusing(variable));
  }

  /**
   * Tells two vessels' rows in turn from a log that gives the old and the new value at each change.
   */
  private static final class AlternatingTies {
    private double first = Double.NaN;
    private double last = Double.NaN;
    private int returns;

    void add(double from, double to) {
      returns += Math.abs(from - first) < Math.abs(from - last) ? 1 : 0;
      first = from;
      last = to;
    }

    /** Whether nearly every time, the first value follows on from the first of the time before. */
    boolean alternate(int times) {
      return returns >= 2 && returns >= 0.9 * (times - 2);
    }
  }

  /**
   * The recordings with a column for it. A setting of the layout goes before a batch table's name.
   */
  private List<Recording> holding(String variable) {
    List<Recording> all = recordings.stream().filter(r -> r.column(variable).isPresent()).toList();
    List<Recording> mapped = all.stream().filter(r -> !r.header.isBatchTable()).toList();
    return mapped.isEmpty() || layout.source(variable).isPlain() ? all : mapped;
  }

  private List<TimedValues> parts(String variable, TimedValues.TieBreaker tie) {
    var parts = new ArrayList<TimedValues>();
    for (Recording recording : holding(variable)) {
      // Times that go back and then repeat are two batches, or a clock that was put back.
      TimedValues.TieBreaker own = recording.wasOrdered() ? tie : refusing(variable);
      recording
          .column(variable)
          .map(column -> recording.take(column).distinct(own))
          .filter(samples -> samples.size() > 0)
          .ifPresent(parts::add);
    }
    return parts;
  }

  private TimedValues.TieBreaker refusing(String variable) {
    return (samples, from, to) -> {
      throw contradiction(variable, samples.times()[from]);
    };
  }

  private InputException contradiction(String variable, double hours) {
    boolean wallClock = recordings.stream().anyMatch(r -> r.timeBase == TimeBase.LOCAL);
    return error(
        (variable + " has two different values at " + Numbers.text(hours, 6) + " h. If these are")
            + " two batches, give each its own name; data.batch says where names are found."
            + (wallClock ? " If the clocks went back, set data.time.zone." : ""));
  }

  private List<Column> columns(String variable) {
    return holding(variable).stream().flatMap(r -> r.column(variable).stream()).toList();
  }

  private String tables() {
    return places().stream().limit(4).collect(joining(" and "));
  }

  private void alignRoundedTimes() {
    List<Recording> bySize =
        recordings.stream().sorted(Comparator.comparingInt(r -> r.times().length)).toList();
    for (int i = 0; i < bySize.size() && bySize.get(i).times().length <= TYPED_ROWS; i++) {
      Recording typed = bySize.get(i);
      bySize.stream()
          .skip(i + 1L)
          .filter(other -> other.timeBase == TimeBase.ELAPSED || typed.timeBase == TimeBase.ELAPSED)
          .forEach(other -> other.alignTo(typed));
    }
  }
}
