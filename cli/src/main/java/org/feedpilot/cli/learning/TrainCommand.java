package org.feedpilot.cli.learning;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.report.Assessment;
import org.feedpilot.engine.report.TrainingReport;
import org.feedpilot.engine.training.EquationsFile;
import org.feedpilot.engine.training.Training;
import org.feedpilot.engine.validation.ValidationSummary;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "train", description = "Learn a policy from past batches.", sortOptions = false)
public final class TrainCommand extends Subcommand implements Runnable {
  @Mixin private LearningOptions learning;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "POLICY",
      description = "Where to write the policy.")
  private Path out;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description =
          "Also check the model on unseen batches, and write an HTML page for judging the policy.")
  private @Nullable Path report;

  @Option(
      names = "--equations",
      paramLabel = "FILE",
      description = "Also write the rates learnt from a balance, as a process file with kinetics.")
  private @Nullable Path equations;

  @Option(
      names = "--caution",
      paramLabel = "SHARE",
      description =
          "From 0 (default), for the best average profit, to 1, for the best profit in the worst tenth of batches.")
  private double caution;

  @Option(
      names = "--json",
      description = "Print the verdict as JSON, with what speaks for and against it.")
  private boolean json;

  @Parameters(
      paramLabel = "FILE",
      description =
          "Batch files or folders. With none, the kinetics are taken as they are written.")
  private List<Path> files = List.of();

  @Override
  public void run() {
    Bioprocess process = learning.process();
    Training.Options options = learning.options(process, caution);
    Map<Path, String> reserved =
        new HashMap<>(Map.of(absolute(learning.file()), "the process file"));
    reserve(reserved, out, "the policy");
    reserve(reserved, report, "the report");
    reserve(reserved, equations, "the equations");
    if (equations != null) {
      EquationsFile.requirePossible(process, options.method());
    }
    List<String> repairs = new ArrayList<>();
    List<Batch> batches = BatchFiles.read(process, files, repairs::add);
    repairs.forEach(err()::println);
    Policy policy = Training.train(process, batches, options, progress());
    (verbose() ? policy.notes() : policy.remarks()).forEach(err()::println);
    PrintWriter log = json ? err() : out();
    PolicyFile.write(out, policy);
    log.println(
        "Wrote " + out + ": " + options.method() + " on " + policy.provenance().count() + ".");
    if (equations != null) {
      Documents.write(equations, EquationsFile.text(Node.read(learning.file()), policy));
      log.println("Wrote " + equations + ".");
    }
    Assessment assessment;
    if (report == null) {
      String cure =
          "To check the model on batches that it did not see, add --report or run 'feedpilot validate'.";
      err().println(cure);
      assessment = Assessment.of(policy, ValidationSummary.unchecked(cure));
    } else {
      var page = TrainingReport.of(policy, batches, repairs, progress());
      Documents.write(report, page.html());
      log.println("Wrote " + report + ".");
      assessment = page.assessment();
    }
    print(assessment, policy);
  }

  private void print(Assessment assessment, Policy policy) {
    if (json) {
      out().print(Json.pretty(assessment));
      return;
    }
    out().println((assessment.gain() + " " + assessment.advice()).strip());
    // Training's own remarks were printed when it ended.
    List<String> against =
        assessment.against().stream().filter(it -> !policy.notes().contains(it)).toList();
    if (report != null && !against.isEmpty()) {
      out().println("What speaks against it:");
      against.forEach(sentence -> out().println("- " + sentence));
    }
  }

  /** Refuses a file that cannot be written, or that is already something else. */
  private static void reserve(Map<Path, String> reserved, @Nullable Path file, String what) {
    if (file != null) {
      Documents.requireWritable(file);
      String other = reserved.put(absolute(file), what);
      if (other != null) {
        throw new InputException(
            file + ": " + what + " would replace " + other + ". Name another file.");
      }
    }
  }

  private static Path absolute(Path file) {
    return file.toAbsolutePath().normalize();
  }
}
