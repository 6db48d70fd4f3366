package org.feedpilot.cli.simulation;

import java.nio.file.Path;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import picocli.CommandLine.Option;

/** A {@code --process} that may be left out, for the commands that work out of the box. */
final class ShippedProcess {
  @Option(
      names = "--process",
      paramLabel = "P",
      description = "A process file with kinetics (default: Feedpilot's config/yarrowia.yaml).")
  private Path file = Installation.config("yarrowia.yaml");

  Path file() {
    return file;
  }

  Bioprocess read() {
    return ProcessFile.read(file);
  }
}
