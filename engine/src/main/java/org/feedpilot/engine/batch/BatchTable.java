package org.feedpilot.engine.batch;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.series.Series;

/**
 * Writes the batch table: CSV in the process's own names and units, which {@link BatchFiles} reads
 * back. Each batch has a row for each time of the grid, and goes on to its own end. States are
 * interpolated, unless there are doses or samples: then everything has a row at its own time.
 */
public final class BatchTable {
  private static final int DIGITS = 12;

  private final Bioprocess process;
  private final int[] states;
  private final List<String> measurements;
  private final List<String> conditions;
  private final boolean hasJumps;
  private final boolean showsSamples;

  private BatchTable(Bioprocess process, List<Batch> batches) {
    this.process = process;
    states =
        IntStream.range(0, process.states().size())
            .filter(
                i ->
                    process.states().get(i).measured()
                        || batches.stream().anyMatch(b -> !b.states().get(i).isEmpty()))
            .toArray();
    measurements =
        process.measurements().stream()
            .map(Measurement::name)
            .filter(name -> batches.stream().anyMatch(b -> !b.measurement(name).isEmpty()))
            .toList();
    conditions =
        process.conditions().keySet().stream()
            .filter(name -> batches.stream().anyMatch(b -> b.conditions().containsKey(name)))
            .toList();
    showsSamples =
        process.layout().sources().values().stream()
                .anyMatch(it -> it.role() == Source.SourceRole.SAMPLE)
            && batches.stream().anyMatch(this::hasOwnSamples);
    hasJumps = process.hasJumps() || showsSamples;
  }

  /**
   * The table. An unmeasured state, a measurement, the sample or a condition has a column only if
   * some batch has its own values of it.
   */
  public static String text(Bioprocess process, List<Batch> batches) {
    var table = new BatchTable(process, batches);
    var text = new StringWriter();
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text);
    csv.writeRecord(table.header());
    for (Batch batch : batches) {
      // A plan has no readings, and lasts until the harvest.
      double end =
          Double.isNaN(batch.lastSampleTime())
              ? Math.max(batch.end(), process.grid().end())
              : batch.end();
      double[] times = table.times(batch, end);
      for (int k = 0; k < times.length; k++) {
        double next = k + 1 < times.length ? Math.min(end, times[k + 1]) : times[k];
        csv.writeRecord(table.row(batch, times[k], next));
      }
    }
    Uncheck.run(csv::close);
    return text.toString();
  }

  /** Whether they differ from those that reading would assume. */
  private boolean hasOwnSamples(Batch batch) {
    List<Series> read =
        IntStream.range(0, process.states().size())
            .mapToObj(
                i -> process.states().get(i).measured() ? batch.states().get(i) : Series.EMPTY)
            .toList();
    Series assumed = SampleTimes.of(process, read);
    return Stream.of(assumed, batch.samples())
        .flatMapToDouble(it -> Arrays.stream(it.times()))
        .anyMatch(t -> amountAt(assumed, t) != amountAt(batch.samples(), t));
  }

  private List<String> header() {
    var variables = new ArrayList<String>();
    IntStream.of(states).forEach(i -> variables.add(process.states().get(i).name()));
    variables.addAll(measurements);
    process.actions().forEach(action -> variables.add(action.name()));
    if (showsSamples) {
      variables.add("sample");
    }
    variables.addAll(conditions);
    return Stream.concat(Stream.of("batch"), process.layout().header(variables).stream()).toList();
  }

  private double[] times(Batch batch, double end) {
    Grid grid = process.grid();
    var times = new TreeMap<Double, Double>();
    double[] points =
        Arrays.stream(grid.extendedTo(end).times())
            .filter(t -> t <= Math.max(end, grid.end()))
            .toArray();
    SampleTimes.put(times, new Series(points, points));
    SampleTimes.put(times, new Series(new double[] {end}, new double[1]));
    batch.conditions().values().forEach(it -> SampleTimes.put(times, it));
    if (hasJumps) {
      Stream.of(batch.states(), batch.actions(), List.of(batch.samples()))
          .flatMap(List::stream)
          .forEach(it -> SampleTimes.put(times, it));
    }
    return times.tailMap(0.0).keySet().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** {@code next} is the next row's hour, or the batch's end if that comes first. */
  private List<String> row(Batch batch, double hours, double next) {
    var row = new ArrayList<>(List.of(FormulaEscape.escape(batch.id()), Numbers.text(hours)));
    for (int i : states) {
      Series readings = batch.states().get(i);
      boolean between = readings.indexAt(hours) >= 0 && Double.isFinite(readings.nextTime(hours));
      row.add(cell(between && !hasJumps ? readings.interpolated(hours) : valueAt(readings, hours)));
    }
    measurements.forEach(name -> row.add(cell(logged(batch.measurement(name), hours))));
    boolean goesOn = next > hours + Series.INSTANT;
    for (int j = 0; j < batch.actions().size(); j++) {
      Series action = batch.actions().get(j);
      if (process.actions().get(j).dose()) {
        row.add(cell(valueAt(action, hours)));
      } else if (goesOn) {
        row.add(cell(action.mean(hours, next)));
      } else {
        row.add(hours < process.grid().end() - Series.INSTANT ? cell(valueAt(action, hours)) : "");
      }
    }
    if (showsSamples) {
      boolean isRead = batch.states().stream().anyMatch(it -> !Double.isNaN(valueAt(it, hours)));
      row.add(cell(isRead ? amountAt(batch.samples(), hours) : valueAt(batch.samples(), hours)));
    }
    conditions.forEach(
        name -> row.add(cell(valueAt(batch.conditions().getOrDefault(name, Series.EMPTY), hours))));
    return row;
  }

  /** A log is interpolated, but not across a gap of more than a step. */
  private double logged(Series log, double hours) {
    int before = log.indexAt(hours);
    double step = process.grid().duration(process.grid().stepAt(hours));
    boolean dense =
        before >= 0 && log.nextTime(hours) - log.times()[before] <= step + Series.INSTANT;
    return dense ? log.interpolated(hours) : valueAt(log, hours);
  }

  /** NaN unless the series has an entry at this hour. */
  private static double valueAt(Series series, double hours) {
    int at = series.indexAt(hours);
    return at >= 0 && series.times()[at] >= hours - Series.INSTANT
        ? series.values()[at]
        : Double.NaN;
  }

  private static double amountAt(Series amounts, double hours) {
    double amount = valueAt(amounts, hours);
    return Double.isNaN(amount) ? 0 : amount;
  }

  private static String cell(double value) {
    return Double.isFinite(value) ? Numbers.text(value, DIGITS) : "";
  }
}
