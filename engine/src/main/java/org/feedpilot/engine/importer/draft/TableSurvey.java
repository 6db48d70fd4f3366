package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.DataFiles;
import org.feedpilot.engine.importer.header.BatchList;
import org.feedpilot.engine.importer.header.HeaderGuess;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Dialect;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.TableFile;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Unit;

/** The structure and the columns of some tables, found without a process file. */
final class TableSurvey {
  /** So many headers, one below another, are looked at in a table. */
  private static final int MOST_HEADERS = 50;

  final FieldIndex fields = new FieldIndex();

  /** Those with a time, and numbers beside it. */
  final List<SurveyedTable> tables = new ArrayList<>();

  /** The feeds' strengths that lists of the batches give. */
  final Set<TableField> listed = new LinkedHashSet<>();

  /** For each file, sheet and section, in order: why it is of no use, or "". */
  final Map<String, String> places = new LinkedHashMap<>();

  /** The entries for {@code data.skip}, each with its reason. */
  final Map<String, String> skipped;

  /** Whether the hints name only some of the sheets. */
  boolean omitsSheets;

  private final DraftHints hints;

  /** The headings of the tables that have no time. */
  private final Set<Heading> untimed = new LinkedHashSet<>();

  private final Set<String> sheetNames = new LinkedHashSet<>();
  private final Set<String> sheetsFound = new HashSet<>();

  TableSurvey(List<Path> paths, DraftHints hints, Map<String, String> skipped) {
    this.hints = hints;
    this.skipped = new LinkedHashMap<>(skipped);
    List<Path> files =
        DataFiles.under(
            paths,
            other ->
                places.put(Documents.printable(other.toString()), "it is not named as a table"));
    Map<Path, String> names = DataFiles.shortNames(files);
    boolean namesFiles =
        files.stream()
            .anyMatch(
                file ->
                    !file.toString().matches("(?i).*\\.xls.")
                        && hints.sheets().stream().anyMatch(sheet -> Source.isCalled(file, sheet)));
    for (Path file : files) {
      if (!Files.exists(file)) {
        throw new InputException(file + ": no such file or folder. Check the path.");
      }
      String name = names.getOrDefault(file, "");
      attempt(
          name,
          Documents.printable(file.toString()),
          () ->
              TableFile.read(
                  file,
                  Dialect.UNKNOWN,
                  note -> {},
                  table ->
                      attempt(
                          name + table.sheet().map("/"::concat).orElse(""),
                          table.place(),
                          () -> scan(table, namesFiles))));
    }
    for (String sheet : hints.sheets()) {
      if (!sheetsFound.contains(sheet)) {
        throw new InputException(
            "No sheet or file is called " + quote(sheet) + ". " + Spelling.hint(sheet, sheetNames));
      }
    }
    if (tables.stream().anyMatch(it -> !it.time().isBlind())) {
      tables.stream()
          .filter(it -> it.time().isBlind())
          .forEach(it -> places.put(it.source().place(), "it has no time"));
      tables.removeIf(it -> it.time().isBlind());
    }
    if (tables.isEmpty()) {
      untimed.stream()
          .filter(it -> !it.text().isEmpty())
          .forEach(it -> fields.field(ColumnAddress.plain(it), it));
    }
    if (fields.all().isEmpty()) {
      throw new InputException(
          this.skipped.values().stream()
              .findFirst()
              .orElse(
                  paths.get(0)
                      + ": there is no table with a header and numbers here. Check the path."));
    }
  }

  private void attempt(String name, String place, Runnable reading) {
    if (!skipped.containsKey(name)) {
      try {
        reading.run();
        return;
      } catch (InputException odd) {
        skipped.put(name, String.valueOf(odd.getMessage()));
      }
    }
    places.put(
        place, skipped.getOrDefault(name, "").replaceFirst("^" + Pattern.quote(place) + ":? ", ""));
  }

  /** Naming a workbook's sheets leaves out no text file, unless one of those is named too. */
  private void scan(Table whole, boolean namesFiles) {
    sheetNames.add(whole.sheet().orElse(whole.stem()));
    List<String> wanted =
        hints.sheets().stream().filter(sheet -> Source.isCalled(whole, sheet)).toList();
    sheetsFound.addAll(wanted);
    if (wanted.isEmpty()
        && !hints.sheets().isEmpty()
        && (namesFiles || whole.sheet().isPresent())) {
      omitsSheets = true;
      places.put(whole.place(), "it is not among the sheets that were named");
      return;
    }
    Optional<BatchList> list = BatchList.find(whole, List.of()).filter(this::hasNoTime);
    if (list.isPresent()) {
      scanList(whole, list.get());
      places.put(whole.place(), "it lists the batches, but no content of a feed in the balance");
      return;
    }
    int before = tables.size();
    Optional<Table> next = Optional.of(HeaderGuess.runsAcross(whole) ? whole.transposed() : whole);
    for (int headers = 0; next.isPresent() && headers < MOST_HEADERS; headers++) {
      next = scanBelowHeader(next.get());
    }
    places.put(whole.place(), tables.size() > before ? "" : "it has no table of times and numbers");
  }

  /** One assay for each batch has its time, and an overview at most the day that each began. */
  private boolean hasNoTime(BatchList list) {
    return list.headings().stream()
            .noneMatch(
                it ->
                    hints.gives(it, ColumnPart.TIME)
                        || TimeGuess.namesTime(it)
                        || Unit.converts(it.unit(), "h"))
        && list.rows().stream().noneMatch(row -> row.text(list.names().index()).isEmpty());
  }

  private void scanList(Table table, BatchList list) {
    Decimal decimal = hints.decimal().orElseGet(() -> SampledColumn.decimal(table, list.rows()));
    for (Heading heading : list.headings()) {
      if (heading.text().isEmpty()) {
        continue;
      }
      TableField field = fields.field(ColumnAddress.plain(heading), heading);
      var column = new SampledColumn(heading, list.rows(), decimal, hints.dates());
      if (column.type == SampledColumn.CellType.NUMBER
          && (ColumnRoles.namesStrength(heading.name(), heading.unit())
              || hints.gives(heading, ColumnPart.CONTENT))) {
        column.filled().forEach(value -> field.trend.add(new double[] {value}));
        listed.add(field);
      }
    }
  }

  private Optional<Table> scanBelowHeader(Table table) {
    List<Row> top = table.top();
    OptionalInt at = HeaderGuess.row(top);
    if (at.isEmpty() || top.stream().skip(at.getAsInt() + 1L).noneMatch(Heading::holdsData)) {
      return Optional.empty();
    }
    int before = tables.size();
    var sample = new TableSample(table, top, at.getAsInt(), hints);
    sample.panes.forEach(
        (pane, time) ->
            new PaneSurvey(sample, pane, time, hints, fields)
                .run()
                .filter(it -> !it.fields().isEmpty())
                .ifPresent(tables::add));
    if (tables.size() == before) {
      untimed.addAll(sample.headings);
    }
    return sample.rest;
  }
}
