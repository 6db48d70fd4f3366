package org.feedpilot.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "train", description = "Learn a policy from past batches.", sortOptions = false)
final class TrainCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(
      names = "--process",
      required = true,
      paramLabel = "FILE",
      description = "The process file.")
  private Path processFile;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "POLICY",
      description = "Where to write the policy.")
  private Path out;

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description =
          "${COMPLETION-CANDIDATES}. Default: hybrid if the process has kinetics, else dbn.")
  private @Nullable Method method;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(
      names = "--caution",
      paramLabel = "SHARE",
      description =
          "From 0, the best mean profit (default), to 1, the best worst tenth of batches.")
  private double caution;

  @Option(names = "--point-estimate", description = "With published: ignore model risk.")
  private boolean pointEstimate;

  @Option(
      names = "--taylor-prior",
      description = "With published: take the linearised kinetics as the prior.")
  private boolean taylorPrior;

  @Parameters(
      paramLabel = "FILE",
      description = "Batch files or folders. With none, hybrid uses the priors.")
  private List<Path> files = List.of();

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    Bioprocess process = ProcessFile.read(processFile);
    Training.Options options = options(process);
    Documents.requireWritable(out);
    List<Batch> batches = BatchFiles.read(process, files, err::println);
    Policy policy = Training.train(process, batches, options, new ProgressLines(err));
    policy.notes().forEach(err::println);
    PolicyFile.write(out, policy);
    spec.commandLine()
        .getOut()
        .println("Wrote " + out + ": " + options.method() + " on " + batches.size() + " batches.");
  }

  private Training.Options options(Bioprocess process) {
    Method chosen = method == null ? Method.bestFor(process) : method;
    if (chosen != Method.PUBLISHED && (pointEstimate || taylorPrior)) {
      throw new InputException("--point-estimate and --taylor-prior need --method published.");
    }
    if (chosen == Method.PUBLISHED && caution != 0) {
      throw new InputException("The published method has no --caution. Use hybrid or dbn.");
    }
    return new Training.Options(
        chosen, seed, caution, new Published.Options(pointEstimate, taylorPrior));
  }
}
