package org.feedpilot.engine.policy;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.HybridModelFormat;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.network.NetworkModel;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** A policy as JSON. The file holds the process it was trained for, so it stands alone. */
public final class PolicyFile {
  /**
   * Format 2 adds to the hybrid method: a law that adapts, and a remainder that multiplies rates.
   * Format 3 adds the verdict, and format 4 doses, samples, measurements and the harvest time.
   */
  private static final int FORMAT = 4;

  private PolicyFile() {}

  /** Reads a policy, and refuses one that was trained for other variables or times. */
  public static Policy read(Path file, Bioprocess process) {
    Policy policy = read(file);
    requireFit(policy, process, file.toString());
    return policy;
  }

  public static Policy read(Path file) {
    return policy(Node.readJson(file));
  }

  /** Reads a policy's text; {@code source} names it in errors. */
  public static Policy parse(String text, String source) {
    return policy(Node.parseJson(text, source));
  }

  /** Replaces the file in one step, or leaves it as it was. */
  public static void write(Path file, Policy policy) {
    Documents.write(file, text(policy));
  }

  /**
   * Prices and limits may change under a policy, and measurements may come and go. Names, units,
   * stages and times may not.
   */
  public static void requireFit(Policy policy, Bioprocess process, String source) {
    Map<String, String> trained = shape(policy.model().process());
    shape(process)
        .forEach(
            (part, wanted) -> {
              if (!wanted.equals(trained.get(part))) {
                throw new InputException(
                    "%s does not fit the process %s: it was trained for the %s %s, not %s. Train it again."
                        .formatted(source, process.name(), part, trained.get(part), wanted));
              }
            });
    for (MeasurementModel used : policy.model().measurements()) {
      Measurement then = used.measurement();
      if (process.measurements().stream()
          .anyMatch(now -> now.name().equals(then.name()) && !now.isLike(then))) {
        throw new InputException(
            "%s does not fit the process %s: it was trained for the measurement %s in %s, as %s running total. Train it again."
                .formatted(
                    source,
                    process.name(),
                    then.name(),
                    then.unit(),
                    then.cumulative() ? "a" : "no"));
      }
    }
  }

  private static Map<String, String> shape(Bioprocess process) {
    Map<String, String> shape = new LinkedHashMap<>();
    shape.put(
        "states",
        process.states().stream().map(s -> s.name() + " in " + s.unit()).toList().toString());
    shape.put(
        "actions",
        process.actions().stream()
            .map(a -> a.name() + " in " + a.unit() + (a.dose() ? " as a dose" : ""))
            .toList()
            .toString());
    shape.put(
        "times",
        process.stages().stream()
            .map(s -> process.grid().pointAt(s.end()) + " steps to hour " + Numbers.text(s.end()))
            .toList()
            .toString());
    shape.put(
        "stages' variables",
        process.stages().stream()
            .map(s -> Stream.concat(s.states().stream(), s.actions().stream()).sorted().toList())
            .toList()
            .toString());
    return shape;
  }

  public static String text(Policy policy) {
    Bioprocess process = policy.model().process();
    Provenance provenance = policy.provenance();
    Map<String, Object> file = new LinkedHashMap<>();
    file.put("format", format(policy));
    file.put("method", provenance.method());
    file.put("seed", provenance.seed());
    file.put("caution", provenance.caution());
    file.put("process_sha256", provenance.processHash());
    file.put("data_sha256", provenance.dataHash());
    file.put("batches", provenance.batches());
    file.put("notes", policy.notes());
    policy.verdict().ifPresent(verdict -> file.put("verdict", verdict.describe()));
    file.put("states", process.states().stream().map(State::name).toList());
    file.put("actions", process.actions().stream().map(Action::name).toList());
    if (policy.law().harvest() < process.grid().steps()) {
      file.put("harvest", process.grid().time(policy.law().harvest()));
    }
    file.put(
        "law",
        IntStream.rangeClosed(0, process.grid().steps()).mapToObj(t -> row(policy, t)).toList());
    file.put("process", process.definition());
    file.put("model_kind", policy.model().kind());
    file.put("model", policy.model().describe());
    return Json.pretty(file);
  }

