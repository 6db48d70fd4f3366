package org.feedpilot.agent.metrics;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot.InfoDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The samples of one scrape. A value that is not known is left out, and never shown as zero. */
final class Scrape {
  private record MetricSample(Labels labels, double value) {}

  private final Map<MetricFamily, List<MetricSample>> samples = new EnumMap<>(MetricFamily.class);

  void add(MetricFamily family, Labels labels, double value) {
    if (Double.isFinite(value)) {
      samples
          .computeIfAbsent(family, unused -> new ArrayList<>())
          .add(new MetricSample(labels, value));
    }
  }

  void add(MetricFamily family, Labels labels, long count) {
    add(family, labels, (double) count);
  }

  void add(MetricFamily family, Labels labels, boolean holds) {
    add(family, labels, holds ? 1 : 0);
  }

  MetricSnapshots snapshots() {
    return new MetricSnapshots(
        samples.entrySet().stream().map(it -> snapshot(it.getKey(), it.getValue())).toList());
  }

  private static MetricSnapshot snapshot(MetricFamily family, List<MetricSample> samples) {
    if (family.name().endsWith("_TOTAL")) {
      var counter = CounterSnapshot.builder().name(family.stem()).help(family.help);
      samples.forEach(
          it -> counter.dataPoint(new CounterDataPointSnapshot(it.value(), it.labels(), null, 0)));
      return counter.build();
    }
    if (family.name().endsWith("_INFO")) {
      var info = InfoSnapshot.builder().name(family.stem()).help(family.help);
      samples.forEach(it -> info.dataPoint(new InfoDataPointSnapshot(it.labels())));
      return info.build();
    }
    var gauge = GaugeSnapshot.builder().name(family.stem()).help(family.help);
    samples.forEach(
        it -> gauge.dataPoint(new GaugeDataPointSnapshot(it.value(), it.labels(), null)));
    return gauge.build();
  }
}
