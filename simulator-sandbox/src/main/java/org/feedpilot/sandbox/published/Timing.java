package org.feedpilot.sandbox.published;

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
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.published.GradientProblem;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.report.Chart;

/**
 * The table of times, in seconds of processor time so that other load matters little. Training is
 * timed whole. Each way to the gradient is timed on one round of draws, and scaled to all rounds.
 */
final class Timing {
  private static final List<String> PARTS =
      List.of("Training", "Nested", "Brute force", "One pass");

  /** The paper has all but the last part, in minutes. */
  private static final int PRINTED = 3;

  private static final long WARM_NANOS = 200_000_000;

  final String name;
  private final String title;
  private final List<String> notes;
  private final Protocol protocol;
  private final StudyDesign design;
  private final List<Integer> horizons;
  private final int rounds;
  private final int draws;
  private final Map<List<Integer>, double[]> paper = new HashMap<>();

  Timing(String name, Node node, Protocol protocol) {
    node.allow(
        "title", "notes", "protocol", "horizons", "batches", "kappa", "rounds", "draws", "paper");
    this.name = name;
    this.title = node.get("title").text();
    this.notes = StudyDesign.list(node, "notes", Node::text);
    this.protocol = protocol;
    this.design = StudyDesign.read(node);
    this.horizons = StudyDesign.list(node, "horizons", item -> StudyDesign.count(item, 2));
    this.rounds = StudyDesign.count(node.get("rounds"), 1);
    this.draws = StudyDesign.count(node.get("draws"), 1);
    if (horizons.isEmpty() || design.batches().isEmpty() || design.kappas().size() != 1) {
      throw node.error("a table of times needs horizons, batches and one kappa.");
    }
    if (protocol.process().stages().size() > 1) {
      throw node.get("protocol").error("a table of times needs a process with one stage.");
    }
    for (Node row : StudyDesign.list(node, "paper", row -> row)) {
      double[] x = row.numbers(2 + 2 * PRINTED);
      paper.put(
          List.of((int) x[0], (int) x[1]), DoubleStream.of(x).skip(2).map(m -> 60 * m).toArray());
    }
  }

  ResultSection run(StudyDesign chosen, long seed, Progress progress) {
    List<Integer> sizes = chosen.or(design).batches();
    List<String> header = new ArrayList<>(List.of("Horizon", "Batches"));
    for (int p = 0; p < PARTS.size(); p++) {
      header.add(PARTS.get(p) + ": ours");
      if (p < PRINTED) {
        header.add(PARTS.get(p) + ": paper");
      }
    }
    List<List<String>> rows = new ArrayList<>();
    List<List<String>> data = new ArrayList<>();
    List<double[]> gradients = new ArrayList<>();
    training(protocol, sizes.get(0), seed); // so that the first cell does not pay for compiling
    for (int horizon : horizons) {
      Protocol regridded = protocol.withPoints(horizon);
      double[] gradient = gradients(regridded.process(), seed);
      gradients.add(gradient);
      for (int batches : sizes) {
        double[] ours = {training(regridded, batches, seed), gradient[0], gradient[1], gradient[2]};
        double[] printed = paper.getOrDefault(List.of(horizon, batches), new double[0]);
        List<String> row =
            new ArrayList<>(List.of(String.valueOf(horizon), String.valueOf(batches)));
        for (int p = 0; p < PARTS.size(); p++) {
          String mean = 2 * p < printed.length ? ResultTable.number(printed[2 * p]) : "";
          String error = 2 * p < printed.length ? ResultTable.number(printed[2 * p + 1]) : "";
          row.add(Numbers.text(ours[p], 2));
          if (p < PRINTED) {
            row.add(mean);
          }
          data.add(
              List.of(row.get(0), row.get(1), PARTS.get(p), Numbers.text(ours[p], 3), mean, error));
        }
        rows.add(row);
        progress.report(title, rows.size(), horizons.size() * sizes.size());
      }
    }
    return new ResultSection(
        name,
        title,
        notes,
        List.of(new ResultTable(header, rows)),
        List.of(chart(gradients)),
        ResultTable.EMPTY,
        new ResultTable(
            List.of("horizon", "batches", "part", "seconds", "paper_seconds", "paper_se"), data));
  }

  private Chart chart(List<double[]> gradients) {
    var chart = new Chart("Gradients of one training", "Horizon", "Seconds, as a power of 10");
    double[] x = horizons.stream().mapToDouble(h -> h).toArray();
    for (int p = 1; p < PARTS.size(); p++) {
      int way = p - 1;
      chart.line(
          PARTS.get(p) + ": ours",
          way,
          x,
          gradients.stream().mapToDouble(g -> Math.log10(g[way])).toArray());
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
    return List.<Supplier<double[][][]>>of(problem::nested, problem::bruteForce, problem::onePass)
        .stream()
        .mapToDouble(way -> rounds * seconds(way))
        .toArray();
  }

  /** The quickest of as many calls as fit in a fifth of a second, and of two at least. */
  private static double seconds(Supplier<double[][][]> way) {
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
    return best / 1e9;
  }

  private static Duration processorTime() {
    return ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .orElseGet(() -> Duration.ofNanos(System.nanoTime()));
  }
}