  /** The oldest that holds the policy, so that a stored one is written back as it was. */
  private static int format(Policy policy) {
    Bioprocess process = policy.model().process();
    boolean drawn =
        IntStream.range(0, process.grid().steps()).anyMatch(t -> policy.model().sample(t) > 0);
    if (drawn
        || process.hasJumps()
        || !process.measurements().isEmpty()
        || process.reward().hourlyCost() > 0) {
      return FORMAT;
    }
    if (policy.verdict().isPresent()) {
      return 3;
    }
    return policy.law().factors() > 0 ? 2 : 1;
  }

  private static Map<String, Object> row(Policy policy, int point) {
    Grid grid = policy.model().process().grid();
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("time", grid.time(point));
    if (point < grid.steps()) {
      row.put("nominal", policy.law().nominal()[point]);
      row.put("gain", policy.law().gain()[point]);
      if (policy.law().factors() > 0) {
        row.put("adaptation", policy.law().adaptation()[point]);
      }
    }
    row.put("reference", policy.law().reference()[point]);
    row.put("low", policy.region().low()[point]);
    row.put("high", policy.region().high()[point]);
    return row;
  }

  private static Policy policy(Node file) {
    if (!file.isMap() || file.find("format").isEmpty()) {
      throw file.error("this is not a policy. Make one with 'feedpilot train'.");
    }
    int format = file.format(FORMAT);
    Bioprocess process = ProcessFile.of(file.get("process"));
    int n = process.states().size();
    int m = process.actions().size();
    int steps = process.grid().steps();
    List<Node> rows = file.get("law").items();
    if (rows.size() != steps + 1) {
      throw file.get("law").error("expected " + (steps + 1) + " rows. Train the policy again.");
    }
    List<Node> decisions = rows.subList(0, steps);
    Model model = model(file, process);
    boolean adapts =
        format == 2
            || (format > 2
                && decisions.stream().anyMatch(row -> row.find("adaptation").isPresent()));
    int factors = adapts ? factors(decisions.get(0).get("adaptation"), model) : 0;
    var law =
        new Law(
            column(decisions, "nominal", m),
            matrices(decisions, "gain", m, n),
            column(rows, "reference", n),
            matrices(factors == 0 ? List.of() : decisions, "adaptation", m, factors),
            file.find("harvest").map(hour -> harvest(hour, process.grid())).orElse(steps));
    var provenance =
        new Provenance(
            file.get("method").text(),
            seed(file.get("seed")),
            file.get("caution").fraction(),
            file.get("process_sha256").text(),
            file.get("data_sha256").text(),
            texts(file.get("batches")));
    var region = new Region(column(rows, "low", n), column(rows, "high", n));
    return new Policy(
        provenance,
        law,
        model,
        region,
        texts(file.get("notes")),
        file.find("verdict").map(TrainingVerdict::read));
  }

  private static Model model(Node file, Bioprocess process) {
    String kind = file.get("model_kind").oneOf(List.of(HybridModel.KIND, NetworkModel.KIND));
    return kind.equals(HybridModel.KIND)
        ? HybridModelFormat.read(file.get("model"), process)
        : NetworkModel.read(file.get("model"), process);
  }

  private static int factors(Node adaptation, Model model) {
    int factors = adaptation.items().stream().mapToInt(row -> row.items().size()).max().orElse(0);
    int hidden = model.start().mean().length - model.process().states().size();
    if (factors == 0 || factors > hidden) {
      throw adaptation.error(
          "expected from 1 to " + hidden + " numbers for each action. Train the policy again.");
    }
    return factors;
  }

  private static int harvest(Node hour, Grid grid) {
    int point = grid.nearestPoint(hour.number());
    if (point == 0 || Math.abs(grid.time(point) - hour.number()) > Series.INSTANT) {
      throw hour.error("expected one of the later decision times. Train the policy again.");
    }
    return point;
  }

  private static long seed(Node node) {
    try {
      return Long.parseLong(node.text());
    } catch (NumberFormatException e) {
      throw node.error("expected a whole number.");
    }
  }

  private static double[][] column(List<Node> rows, String key, int width) {
    return rows.stream().map(row -> row.get(key).numbers(width)).toArray(double[][]::new);
  }

  private static double[][][] matrices(List<Node> rows, String key, int height, int width) {
    return rows.stream().map(row -> row.get(key).matrix(height, width)).toArray(double[][][]::new);
  }

  private static List<String> texts(Node list) {
    return list.items().stream().map(Node::text).toList();
  }
}
