package org.feedpilot.cli.learning;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "explain",
    description = "Forecast a batch's harvest, and show what each reading contributes to it.",
    sortOptions = false)
public final class ExplainCommand extends Subcommand implements Runnable {

  @Mixin private ProcessOption processOption;

  @Option(
      names = "--policy",
      required = true,
      paramLabel = "POLICY",
      description = "A trained policy.")
  private Path policyFile;

  @Option(
      names = "--batch",
      paramLabel = "NAME",
      description = "Which batch, if the files hold several.")
  private @Nullable String batchName;

  @Option(
      names = "--at",
      paramLabel = "HOURS",
      description = "Use only the readings up to this hour. Default: the last reading's.")
  private @Nullable Double at;

  @Option(
      names = "--state",
      paramLabel = "NAME",
      description = "The state to explain. Default: the product.")
  private @Nullable String stateName;

  @Option(
      names = "--as-fed",
      description = "Forecast with the batch's recorded feeds in place of the policy's.")
  private boolean asFed;

  @Option(names = "--json", description = "Print JSON, with every state's trajectory to harvest.")
  private boolean json;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "The batch's files, finished or not.")
  private List<Path> files;

  @Override
  public void run() {
    Bioprocess process = processOption.process();
    Policy policy = PolicyFile.read(policyFile, process);
    Batch batch =
        batch(BatchFiles.read(process, files, err()::println)).withPlannedChanges(process);
    double end = process.grid().end();
    double hours =
        at == null ? BatchExplanation.lastReading(batch, end) : FlagRange.range("--at", at, 0, end);
    var explanation =
        new BatchExplanation(policy.under(batch.conditions()), batch, hours, state(policy), asFed);
    out().print(json ? explanation.json() : explanation.text());
  }

  private Batch batch(List<Batch> batches) {
    List<String> names = batches.stream().map(Batch::id).toList();
    if (batchName == null && batches.size() == 1) {
      return batches.get(0);
    }
    if (batchName == null) {
      throw new InputException(
          "The files hold %s batches. Name one with --batch, such as %s."
              .formatted(batches.size(), Documents.quote(names.get(0))));
    }
    return batches.get(index("The files hold no batch ", batchName, names));
  }

  private int state(Policy policy) {
    if (stateName == null) {
      return Forecast.product(policy.model(), policy.law());
    }
    Bioprocess process = policy.model().process();
    List<String> tracked =
        IntStream.range(0, process.states().size())
            .filter(policy.model()::tracks)
            .mapToObj(i -> process.states().get(i).name())
            .toList();
    return process.stateIndex(
        tracked.get(index("The policy's model has no state ", stateName, tracked)));
  }

  private static int index(String problem, String name, List<String> names) {
    if (!names.contains(name)) {
      throw new InputException(problem + Documents.quote(name) + ". " + Spelling.hint(name, names));
    }
    return names.indexOf(name);
  }
}
