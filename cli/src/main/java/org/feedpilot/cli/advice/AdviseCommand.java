package org.feedpilot.cli.advice;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "advise",
    description = "Read a running batch's sheet, and say what to give at its last row's time.",
    sortOptions = false)
public final class AdviseCommand extends Subcommand implements Runnable {
  @Mixin private ProcessOption described;

  @Option(
      names = "--policy",
      required = true,
      paramLabel = "POLICY",
      description = "A trained policy.")
  private Path policyFile;

  @Option(names = "--json", description = "Print JSON, with time and setpoints as in decide.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write the advice as one HTML page, with charts.")
  private @Nullable Path report;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "The files of one batch, in any form that data reads.")
  private List<Path> files;

  @Override
  public void run() {
    Bioprocess process = described.process();
    if (report != null) {
      requireFree(report);
    }
    Batch batch = BatchFiles.readRunning(process, files, err()::println);
    var advice = SheetAdvice.of(process, PolicyFile.read(policyFile, process), batch);
    out().print(json ? Json.pretty(advice.fields()) : new AdviceText(advice).text());
    if (report != null) {
      Documents.write(report, new AdvicePage(advice).html());
      err().println("Wrote " + report + ".");
    }
  }

  /** The sheet is the only record of the batch. */
  private void requireFree(Path page) {
    Documents.requireWritable(page);
    if (Stream.concat(files.stream(), Stream.of(policyFile, described.file()))
        .anyMatch(
            file ->
                Files.exists(page)
                    && Files.exists(file)
                    && Uncheck.getAsBoolean(() -> Files.isSameFile(file, page)))) {
      throw new InputException(
          page + ": the report would replace one of its own inputs. Name another file.");
    }
  }
}
