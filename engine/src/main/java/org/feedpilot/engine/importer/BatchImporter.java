package org.feedpilot.engine.importer;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.TableFile;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** The import pipeline: read each table, group by batch, join by time, and clean. */
public final class BatchImporter {
  /** One batch's series, in the process's order and units. */
  public record ImportedBatch(String id, List<Series> states, List<Series> actions) {}

  private static final String PASSED_OVER = "Files that hold no batch were passed over";

  private final Bioprocess process;
  private final Layout layout;
  private final List<State> states;
  private final List<String> variables = new ArrayList<>();
  private final RepairLog repairs = new RepairLog();
  private final MemoryBudget budget = new MemoryBudget();
  private final List<Recording> found = new ArrayList<>();
  private final List<InputException> refusals = new ArrayList<>();

  /** It reads once: every action, and only these states. */
  public BatchImporter(Bioprocess process, List<State> states) {
    this.process = process;
    this.layout = process.layout();
    this.states = states;
    states.forEach(state -> variables.add(state.name()));
    process.actions().forEach(action -> variables.add(action.name()));
  }

  /** The batches in these files and folders. Each kind of repair gives one note. */
  public List<ImportedBatch> read(List<Path> paths, Consumer<String> notes) {
    if (paths.isEmpty()) {
      return List.of();
    }
    for (Path file : DataFiles.under(paths, other -> repairs.add(PASSED_OVER, shown(other)))) {
      readFile(file, paths.contains(file) && DataFiles.isNamedAsTable(file));
    }
    if (found.isEmpty()) {
      String none =
          shown(paths.get(0)) + ": there is no CSV, TSV or xlsx file here. Check the path.";
      throw refusals.isEmpty() ? new InputException(none) : refusals.get(0);
    }
    List<RecordingJoin> joins = new ArrayList<>();
    BatchNames.group(found, layout, variables.size())
        .forEach((id, parts) -> joins.add(new RecordingJoin(id, parts, layout, repairs)));
    for (State state : states) {
      if (joins.stream().noneMatch(join -> join.has(state.name()))) {
        throw joins.get(0).lacks(state.name());
      }
    }
    List<ImportedBatch> batches = joins.stream().map(this::clean).toList();
    repairs.report(notes);
    return batches;
  }

  private ImportedBatch clean(RecordingJoin join) {
    var cleaning = new BatchCleaning(join, process.grid(), repairs);
    List<Series> actions = process.actions().stream().map(cleaning::action).toList();
    List<Series> samples =
        process.states().stream()
            .map(state -> states.contains(state) ? cleaning.state(state) : Series.EMPTY)
            .toList();
    if (!states.isEmpty()) {
      cleaning.checkSpan(samples);
    }
    return new ImportedBatch(join.id, samples, actions);
  }

  private void readFile(Path file, boolean required) {
    int before = found.size();
    int refused = refusals.size();
    TableFile.read(file, layout.dialect(), what -> repairs.add(what, shown(file)), this::readTable);
    if (required && found.size() == before && refusals.size() > refused) {
      throw refusals.get(refused);
    }
  }

  private void readTable(Table table) {
    Optional<Header> header = Header.find(table, layout, variables);
    List<Recording> own =
        header
            .map(it -> new TableReader(table, it, layout, repairs, budget).read())
            .orElse(List.of());
    found.addAll(own);
    if (own.isEmpty()) {
      refusals.add(
          header.isPresent()
              ? table.error("there is no row with a time below the header. Export it again.")
              : whyNoHeader(table));
      repairs.add(
          table.sheet().isPresent() ? "Sheets that hold no batch were passed over" : PASSED_OVER,
          table.place());
    }
  }

  private InputException whyNoHeader(Table table) {
    if (table.top().isEmpty()) {
      return table.error("it is empty. Export it again.");
    }
    List<Heading> headings = Header.likeliest(table);
    List<Source> sources = variables.stream().map(layout::source).toList();
    if (Header.has(table, layout.time(), headings)) {
      return table.error(Header.lacks(sources.get(0), headings));
    }
    InputException noTime = table.error(Header.lacks(layout.time(), headings));
    long known = sources.stream().filter(source -> Header.has(table, source, headings)).count();
    if (2 * known > sources.size()) {
      throw noTime; // plainly meant as a batch, so not to be passed over
    }
    return noTime;
  }

  private static String shown(Path file) {
    return Documents.printable(file.toString());
  }
}
