package org.feedpilot.engine.importer;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.quote;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.TimeColumn.Time;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source.ColumnKind;

/** The recordings of one batch, on one clock. */
final class RecordingJoin {
  final String id;
  private final List<Recording> recordings;
  private final Layout layout;
  private final RepairLog repairs;

  RecordingJoin(String id, List<Recording> recordings, Layout layout, RepairLog repairs) {
    this.id = id;
    this.recordings = recordings;
    this.layout = layout;
    this.repairs = repairs;
    if (recordings.size() > 1) {
      repairs.add("Tables of one batch were joined by time", name() + ": " + tables());
    }
    countFromHourZero();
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
    List<Heading> headings = recordings.stream().flatMap(r -> r.headings.stream()).toList();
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
    TimedValues.TieBreaker last =
        (samples, from, to) -> {
          repairs.add(repair, () -> at(samples.times()[from]));
          return samples.values()[to - 1];
        };
    List<TimedValues> parts = parts(variable, last);
    parts.sort(Comparator.comparingDouble(TimedValues::first));
    for (int i = 1; i < parts.size(); i++) {
      TimedValues earlier = parts.get(i - 1);
      double first = parts.get(i).first();
      if (first < earlier.last() && Arrays.binarySearch(earlier.times(), first) < 0) {
        throw contradiction(variable, first);
      }
    }
    return TimedValues.merged(parts).distinct(refusing(variable));
  }

  private List<TimedValues> parts(String variable, TimedValues.TieBreaker tie) {
    var parts = new ArrayList<TimedValues>();
    for (Recording recording : recordings) {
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
    return recordings.stream().flatMap(r -> r.column(variable).stream()).toList();
  }

  private String tables() {
    return recordings.stream().map(r -> r.table.place()).limit(4).collect(joining(" and "));
  }

  private void countFromHourZero() {
    List<Recording> dated =
        recordings.stream().filter(r -> r.timeBase != TimeBase.ELAPSED).toList();
    if (dated.isEmpty()) {
      return;
    }
    Optional<Timestamp> declared = Optional.ofNullable(layout.starts().get(id));
    if (declared.isEmpty() && dated.size() < recordings.size()) {
      throw error(
          "one table has dates and another elapsed times."
              + " Give the batch's hour 0 under data.time.start in the process file.");
    }
    Time zero =
        declared
            .map(start -> TimeColumn.time(start, layout.dialect().zone(), Double.NEGATIVE_INFINITY))
            .orElseGet(() -> earliest(dated));
    if (dated.stream().anyMatch(recording -> recording.timeBase != zero.timeBase())) {
      throw error(
          "some of its dates have a time zone and some have none."
              + " Set data.time.zone in the process file.");
    }
    dated.forEach(recording -> recording.countFrom(zero.value()));
  }

  private Time earliest(List<Recording> dated) {
    double second = dated.stream().mapToDouble(r -> r.times()[0]).min().orElseThrow();
    var shown =
        Instant.ofEpochSecond((long) second).atZone(layout.dialect().zone().orElse(ZoneOffset.UTC));
    repairs.add(
        "Hour 0 is a batch's earliest date, as data.time.start gives no other",
        name() + ": " + shown.toLocalDate() + " " + shown.toLocalTime());
    return new Time(dated.get(0).timeBase, second);
  }
}
