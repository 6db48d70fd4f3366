package org.feedpilot.cli.learning;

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
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.report.TrainingReport;
import org.feedpilot.engine.training.EquationsFile;
import org.feedpilot.engine.training.Training;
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
      description = "Also write an HTML page for assessing the policy.")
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
          "Weight of the worst tenth of batches (CVaR) against the mean profit: 0 (default) to 1.")
  private double caution;

  @Parameters(
      paramLabel = "FILE",
      description = "Batch files or folders. With none, hybrid uses the priors.")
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
    policy.notes().forEach(err()::println);
    PolicyFile.write(out, policy);
    out()
        .println(
            "Wrote " + out + ": " + options.method() + " on " + policy.provenance().count() + ".");
    if (equations != null) {
      Documents.write(equations, EquationsFile.text(Node.read(learning.file()), policy));
      out().println("Wrote " + equations + ".");
    }
    if (report != null) {
      Documents.write(report, TrainingReport.html(policy, batches, repairs, progress()));
      out().println("Wrote " + report + ".");
    }
    policy.verdict().ifPresent(verdict -> out().println(verdict.text()));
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
