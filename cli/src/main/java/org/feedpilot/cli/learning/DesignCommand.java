package org.feedpilot.cli.learning;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.PlanTable;
import org.feedpilot.engine.design.Design;
import org.feedpilot.engine.design.ExperimentDesign;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "design",
    description =
        "Propose the next batches, and print their feeds as a batch table. What each is for goes to stderr.",
    sortOptions = false)
public final class DesignCommand extends Subcommand implements Runnable {
  /** The largest racks have this many vessels. */
  private static final int MOST = 96;

  @Mixin private ProcessOption described;

  @Option(
      names = "--batches",
      required = true,
      paramLabel = "N",
      description = "How many. With one reactor, ask again after each batch.")
  private int count;

  @Option(
      names = "--cost",
      paramLabel = "AMOUNT",
      description =
          "What one trial batch costs, in the reward's unit. Default: what a batch earns.")
  private @Nullable Double cost;

  @Option(
      names = "--campaign",
      paramLabel = "N",
      description = "How many later batches the policy will feed. Default: 50.")
  private int campaign = 50;

  @Option(names = "--method", paramLabel = "METHOD", description = "As in train.")
  private @Nullable Method method;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(names = "--json", description = "Print JSON, with the table in it.")
  private boolean json;

  @Parameters(
      paramLabel = "FILE",
      description = "The past batches' files or folders, if there are any.")
  private List<Path> files = List.of();

  @Override
  public void run() {
    Bioprocess process = described.process();
    var request =
        new ExperimentDesign.Request(
            method == null ? Method.bestFor(process) : method,
            FlagRange.whole("--batches", count, 1, MOST),
            cost == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(FlagRange.range("--cost", cost, 0, 1e15)),
            FlagRange.whole("--campaign", campaign, 1, 1_000_000),
            seed);
    Design design =
        ExperimentDesign.propose(
            process, BatchFiles.read(process, files, err()::println), request, progress());
    Map<String, double[][]> plans = new LinkedHashMap<>();
    design.trials().forEach(trial -> plans.put(trial.name(), trial.actions()));
    String table = PlanTable.text(process, plans);
    if (json) {
      Map<String, Object> tree = new LinkedHashMap<>();
      tree.put("batches", design.trials().stream().map(DesignCommand::tree).toList());
      design.worthwhile().ifPresent(first -> tree.put("worthwhile", first));
      tree.put("summary", design.summary());
      tree.put("table", table);
      out().print(Json.pretty(tree));
    } else {
      out().print(table);
      design
          .trials()
          .forEach(
              trial ->
                  err()
                      .println(
                          trial.name()
                              + ": "
                              + trial.purpose()
                              + trial.earnings().map(DesignCommand::sentence).orElse("")));
      err().println(design.summary());
    }
  }

  private static Map<String, Object> tree(Design.Trial trial) {
    Map<String, Object> tree = new LinkedHashMap<>();
    tree.put("name", trial.name());
    tree.put("purpose", trial.purpose());
    trial
        .earnings()
        .ifPresent(
            earnings -> {
              tree.put("expected", earnings.expected());
              tree.put("low", earnings.low());
              tree.put("high", earnings.high());
            });
    tree.put("actions", trial.actions());
    return tree;
  }

  private static String sentence(Design.Earnings earnings) {
    return " It is expected to earn %s (likely %s to %s)."
        .formatted(
            Numbers.text(earnings.expected(), 3),
            Numbers.text(earnings.low(), 3),
            Numbers.text(earnings.high(), 3));
  }
}
