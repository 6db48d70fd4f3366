package org.feedpilot.agent.console;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * A batch as CSV, with each value at its own time and nothing interpolated. It is a batch table
 * with a row for each hour at which anything was read, drawn or given.
 */
final class MeasuredTable {
  private final Trend trend;
  private final Bioprocess process;
  private final List<String> variables;
  private final NavigableMap<Double, List<String[]>> rows = new TreeMap<>();

  private MeasuredTable(Trend trend) {
    this.trend = trend;
    this.process = trend.process();
    this.variables =
        Stream.concat(process.sensorNames().stream(), process.actions().stream().map(Action::name))
            .toList();
  }

  static String text(Trend trend) {
    var table = new MeasuredTable(trend);
    table.addRecord();
    table.addPlantsValues();
    return table.write();
  }

  private void addRecord() {
    var view = new RecordView(trend);
    for (RecordView.Row row : view.rows()) {
      LogEntry entry = row.entry();
      row.assays().forEach((state, value) -> put(entry.hours(), variables.indexOf(state), value));
      switch (entry.kind()) {
        case SAMPLE -> put(entry.hours(), variables.size(), entry.value());
        case DOSE, RATE -> put(entry.hours(), variables.indexOf(entry.name()), entry.value());
        case SHOT, LIQUID ->
            remark(
                entry,
                "added "
                    + Numbers.text(entry.value())
                    + " "
                    + view.unit(entry)
                    + " of "
                    + entry.name());
      }
      if (entry.source() == LogEntry.Source.PRESUMED) {
        remark(entry, (entry.name().isEmpty() ? "sample" : entry.name()) + " is presumed");
      }
    }
  }

  /** A rate that the plant does not read back is as it was sent. */
  private void addPlantsValues() {
    int sensors = process.sensorNames().size();
    for (int s = 0; s < sensors; s++) {
      put(s, trend.readings().get(s));
    }
    for (int a = 0; a < process.actions().size(); a++) {
      if (!process.actions().get(a).dose()) {
        Series readBacks = trend.readBacks().get(a);
        put(sensors + a, readBacks.isEmpty() ? trend.of(Trend.Point::sent, a) : readBacks);
      }
    }
  }

  private void put(int column, Series series) {
    for (int i = 0; i < series.size(); i++) {
      put(series.times()[i], column, series.values()[i]);
    }
  }

  private void put(double hours, int column, double value) {
    if (!Double.isNaN(value)) {
      freeRow(hours, column)[column] = Numbers.text(value);
    }
  }

  private void remark(LogEntry entry, String text) {
    int column = variables.size() + 1;
    String[] row = freeRow(entry.hours(), column);
    row[column] = FormulaEscape.escape(text);
  }

  /** A second value of one hour, such as a sensor's beside an assay, gets a second row. */
  private String[] freeRow(double hours, int column) {
    List<String[]> ofHour = rows.computeIfAbsent(hours, unused -> new ArrayList<>(1));
    for (String[] row : ofHour) {
      if (row[column] == null) {
        return row;
      }
    }
    ofHour.add(new String[variables.size() + 2]);
    return ofHour.get(ofHour.size() - 1);
  }

  private String write() {
    var text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
      csv.writeRecord(
          Stream.of(
                  List.of("batch"), process.layout().header(variables), List.of("sample", "remark"))
              .flatMap(List::stream)
              .toList());
      String batch = FormulaEscape.escape(trend.batch().batch());
      rows.forEach(
          (hours, ofHour) ->
              ofHour.forEach(
                  row ->
                      csv.writeRecord(
                          Stream.concat(Stream.of(batch, Numbers.text(hours)), Arrays.stream(row))
                              .toList())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }
}
