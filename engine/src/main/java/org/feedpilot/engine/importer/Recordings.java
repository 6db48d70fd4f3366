package org.feedpilot.engine.importer;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.TableFile;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;

/** Collects what some files hold of some variables, and passes over what is not batch data. */
final class Recordings {
  private static final String PASSED_OVER = "Files that hold no batch were passed over";

  private final Layout layout;
  private final List<String> variables;
  private final RepairLog repairs;
  private final MemoryBudget allowance = new MemoryBudget();
  private final List<Recording> found = new ArrayList<>();
  private final List<InputException> refusals = new ArrayList<>();

  private Recordings(Layout layout, List<String> variables, RepairLog repairs) {
    this.layout = layout;
    this.variables = variables;
    this.repairs = repairs;
  }

  static List<Recording> in(
      List<Path> paths, Layout layout, List<String> variables, RepairLog repairs) {
    var recordings = new Recordings(layout, variables, repairs);
    for (Path file : DataFiles.under(paths, other -> repairs.add(PASSED_OVER, shown(other)))) {
      recordings.read(file, paths.contains(file) && DataFiles.isNamedAsTable(file));
    }
    if (recordings.found.isEmpty()) {
      throw recordings.refusals.isEmpty()
          ? new InputException(
              shown(paths.get(0)) + ": there is no CSV, TSV or xlsx file here. Check the path.")
          : recordings.refusals.get(0);
    }
    return recordings.found;
  }

  private void read(Path file, boolean required) {
    int before = found.size();
    int refused = refusals.size();
    TableFile.read(file, layout.dialect(), what -> repairs.add(what, shown(file)), this::read);
    if (required && found.size() == before && refusals.size() > refused) {
      throw refusals.get(refused);
    }
  }

  private void read(Table table) {
    Optional<Header> header = Header.find(table, layout, variables);
    List<Recording> own =
        header
            .map(it -> new TableReader(table, it, layout, repairs, allowance).read())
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
