package org.feedpilot.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.report.TrainingReport;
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
  @Mixin private Learning learning;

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
    Documents.requireWritable(out);
    if (report != null) {
      Documents.requireWritable(report);
      if (report.toAbsolutePath().normalize().equals(out.toAbsolutePath().normalize())) {
        throw new InputException(
            report + ": the report would replace the policy. Name another file.");
      }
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
    if (report != null) {
      Documents.write(
          report, TrainingReport.html(policy, batches, repairs, new ProgressLines(err)));
      results.println("Wrote " + report + ".");
    }
    policy.verdict().ifPresent(verdict -> results.println(verdict.text()));
  }
}
