package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.importer.ImportedBatch.BatchStart;
import org.feedpilot.engine.importer.TimeColumn.Time;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.layout.Layout;

/**
 * Turns one batch's dates into hours: from its given start, its inoculation or its earliest row.
 */
final class HourZero {
  private final RecordingJoin batch;
  private final Layout layout;
  private final RepairLog repairs;
  private Optional<BatchStart> start = Optional.empty();

  HourZero(RecordingJoin batch, Layout layout, RepairLog repairs) {
    this.batch = batch;
    this.layout = layout;
    this.repairs = repairs;
  }

  /** Returns the date that was taken as hour 0, if the layout gives none. */
  Optional<BatchStart> apply(List<Recording> recordings, boolean assumesStart) {
    List<Recording> dated =
        recordings.stream().filter(r -> r.timeBase != TimeBase.ELAPSED).toList();
    if (dated.isEmpty()) {
      return Optional.empty();
    }
    Optional<Timestamp> declared = Optional.ofNullable(layout.starts().get(batch.id));
    Optional<Time> inoculation = dated.stream().flatMap(r -> r.inoculation.stream()).findFirst();
    if (declared.isEmpty()
        && inoculation.isEmpty()
        && dated.size() < recordings.size()
        && !assumesStart) {
      throw batch.error(
          "one table has dates and another elapsed times."
              + " Give the batch's hour 0 under data.time.start in the process file, as in "
              + quote("{" + batch.id + ": 2026-02-01 10:06}")
              + ".");
    }
    Time zero =
        declared
            .map(start -> TimeColumn.time(start, layout.dialect().zone(), Double.NEGATIVE_INFINITY))
            .or(() -> inoculation.map(it -> noted(it, "Hour 0 is a batch's inoculation", false)))
            .orElseGet(() -> earliest(dated, dated.size() < recordings.size()));
    if (dated.stream().anyMatch(recording -> recording.timeBase != zero.timeBase())) {
      throw batch.error(
          "some of its dates have a time zone and some have none."
              + " Set data.time.zone in the process file.");
    }
    dated.forEach(recording -> recording.countFrom(zero.value()));
    return start;
  }

  private Time earliest(List<Recording> dated, boolean joinsElapsed) {
    double second = dated.stream().mapToDouble(r -> r.times()[0]).min().orElseThrow();
    return noted(
        new Time(dated.get(0).timeBase, second),
        "Hour 0 is a batch's earliest date, as data.time.start gives no other",
        joinsElapsed);
  }

  private Time noted(Time zero, String what, boolean joinsElapsed) {
    var shown =
        Instant.ofEpochSecond((long) zero.value())
            .atZone(layout.dialect().zone().orElse(ZoneOffset.UTC));
    repairs.add(what, batch.name() + ": " + shown.toLocalDate() + " " + shown.toLocalTime());
    String zone = zero.timeBase() == TimeBase.UTC ? shown.getOffset().toString() : "";
    start = Optional.of(new BatchStart(shown.toLocalDateTime(), zone, joinsElapsed));
    return zero;
  }
}
