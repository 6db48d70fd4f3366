package org.feedpilot.cli.learning;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.draft.ColumnPart;
import org.feedpilot.engine.importer.draft.Draft;
import org.feedpilot.engine.importer.draft.DraftHints;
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
  private static final String UNFINISHED =
      "\n# Unfinished. While the text above has this checksum, init may replace it: ";
  private static final int LARGEST_DRAFT = 4 << 20;

  /** A table of more files or columns than this is cut short. */
  private static final int MOST_ROWS = 200;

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

  @Option(
      names = "--feed",
      paramLabel = "COLUMN",
      description = "A feed: a rate, a total or doses. May be repeated.")
  private List<String> feeds = List.of();

  @Option(
      names = "--dose",
      paramLabel = "COLUMN",
      description = "A feed whose cells are the amounts given; may be repeated.")
  private List<String> doses = List.of();

  @Option(
      names = "--sample",
      paramLabel = "COLUMN",
      description = "The volume drawn for each sample.")
  private Optional<String> sample = Optional.empty();

  @Option(
      names = "--batch",
      paramLabel = "COLUMN",
      description = "The column that names the batch; twice for a plate and its well.")
  private List<String> batch = List.of();

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "Read only this sheet, section or file; may be repeated.")
  private List<String> sheets = List.of();

  @Option(
      names = "--start",
      paramLabel = "[BATCH=]DATE",
      description = "A dated batch's hour 0, as in \"run1=2026-02-01 10:06\"; may be repeated.")
  private List<String> starts = List.of();

  @Option(names = "--state", paramLabel = "COLUMN", description = "A state; may be repeated.")
  private List<String> states = List.of();

  @Option(
      names = "--measurement",
      paramLabel = "COLUMN",
      description = "An online signal that is no state, such as off-gas CO2; may be repeated.")
  private List<String> measurements = List.of();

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
    Path process = folder.resolve("process.yaml");
    if (!isUnfinishedDraft(process)) {
      requireAbsent(process);
    }
    Path agent = requireAbsent(folder.resolve("agent.yaml"));
    Draft draft = ProcessDraft.of(name, files, hints());
    draft.notes().forEach(err()::println);
    print(draft);
    try {
      Files.createDirectories(folder.toAbsolutePath());
    } catch (IOException e) {
      throw new InputException(folder + ": this folder cannot be made. Choose another --out.", e);
    }
    String text = schema("process") + draft.text();
    if (draft.problem().isPresent()) {
      Documents.write(process, text + UNFINISHED + Documents.sha256(text) + "\n");
      throw new InputException(
          draft.problem().get()
              + "\nWrote "
              + process
              + ", which cannot read the files yet. Edit it, or run init again: it is replaced while it is unedited.");
    }
    Documents.write(process, text);
    Documents.write(
        agent, schema("agent") + AgentDraft.of(ProcessFile.parse(text, process.toString())));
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

  private DraftHints hints() {
    DraftHints hints = DraftHints.NONE;
    var parts =
        List.of(
            Map.entry(ColumnPart.TIME, time),
            Map.entry(ColumnPart.BATCH, batch),
            Map.entry(ColumnPart.STATE, states),
            Map.entry(ColumnPart.MEASUREMENT, measurements),
            Map.entry(ColumnPart.FEED, feeds),
            Map.entry(ColumnPart.DOSE, doses),
            Map.entry(ColumnPart.SAMPLE, sample.stream().toList()));
    for (var part : parts) {
      for (String column : part.getValue()) {
        if (hints.parts().getOrDefault(column, part.getKey()) != part.getKey()) {
          throw new InputException(Documents.quote(column) + " is named by two options. Choose.");
        }
        hints = hints.withPart(column, part.getKey());
      }
    }
    hints = states.isEmpty() ? hints : hints.withNoOther(ColumnPart.STATE);
    hints = feeds.isEmpty() && doses.isEmpty() ? hints : hints.withNoOther(ColumnPart.FEED);
    for (String sheet : sheets) {
      hints = hints.withSheet(sheet);
    }
    for (String start : starts) {
      int split = start.lastIndexOf('=');
      hints =
          hints.withStart(
              start.substring(0, Math.max(0, split)).strip(), start.substring(split + 1).strip());
    }
    hints = product.map(hints::withProduct).orElse(hints);
    hints = decimal.map(hints::withDecimal).orElse(hints);
    return dates.map(hints::withDates).orElse(hints);
  }

  private void print(Draft draft) {
    print(
        List.of("File", "Taken for"),
        draft.files().stream().map(it -> List.of(it.place(), it.use())).toList());
    print(
        List.of("Column", "Taken for", "Name", "Unit", "Remark"),
        draft.columns().stream()
            .sorted(Comparator.comparing(it -> it.part() == ColumnPart.UNUSED))
            .map(
                it ->
                    List.of(it.column(), it.part().label(), it.variable(), it.unit(), it.remark()))
            .toList());
  }

  /** A table of words, flush left. */
  private void print(List<String> header, List<List<String>> rows) {
    List<List<String>> shown =
        Stream.concat(Stream.of(header), rows.stream().limit(MOST_ROWS))
            .map(row -> row.stream().map(Documents::printable).toList())
            .toList();
    String format =
        IntStream.range(0, header.size())
            .mapToObj(
                c ->
                    "%-"
                        + shown.stream().mapToInt(row -> row.get(c).length()).max().orElseThrow()
                        + "s")
            .collect(Collectors.joining("  "));
    shown.forEach(row -> out().println(format.formatted(row.toArray()).stripTrailing()));
    if (rows.size() > MOST_ROWS) {
      out().println("and " + (rows.size() - MOST_ROWS) + " more");
    }
    out().println();
  }

  /** Whether it is a draft that could not read the files, and that nobody has edited since. */
  private static boolean isUnfinishedDraft(Path file) {
    try {
      String text =
          Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
              ? Documents.read(file, LARGEST_DRAFT)
              : "";
      int end = text.lastIndexOf(UNFINISHED);
      return end >= 0
          && text.substring(end)
              .equals(UNFINISHED + Documents.sha256(text.substring(0, end)) + "\n");
    } catch (InputException notOurs) {
      return false;
    }
  }

  private static Path requireAbsent(Path file) {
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
