package org.feedpilot.sandbox.published;

import static org.feedpilot.engine.numerics.Statistics.values;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.published.GradientProblem;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.TableBuilder;

/**
 * The table of times, in seconds of processor time so that other load matters little. Training is
 * timed whole. Each way to the gradient is timed on one round of draws, and scaled to all rounds.
 */
final class TimingTable {
  private static final List<String> PARTS =
      List.of("Training", "Nested", "Brute force", "One pass");

  /** The paper has all but the last part, in minutes. */
  private static final int PRINTED = 3;

  private static final long WARM_NANOS = 200_000_000;

  @SuppressWarnings("ArrayRecordComponent")
  private record Timed(int horizon, int batches, double[] seconds) {}

  private record TimedPart(Timed row, int part) {}

  private final String name;
  private final String title;
  private final List<String> notes;
  private final Protocol protocol;
  private final StudyDesign design;
  private final List<Integer> horizons;
  private final int rounds;
  private final int draws;
  private final Map<List<Integer>, double[]> paper = new HashMap<>();

  TimingTable(String name, Node node, Protocol protocol) {
    node.allow(
        "title", "notes", "protocol", "horizons", "batches", "kappa", "rounds", "draws", "paper");
    this.name = name;
    this.title = node.get("title").text();
    this.notes = node.items("notes", Node::text);
    this.protocol = protocol;
    this.design = StudyDesign.read(node);
    this.horizons = node.items("horizons", item -> StudyDesign.count(item, 2));
    this.rounds = StudyDesign.count(node.get("rounds"), 1);
    this.draws = StudyDesign.count(node.get("draws"), 1);
    if (horizons.isEmpty() || design.batches().isEmpty() || design.kappas().size() != 1) {
      throw node.error("a table of times needs horizons, batches and one kappa.");
    }
    if (protocol.process().stages().size() > 1) {
      throw node.get("protocol").error("a table of times needs a process with one stage.");
    }
    for (Node row : node.items("paper", row -> row)) {
      double[] x = row.numbers(2 + 2 * PRINTED);
      paper.put(
          List.of((int) x[0], (int) x[1]), DoubleStream.of(x).skip(2).map(m -> 60 * m).toArray());
    }
  }

  List<ResultSection> run(Replications run) {
    long seed = run.selection().seed();
    List<Integer> sizes = run.chosen().or(design).batches();
    List<Timed> rows = new ArrayList<>();
    List<double[]> gradients = new ArrayList<>();
    training(protocol, sizes.get(0), seed); // warms up the JIT compiler
    for (int horizon : horizons) {
      Protocol regridded = protocol.withPoints(horizon);
      double[] gradient = gradients(regridded.process(), seed);
      gradients.add(gradient);
      for (int batches : sizes) {
        double[] ours = {training(regridded, batches, seed), gradient[0], gradient[1], gradient[2]};
        rows.add(new Timed(horizon, batches, ours));
        run.progress().report(title, rows.size(), horizons.size() * sizes.size());
      }
    }
    var none = new TableBuilder<>(List.of());
    List<Chart> charts = List.of(chart(gradients));
    return List.of(
        new ResultSection(name, title, notes, List.of(table(rows)), charts, none, data(rows)));
  }

  private TableBuilder<Timed> table(List<Timed> rows) {
    var table = new TableBuilder<>(rows);
    table.column("Horizon", Timed::horizon).column("Batches", Timed::batches);
    for (String part : PARTS) {
      int p = PARTS.indexOf(part);
      table.column(part + ": ours", row -> Numbers.text(row.seconds[p], 2));
      if (p < PRINTED) {
        table.column(part + ": paper", row -> printed(row, 2 * p));
      }
    }
    return table;
  }

  private TableBuilder<TimedPart> data(List<Timed> rows) {
    List<TimedPart> parts = new ArrayList<>();
    rows.forEach(row -> PARTS.forEach(part -> parts.add(new TimedPart(row, PARTS.indexOf(part)))));
    return new TableBuilder<>(parts)
        .column("horizon", it -> it.row.horizon)
        .column("batches", it -> it.row.batches)
        .column("part", it -> PARTS.get(it.part))
        .column("seconds", it -> Numbers.text(it.row.seconds[it.part], 3))
        .column("paper_seconds", it -> printed(it.row, 2 * it.part))
        .column("paper_se", it -> printed(it.row, 2 * it.part + 1));
  }

  /** The paper has a mean and then a standard error for each part. */
  private String printed(Timed row, int index) {
    double[] printed = paper.getOrDefault(List.of(row.horizon, row.batches), new double[0]);
    return index < printed.length ? ResultSection.number(printed[index]) : "";
  }

  private Chart chart(List<double[]> gradients) {
    var chart = new Chart("Gradients of one training", "Horizon", "Seconds, as a power of 10");
    double[] x = values(horizons, h -> h);
    for (int p = 1; p < PARTS.size(); p++) {
      int way = p - 1;
      chart.line(PARTS.get(p) + ": ours", way, x, values(gradients, g -> Math.log10(g[way])));
    }
    return chart;
  }

  private double training(Protocol on, int batches, long seed) {
    List<Batch> history =
        on.history(new StudyCell(StudyMethod.PUBLISHED, batches, design.kappas().get(0)), seed);
    Duration before = processorTime();
    on.train(StudyMethod.PUBLISHED, history, seed);
    return processorTime().minus(before).toNanos() / 1e9;
  }

  private double[] gradients(Bioprocess process, long seed) {
    int states = (int) process.states().stream().filter(State::measured).count();
    var problem =
        GradientProblem.random(
            states, process.actions().size(), process.grid().steps(), draws, seed);
    return values(List.of(problem::nested, problem::bruteForce, problem::onePass), this::seconds);
  }

  /** For all rounds, from the quickest of two calls or more that fill a fifth of a second. */
  private double seconds(Supplier<double[][][]> way) {
    ThreadMXBean clock = ManagementFactory.getThreadMXBean();
    long best = Long.MAX_VALUE;
    long spent = 0;
    for (int call = 0; call < 2 || spent < WARM_NANOS; call++) {
      long before = clock.getCurrentThreadCpuTime();
      if (!Double.isFinite(way.get()[0][0][0])) {
        throw new IllegalStateException("The gradient is not a number.");
      }
      long nanos = clock.getCurrentThreadCpuTime() - before;
      best = nanos > 0 ? Math.min(best, nanos) : best;
      spent += nanos;
    }
    return rounds * (best / 1e9);
  }

  private static Duration processorTime() {
    return ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .orElseGet(() -> Duration.ofNanos(System.nanoTime()));
  }
}
