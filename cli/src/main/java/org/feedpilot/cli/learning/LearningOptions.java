package org.feedpilot.cli.learning;

import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that learn from batches. */
final class LearningOptions extends ProcessOption {

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description =
          "${COMPLETION-CANDIDATES}. Default: hybrid if the process has kinetics or a balance, else"
              + " dbn. balance is hybrid with the kinetics ignored.")
  private @Nullable Method method;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(names = "--point-estimate", description = "With published: ignore model risk.")
  private boolean pointEstimate;

  @Option(
      names = "--taylor-prior",
      description = "With published: take the linearised kinetics as the prior.")
  private boolean taylorPrior;

  Training.Options options(Bioprocess process, double caution) {
    Method chosen = method == null ? Method.bestFor(process) : method;
    if (chosen != Method.PUBLISHED && (pointEstimate || taylorPrior)) {
      throw new InputException("--point-estimate and --taylor-prior need --method published.");
    }
    if (chosen == Method.PUBLISHED && caution != 0) {
      throw new InputException(
          "The published method has no --caution. Use hybrid, balance or dbn.");
    }
    return new Training.Options(
        chosen, seed, caution, new Published.Options(pointEstimate, taylorPrior));
  }
}
