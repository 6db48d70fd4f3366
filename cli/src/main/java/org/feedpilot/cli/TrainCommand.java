package org.feedpilot.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "train", description = "Learn a policy from past batches.", sortOptions = false)
final class TrainCommand implements Runnable {
  @Spec private CommandSpec spec;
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
      description = "Also write an HTML page on which to judge the policy.")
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
          "From 0, the best mean profit (default), to 1, the best worst tenth of batches.")
  private double caution;

  @Parameters(
      paramLabel = "FILE",
      description = "Batch files or folders. With none, hybrid uses the priors.")
  private List<Path> files = List.of();

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    Bioprocess process = learning.process();
    Training.Options options = learning.options(process, caution);
    Map<Path, String> taken = new HashMap<>(Map.of(absolute(learning.file()), "the process file"));
    claim(taken, out, "the policy");
    claim(taken, report, "the report");
    claim(taken, equations, "the equations");
    if (equations != null) {
      EquationsFile.requirePossible(process, options.method());
    }
    List<String> repairs = new ArrayList<>();
    List<Batch> batches = BatchFiles.read(process, files, repairs::add);
    repairs.forEach(err::println);
    Policy policy = Training.train(process, batches, options, new ProgressLines(err));
    policy.notes().forEach(err::println);
    PolicyFile.write(out, policy);
    PrintWriter results = spec.commandLine().getOut();
    results.println(
        "Wrote " + out + ": " + options.method() + " on " + policy.provenance().count() + ".");
    if (equations != null) {
      Documents.write(equations, EquationsFile.text(Node.read(learning.file()), policy));
      results.println("Wrote " + equations + ".");
    }
    if (report != null) {
      Documents.write(
          report, TrainingReport.html(policy, batches, repairs, new ProgressLines(err)));
      results.println("Wrote " + report + ".");
    }
    policy.verdict().ifPresent(verdict -> results.println(verdict.text()));
  }

  /** Refuses a file that cannot be written, or that is already something else. */
  private static void claim(Map<Path, String> taken, @Nullable Path file, String what) {
    if (file != null) {
      Documents.requireWritable(file);
      String other = taken.put(absolute(file), what);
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
