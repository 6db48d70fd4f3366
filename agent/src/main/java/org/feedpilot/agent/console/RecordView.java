package org.feedpilot.agent.console;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * A batch's samples with their assays, and all that it was given but by a rate's pump, for the API.
 */
record RecordView(Trend trend) {
  /** An assay and a sample whose hours differ by less are one entry. */
  private static final double SAME_TIME = 1e-3;

  /** An entry of the log or, for assays whose sample is not in it, one that is made up. */
  record Row(LogEntry entry, Map<String, Double> assays) {}

  /** In the order of their times, with a sample before what was given at its hour. */
  List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    trend.log().entries().forEach(entry -> rows.add(new Row(entry, new LinkedHashMap<>())));
    for (int s = 0; s < trend.assays().size(); s++) {
      Series results = trend.assays().get(s);
      for (int i = 0; i < results.size(); i++) {
        sampleAt(rows, results.times()[i])
            .assays()
            .put(trend.process().states().get(s).name(), results.values()[i]);
      }
    }
    rows.sort(
        Comparator.comparing(
            Row::entry, Comparator.comparingDouble(LogEntry::hours).thenComparing(LogEntry::kind)));
    return rows;
  }

  private static Row sampleAt(List<Row> rows, double hours) {
    for (Row row : rows) {
      if (row.entry().kind() == Kind.SAMPLE && Math.abs(row.entry().hours() - hours) < SAME_TIME) {
        return row;
      }
    }
    var row =
        new Row(
            LogEntry.sample(hours, Double.NaN, LogEntry.Source.OPERATOR), new LinkedHashMap<>());
    rows.add(row);
    return row;
  }

  JsonFields fields() {
    var units = new JsonFields();
    trend.process().states().forEach(state -> units.with(state.name(), state.unit()));
    return new JsonFields()
        .with("id", trend.batch().id())
        .with("name", trend.batch().batch())
        .with("units", units)
        .with("entries", rows().stream().map(this::fields).toList());
  }

  private JsonFields fields(Row row) {
    LogEntry entry = row.entry();
    boolean sample = entry.kind() == Kind.SAMPLE;
    return new JsonFields()
        .with("kind", entry.kind())
        .with("hours", entry.hours())
        .with("name", sample ? null : entry.name())
        .with("value", entry.value())
        .with("unit", unit(entry))
        .with("source", entry.source())
        .with("assays", sample ? row.assays() : null);
  }

  String unit(LogEntry entry) {
    Bioprocess process = trend.process();
    return switch (entry.kind()) {
      case SAMPLE, LIQUID -> ProcessView.volumeUnit(process);
      case DOSE, RATE -> process.actions().get(process.actionIndex(entry.name())).unit();
      case SHOT -> process.actions().get(process.actionIndex(entry.name())).totalUnit();
    };
  }
}
