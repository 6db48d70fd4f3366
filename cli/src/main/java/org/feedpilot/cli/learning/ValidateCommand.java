package org.feedpilot.cli.learning;

import static org.feedpilot.cli.terminal.TextTable.figure;
import static org.feedpilot.cli.terminal.TextTable.percent;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.cli.terminal.TextTable;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.validation.CrossValidation;
import org.feedpilot.engine.validation.Validation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "validate",
    description = "Cross-validate: leave each batch out in turn, and report its forecast errors.",
    sortOptions = false)
public final class ValidateCommand extends Subcommand implements Runnable {
  @Mixin private LearningOptions learning;

  @Option(
      names = "--at",
      split = ",",
      paramLabel = "HOUR",
      description = "When to forecast the harvest. Default: the start and each quarter.")
  private List<Double> hours = List.of();

  @Option(names = "--json", description = "Print JSON in place of tables.")
  private boolean json;

  @Parameters(arity = "1..*", paramLabel = "FILE", description = "Batch files or folders.")
  private List<Path> files;

  @Override
  public void run() {
    Bioprocess process = learning.process();
    List<Batch> batches = BatchFiles.read(process, files, err()::println);
    Validation result =
        CrossValidation.run(process, batches, learning.options(process, 0), hours, progress());
    if (json) {
      out().print(Json.pretty(result));
    } else {
      print(result, process.states().get(process.stateIndex(result.product())).unit());
    }
  }

  private void print(Validation result, String unit) {
    String model = "The " + result.method() + " model on " + result.batches() + " batches";
    out().println(model + ", each left out in turn.");
    out()
        .println(
            "Errors are root mean squares. Forecasts know what was really fed; baselines do not.");
    out().println();
    var variables = new TextTable("From hour 0", "readings", "model", "mean", "in 90% interval");
    for (Validation.Variable v : result.variables()) {
      variables.row(
          v.name() + " (" + v.unit() + ")",
          "" + v.readings(),
          figure(v.error()),
          figure(v.meanError()),
          percent(v.coverage(), 0));
    }
    variables.print(out());
    out().println();
    var harvest =
        new TextTable(
            "Harvest " + result.product() + " (" + unit + ")",
            "model",
            "mean",
            "straight line",
            "in 90% interval");
    for (Validation.HarvestError h : result.harvest()) {
      harvest.row(
          "from hour " + Numbers.text(h.hours()),
          figure(h.error()),
          figure(h.meanError()),
          figure(h.lineError()),
          percent(h.coverage(), 0));
    }
    harvest.print(out());
    out().println();
    result.verdicts().forEach(out()::println);
  }
}
