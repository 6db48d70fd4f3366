package org.feedpilot.agent.control;

import java.util.stream.IntStream;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Presumes the vessel's usual sample at each assay that comes over a link. A probe draws none,
 * though its readings may be dated too: it is known by reading without a date, or again and again.
 */
final class ImpliedSamples {
  /** So many readings in a row, each soon after the last, come from a probe. */
  private static final int PROBE_READINGS = 3;

  private final Bioprocess process;
  private final BatchRecords records;

  // By state: the first and the last time of its latest run of close readings, and their count.
  private final double[] first;
  private final double[] last;
  private final int[] count;

  ImpliedSamples(Bioprocess process, BatchRecords records) {
    this.process = process;
    this.records = records;
    this.first = NamedVectors.unknown(process.states().size());
    this.last = first.clone();
    this.count = new int[first.length];
  }

  void take(int state, double hours, boolean dated) {
    if (count[state] >= PROBE_READINGS || hours == last[state] || !process.isAssayed(state)) {
      return;
    }
    double slack = SampleAge.slack(hours, process.grid());
    boolean close = Math.abs(hours - last[state]) < slack;
    first[state] = close ? first[state] : hours;
    last[state] = hours;
    count[state] = !dated ? PROBE_READINGS : close ? count[state] + 1 : 1;
    if (count[state] < PROBE_READINGS) {
      records.presumeSample(state, hours);
    } else if (IntStream.range(0, count.length)
        .noneMatch(s -> count[s] < PROBE_READINGS && Math.abs(first[s] - first[state]) < slack)) {
      records
          .log()
          .find(LogEntry.Kind.SAMPLE, "", first[state])
          .filter(
              entry ->
                  entry.source() == LogEntry.Source.PRESUMED
                      && records.assays().at(entry.hours()).isEmpty())
          .ifPresent(entry -> records.remove(entry.kind(), entry.name(), entry.hours()));
    }
  }
}
