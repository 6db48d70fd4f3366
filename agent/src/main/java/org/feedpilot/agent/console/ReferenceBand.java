package org.feedpilot.agent.console;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The range that good past batches kept to: the more profitable half of a reactor's latest complete
 * batches, from its journal and from the files that refits learn from.
 */
final class ReferenceBand {
  private static final Logger LOG = LoggerFactory.getLogger(ReferenceBand.class);
  private static final int LATEST = 20;

  /** Larger files are left to the trainer, whose memory is not the controller's. */
  private static final long MAX_FILE_BYTES = 16 << 20;

  /** A batch's states at each grid point, with NaN where it has none. */
  private record PastBatch(String name, double profit, double[][] states) {}

  private final JournalReader history;
  private final PolicyVersions policies;
  private final LruCache<List<Object>, List<PastBatch>> cache = new LruCache<>(2000);

  ReferenceBand(JournalReader history, PolicyVersions policies) {
    this.history = history;
    this.policies = policies;
  }

  /** The band behind the reactor's latest batch, which is no part of it. */
  JsonFields fields(ReactorConfig reactor) {
    Bioprocess process = reactor.process();
    List<Path> files = policies.pastFiles(reactor.name());
    var past =
        new ArrayList<>(cache.get(List.of(process.hash(), files), () -> read(process, files)));
    List<BatchRecord> records = history.batches(reactor.name(), 2 * LATEST);
    for (BatchRecord record : records.subList(0, Math.max(0, records.size() - 1))) {
      if (record.isComplete() && record.excluded().isEmpty()) {
        past.addAll(cache.get(List.of(process.hash(), record.id()), () -> read(process, record)));
      }
    }
    List<PastBatch> good = betterHalf(past);
    return new JsonFields()
        .with("batches", good.stream().map(PastBatch::name).toList())
        .with("hours", process.grid().times())
        .with("states", NamedVectors.byState(process, s -> range(good, s, process.grid())));
  }

  /** A band takes two batches at least. */
  private static List<PastBatch> betterHalf(List<PastBatch> past) {
    List<PastBatch> ranked =
        past.subList(Math.max(0, past.size() - LATEST), past.size()).stream()
            .filter(batch -> Double.isFinite(batch.profit()))
            .sorted(Comparator.comparingDouble(PastBatch::profit).reversed())
            .toList();
    return ranked.size() < 2 ? List.of() : ranked.subList(0, Math.max(2, (ranked.size() + 1) / 2));
  }

  private static JsonFields range(List<PastBatch> batches, int state, Grid grid) {
    double[] low = new double[grid.steps() + 1];
    double[] high = new double[low.length];
    for (int t = 0; t < low.length; t++) {
      int point = t;
      DoubleSummaryStatistics values =
          batches.stream()
              .mapToDouble(it -> it.states()[point][state])
              .filter(Double::isFinite)
              .summaryStatistics();
      low[t] = values.getCount() < 2 ? Double.NaN : values.getMin();
      high[t] = values.getCount() < 2 ? Double.NaN : values.getMax();
    }
    return new JsonFields().with("low", low).with("high", high);
  }

  /** As estimated, or else as measured. A batch of a process with other states is left out. */
  private List<PastBatch> read(Bioprocess process, BatchRecord record) {
    Trend trend = history.decisionTrend(record);
    if (!variables(trend.process()).equals(variables(process))) {
      return List.of();
    }
    List<Series> states =
        IntStream.range(0, process.states().size())
            .mapToObj(
                s ->
                    Stream.of(
                            trend.of(Trend.Point::estimate, s),
                            trend.of(Trend.Point::readings, s),
                            trend.assays().get(s))
                        .filter(series -> !series.isEmpty())
                        .findFirst()
                        .orElse(Series.EMPTY))
            .toList();
    double[][] onGrid = new Batch(record.batch(), states, List.of()).statesOn(process.grid());
    return List.of(new PastBatch(record.batch(), trend.profit(), onGrid));
  }

  private static List<List<String>> variables(Bioprocess process) {
    return process.states().stream().map(state -> List.of(state.name(), state.unit())).toList();
  }

  private static List<PastBatch> read(Bioprocess process, List<Path> files) {
    try {
      return files.isEmpty() || size(files) > MAX_FILE_BYTES
          ? List.of()
          : BatchFiles.read(process, files, note -> {}).stream()
              .map(it -> new PastBatch(it.id(), profit(process, it), it.statesOn(process.grid())))
              .toList();
    } catch (IOException | UncheckedIOException | InputException e) {
      LOG.warn("The trends show no band of the past files: {}", e.getMessage());
      return List.of();
    }
  }

  private static long size(List<Path> paths) throws IOException {
    long bytes = 0;
    for (Path path : paths) {
      try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
        bytes += files.mapToLong(file -> file.toFile().length()).sum();
      }
    }
    return bytes;
  }

  /** At the grid point nearest to its harvest. */
  private static double profit(Bioprocess process, Batch batch) {
    Grid grid = process.grid();
    double[][] states =
        Arrays.stream(grid.times())
            .mapToObj(
                hours ->
                    batch.states().stream().mapToDouble(it -> it.interpolated(hours)).toArray())
            .toArray(double[][]::new);
    int steps = Math.min(grid.steps(), grid.nearestPoint(batch.end()));
    return process.reward().value(states, Arrays.copyOf(batch.actionsOn(grid), steps));
  }
}
