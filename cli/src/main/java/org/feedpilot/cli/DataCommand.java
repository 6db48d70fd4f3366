package org.feedpilot.cli;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "data", description = "Print the batches as they were understood, as a table.")
final class DataCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(names = "--process", required = true, paramLabel = "P", description = "The process file.")
  private Path processFile;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "CSV, TSV or xlsx files, or folders.")
  private List<Path> files;

  @Override
  public void run() {
    Bioprocess process = ProcessFile.read(processFile);
    List<Batch> batches = BatchFiles.read(process, files, spec.commandLine().getErr()::println);
    spec.commandLine().getOut().print(BatchTable.text(process, batches));
  }
}
