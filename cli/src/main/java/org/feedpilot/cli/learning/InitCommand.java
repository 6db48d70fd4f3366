package org.feedpilot.cli.learning;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.draft.ColumnHints;
import org.feedpilot.engine.importer.draft.ProcessDraft;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.process.ProcessFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = "Draft process.yaml and agent.yaml from your own batches. Overwrites nothing.")
public final class InitCommand extends Subcommand implements Runnable {

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "CSV, TSV or xlsx files, or folders.")
  private List<Path> files;

  @Option(names = "--out", paramLabel = "DIR", description = "Where to write them; default: here.")
  private Path folder = Path.of("");

  @Option(names = "--name", description = "The process's name.")
  private String name = "my-process";

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "The time column; one for each kind of table.")
  private List<String> time = List.of();

  @Option(names = "--feed", paramLabel = "COLUMN", description = "A feed; may be repeated.")
  private List<String> feeds = List.of();

  @Option(names = "--state", paramLabel = "COLUMN", description = "A state; may be repeated.")
  private List<String> states = List.of();

  @Option(names = "--product", paramLabel = "COLUMN", description = "The state to maximise.")
  private Optional<String> product = Optional.empty();

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark, if it is ambiguous.")
  private Optional<Decimal> decimal = Optional.empty();

  @Option(
      names = "--dates",
      paramLabel = "day_first|month_first",
      description = "The order of day and month.")
  private Optional<DateOrder> dates = Optional.empty();

  @Override
  public void run() {
    Path process = requireAbsent("process.yaml");
    Path agent = requireAbsent("agent.yaml");
    String text = draft();
    String agentText = AgentDraft.of(ProcessFile.parse(text, process.toString()));
    try {
      Files.createDirectories(folder.toAbsolutePath());
    } catch (IOException e) {
      throw new InputException(folder + ": this folder cannot be made. Choose another --out.", e);
    }
    Documents.write(process, schema("process") + text);
    Documents.write(agent, schema("agent") + agentText);
    String data = files.stream().map(InitCommand::shellQuoted).collect(Collectors.joining(" "));
    out().println("Wrote " + process + " and " + agent + ". Settle the lines marked CHECK, then:");
    out().println("  feedpilot data --process " + shellQuoted(process) + " " + data);
    out()
        .printf(
            "  feedpilot train --process %s --out %s --report %s %s%n",
            shellQuoted(process),
            shellQuoted(folder.resolve("policy.json")),
            shellQuoted(folder.resolve("report.html")),
            data);
    out().println("  feedpilot check --config " + shellQuoted(agent));
  }

  /**
   * There is no process file yet, so an error that names its keys is reworded to name the flags.
   */
  private String draft() {
    var hints = new ColumnHints(time, feeds, states, product, decimal, dates);
    try {
      return ProcessDraft.of(name, files, hints, err()::println);
    } catch (InputException e) {
      String message = String.valueOf(e.getMessage());
      throw new InputException(
          message.replaceAll(
              "Set data\\.(decimal|dates) to (.*) in the process file", "Give --$1 $2"),
          e);
    }
  }

  private Path requireAbsent(String fileName) {
    Path file = folder.resolve(fileName);
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new InputException(file + ": it already exists. Move it, or choose another --out.");
    }
    return file;
  }

  /** The line by which editors find the format's schema, if this installation has it. */
  private static String schema(String format) {
    Path schema = Installation.config("schema/" + format + ".schema.json").toAbsolutePath();
    return Files.exists(schema) ? "# yaml-language-server: $schema=" + schema.toUri() + "\n" : "";
  }

  private static String shellQuoted(Path path) {
    return path.toString().matches("[\\w./\\\\:-]+") ? path.toString() : "\"" + path + "\"";
  }
}
