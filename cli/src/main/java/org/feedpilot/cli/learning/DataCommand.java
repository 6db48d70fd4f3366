package org.feedpilot.cli.learning;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.process.Bioprocess;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "data", description = "Print the batches as they were understood, as a table.")
public final class DataCommand extends Subcommand implements Runnable {

  @Mixin private ProcessOption processOption;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "CSV, TSV or xlsx files, or folders.")
  private List<Path> files;

  @Override
  public void run() {
    Bioprocess process = processOption.process();
    List<Batch> batches = BatchFiles.read(process, files, err()::println);
    out().print(BatchTable.text(process, batches));
  }
}
