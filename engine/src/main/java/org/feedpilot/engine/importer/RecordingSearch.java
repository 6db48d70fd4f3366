package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.HeaderGuess;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.TableFile;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Naming;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.process.Bioprocess;

/** Reads each table of each file, and says which hold no batch. */
final class RecordingSearch {
  private static final String PASSED_OVER = "Files that hold no batch were passed over";

  /** Each header that differs from the one above it costs another pass over the file. */
  private static final int MOST_HEADERS = 500;

  private final Bioprocess process;
  private final Layout layout;
  private final List<Source> variables;
  private final BatchConstants constants;
  private final Omissions omissions;
  private final RepairLog repairs;
  private final MemoryBudget budget = new MemoryBudget();
  private final List<Recording> found = new ArrayList<>();

  /** Why each table with no batch has none. */
  private final List<InputException> refusals = new ArrayList<>();

  /** Whether a table of the present file belongs to the batches, though it has nothing in use. */
  private boolean belongs;

  RecordingSearch(
      Bioprocess process,
      List<Source> variables,
      BatchConstants constants,
      Omissions omissions,
      RepairLog repairs) {
    this.constants = constants;
    this.process = process;
    this.layout = process.layout();
    this.variables = variables;
    this.omissions = omissions;
    this.repairs = repairs;
  }

  List<Recording> read(List<Path> paths) {
    List<Path> files = DataFiles.under(paths, other -> repairs.add(PASSED_OVER, shown(other)));
    Map<Path, String> names = DataFiles.shortNames(files);
    for (Path file : files) {
      String name = names.getOrDefault(file, "");
      omissions.attempt(
          DataFiles.fullName(file),
          name,
          () -> readFile(file, name, paths.contains(file) && DataFiles.isNamedAsTable(file)));
    }
    if (found.isEmpty() && omissions.failures().isEmpty()) {
      String none =
          shown(paths.get(0))
              + (constants.isEmpty()
                  ? ": there is no CSV, TSV or xlsx file here. Check the path."
                  : ": it lists batches, but has no times. Give their tables too.");
      throw refusals.isEmpty() ? new InputException(none) : refusals.get(0);
    }
    boolean named = found.stream().anyMatch(it -> !it.batch.isEmpty());
    if (!named && !layout.naming().columns().equals(Naming.PLAIN.columns())) {
      repairs.add(
          "No table has the column that data.batch names, so the files name the batches",
          quote(layout.naming().columns().get(0)));
    }
    return found;
  }

  private void readFile(Path file, String name, boolean required) {
    int before = found.size();
    int refused = refusals.size();
    belongs = false;
    TableFile.read(
        file,
        layout.dialect(),
        what -> repairs.add(what, shown(file)),
        table -> {
          String sheet = table.sheet().map("/"::concat).orElse("");
          omissions.attempt(DataFiles.fullName(file) + sheet, name + sheet, () -> readTable(table));
        });
    if (required && !belongs && found.size() == before && refusals.size() > refused) {
      throw refusals.get(refused);
    }
  }

  private void readTable(Table whole) {
    Optional<Header> header = Header.find(whole, layout, variables);
    Table table = header.isEmpty() && HeaderGuess.runsAcross(whole) ? whole.transposed() : whole;
    header = table.form() == whole.form() ? header : Header.find(table, layout, variables);
    if (header.isEmpty()) {
      if (constants.read(table, budget)) {
        belongs = true;
      } else {
        passOver(table, whyNoHeader(table));
      }
      return;
    }
    List<Recording> own = new ArrayList<>();
    for (int headers = 1; header.isPresent(); headers++) {
      if (header.get().isBatchTable() && header.get().blocks().get(0).names().isEmpty()) {
        repairs.add(
            "A table with the process's own names was read as a batch table, and not by data.columns",
            table.place());
      }
      Optional<Table> rest =
          new TableReader(table, header.get(), process, repairs, budget).read(own);
      if (rest.isEmpty()) {
        break;
      }
      if (headers == MOST_HEADERS) {
        throw table.error("its header changes more than " + MOST_HEADERS + " times. Give it one.");
      }
      table = rest.get();
      header = Header.find(table, layout, variables);
      if (header.isEmpty() || header.get().rows().get(0).line() > table.top().get(0).line()) {
        repairs.add(
            "A further table with nothing in use was left out", table.place(table.top().get(0)));
      }
    }
    found.addAll(own);
    if (own.isEmpty()) {
      passOver(
          table, table.error("there is no row with a time below the header. Export it again."));
    }
  }

  private void passOver(Table table, InputException why) {
    refusals.add(why);
    repairs.add(
        table.sheet().isPresent() ? "Sheets that hold no batch were passed over" : PASSED_OVER,
        table.place());
  }

  private InputException whyNoHeader(Table table) {
    if (table.top().isEmpty()) {
      return table.error("it is empty. Export it again.");
    }
    List<Heading> headings = HeaderGuess.headings(table);
    List<Source> required = variables.stream().filter(it -> !it.role().isOptional()).toList();
    List<Source> allowed = required.stream().filter(it -> it.mayBeIn(table)).toList();
    belongs |= allowed.isEmpty();
    if (Header.has(layout.time(), headings)) {
      Naming naming = layout.naming();
      belongs |=
          allowed.size() < required.size()
              || naming.from().isPresent()
              || naming.pattern().isPresent()
              || Header.has(naming.columns(), headings)
              || required.stream().anyMatch(it -> Header.has(it.plain(), headings));
      return table.error(Header.lacks(required.get(0), headings));
    }
    InputException noTime = table.error(Header.lacks(layout.time(), headings));
    long known =
        allowed.stream()
            .filter(it -> Header.has(it, headings) || Header.has(it.plain(), headings))
            .count();
    if (2 * known > required.size()) {
      throw noTime; // plainly meant as a batch, so not to be passed over
    }
    return noTime;
  }

  private static String shown(Path file) {
    return Documents.printable(file.toString());
  }
}
