package org.feedpilot.cli.terminal;

import java.nio.file.Path;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import picocli.CommandLine.Option;

/** A required {@code --process}. */
public class ProcessOption {
  @Option(names = "--process", required = true, paramLabel = "P", description = "The process file.")
  private Path file;

  public Path file() {
    return file;
  }

  public Bioprocess process() {
    return ProcessFile.read(file);
  }
}
