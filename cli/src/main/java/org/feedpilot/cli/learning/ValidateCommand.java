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
import org.feedpilot.engine.validation.ValidationSummary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "validate",
    description =
        "Check the model: forecast each batch from the others, and say how far off it was.",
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
    out()
        .printf(
"""
Each of the %s batches was forecast by a model that had learnt only from the others (method: %s).
An error is the typical distance between forecast and reading. The model should beat two simple guesses:
the other batches' average, and a straight line from the product so far to its harvest. Only the model
is told what was fed. About 90%% of readings should be in the range that the model gives.
""",
            result.batches(), result.method());
    out().println();
    var variables =
        new TextTable(
            "From hour 0", "readings", "model's error", "average's", "in range", "batches");
    for (Validation.Variable v : result.variables()) {
      variables.row(
          v.name() + " (" + v.unit() + ")",
          "" + v.readings(),
          figure(v.error()),
          figure(v.meanError()),
          percent(v.coverage(), 0),
          "" + v.batches());
    }
    variables.print(out());
    out().println();
    var harvest =
        new TextTable(
            "Harvest " + result.product() + " (" + unit + ")",
            "model's error",
            "average's",
            "straight line's",
            "in range",
            "batches");
    for (Validation.HarvestError h : result.harvest()) {
      harvest.row(
          "from hour " + Numbers.text(h.hours()),
          figure(h.error()),
          figure(h.meanError()),
          figure(h.lineError()),
          percent(h.coverage(), 0),
          "" + h.batches());
    }
    harvest.print(out());
    out().println();
    out().println(ValidationSummary.of(result).outcome().sentence());
    result.verdicts().forEach(sentence -> out().println("- " + sentence));
  }
}
