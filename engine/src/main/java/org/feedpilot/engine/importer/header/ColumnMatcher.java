package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.Header.ColumnGroup;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Naming;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.SourceRole;

/**
 * Finds each variable's column in one header row. What the layout says of a variable always holds.
 */
final class ColumnMatcher {
  /** A name this short, such as K or T, means another thing in another letter case. */
  private static final int SYMBOL = 2;

  private record ColumnMatch(Source source, HeadingMatches matches) {}

  private final Table table;
  private final Layout layout;
  private final List<Source> variables;
  private final List<Heading> headings;
  private final List<Row> data;

  /** Whether it has the time and every action by the process's own names, and no other numbers. */
  private final boolean hasOwnNames;

  /** Whether it has them in place of the lab's. */
  final boolean isBatchTable;

  /** {@code data} has the first rows below the header. */
  ColumnMatcher(
      Table table, Layout layout, List<Source> variables, List<Heading> headings, List<Row> data) {
    this.table = table;
    this.layout = layout;
    this.variables = variables;
    this.headings = headings;
    this.data = data;
    List<Source> all =
        Stream.concat(Stream.of(layout.time()), layout.sources().values().stream()).toList();
    List<String> own =
        Stream.concat(
                Stream.of("batch"), all.stream().flatMap(it -> Stream.of(it.name(), it.asRead())))
            .toList();
    hasOwnNames =
        all.stream()
                .filter(it -> it.role() == SourceRole.TIME || it.role().isAction())
                .allMatch(it -> Header.has(it.plain(), headings))
            && headings.stream()
                .filter(
                    it ->
                        !it.text().isEmpty()
                            && data.stream().anyMatch(row -> row.hasNumber(it.index())))
                .allMatch(it -> Header.has(own, List.of(it)));
    List<Source> renamed =
        all.stream().filter(it -> it.isRenamed() && !it.role().isOptional()).toList();
    isBatchTable =
        hasOwnNames
            && renamed.stream().anyMatch(it -> Header.has(List.of(it.name()), headings))
            && renamed.stream()
                .noneMatch(it -> Header.has(it.columns(), headings) && !isWildcard(it));
  }

  List<ColumnGroup> blocks() {
    List<String> times = isBatchTable ? List.of("time") : layout.time().columns();
    List<List<Heading>> panes =
        Panes.of(
            headings,
            it ->
                Header.has(times, List.of(it)) && (!it.name().equals("T") || times.contains("T")));
    List<List<ColumnGroup>> found = panes.stream().map(this::blocks).toList();
    List<String> titles =
        panes.stream().map(pane -> pane.isEmpty() ? "" : pane.get(0).group()).toList();
    List<String> held =
        found.stream()
            .flatMap(List::stream)
            .flatMap(it -> it.variables().stream())
            .map(Column::variable)
            .toList();
    boolean areTitledBatches =
        Set.copyOf(held).size() < held.size()
            && !titles.contains("")
            && Set.copyOf(titles).size() == Math.max(2, titles.size());
    var blocks = new ArrayList<ColumnGroup>();
    for (int i = 0; i < panes.size(); i++) {
      for (ColumnGroup it : found.get(i)) {
        boolean titled = areTitledBatches && it.batch().isEmpty() && it.names().isEmpty();
        blocks.add(
            titled
                ? new ColumnGroup(
                    titles.get(i),
                    it.names(),
                    it.date(),
                    it.inoculation(),
                    it.time(),
                    it.variables())
                : it);
      }
    }
    return blocks;
  }

  private List<ColumnGroup> blocks(List<Heading> pane) {
    ColumnMatch time = lookUp(layout.time(), pane);
    if (!time.matches().any()) {
      return List.of();
    }
    List<Heading> others = pane.stream().filter(it -> !time.matches().contains(it)).toList();
    var byBatch = new TreeMap<String, List<Column>>();
    for (Source variable : variables) {
      ColumnMatch found =
          lookUp(variable, others.stream().filter(it -> mayHold(it, variable)).toList());
      RowFilter.of(table, found.source(), pane)
          .ifPresent(
              filter ->
                  found
                      .matches()
                      .byBatch()
                      .forEach(
                          (batch, hits) ->
                              byBatch
                                  .computeIfAbsent(batch, unused -> new ArrayList<>())
                                  .add(
                                      new Column(
                                          table,
                                          HeadingMatches.single(table, hits),
                                          found.source(),
                                          filter))));
    }
    // Beside batches that stand side by side, a column that names none is common to them all.
    List<Column> common = byBatch.size() > 1 ? byBatch.remove("") : null;
    var blocks = new ArrayList<ColumnGroup>();
    byBatch.forEach(
        (batch, columns) -> {
          var times = time.matches().byBatch();
          List<Heading> own = times.getOrDefault(batch, times.get(""));
          if (own == null) {
            throw table.error("batch " + quote(batch) + " has no time column. Add one.");
          }
          columns.addAll(common == null ? List.of() : common);
          var column =
              new Column(table, HeadingMatches.single(table, own), time.source(), RowFilter.ALL);
          blocks.add(
              new ColumnGroup(
                  batch,
                  names(pane),
                  only(layout.dateColumns(), others),
                  only(layout.inoculationColumns(), others),
                  column,
                  columns));
        });
    return blocks;
  }

  private List<Heading> names(List<Heading> pane) {
    Optional<Heading> batch = only(layout.naming().columns(), pane);
    return batch.isPresent()
        ? Stream.concat(only(layout.naming().withinColumn(), pane).stream(), batch.stream())
            .toList()
        : only(Naming.PLAIN.columns(), pane).filter(it -> hasOwnNames).stream().toList();
  }

  private ColumnMatch lookUp(Source source, List<Heading> among) {
    HeadingMatches asRead = HeadingMatches.of(List.of(source.asRead()), among);
    if (asRead.any()) {
      return new ColumnMatch(source.plain(), asRead);
    }
    Source used = isBatchTable ? source.plain() : source;
    return new ColumnMatch(
        used, used.mayBeIn(table) ? HeadingMatches.of(used.columns(), among) : HeadingMatches.NONE);
  }

  /** A table need not have a sample or a condition, so a likeness of names is not enough. */
  private boolean mayHold(Heading heading, Source source) {
    if (!source.role().isOptional()
        || source.role() == SourceRole.MEASUREMENT
        || !source.isPlain()
        || heading.text().equals(source.asRead())) {
      return true;
    }
    if (source.role() == SourceRole.CONDITION) {
      return mayHoldCondition(heading, source);
    }
    return !heading.unit().isEmpty()
        || (Header.has(source, List.of(heading)) && !labelsSamples(heading));
  }

  static boolean mayHoldCondition(Heading heading, Source source) {
    return !source.isPlain()
        || source.name().length() > SYMBOL
        || heading.name().equals(source.name());
  }

  /** Many sheets have a column "Sample" that names or counts them. */
  private boolean labelsSamples(Heading heading) {
    int column = heading.index();
    List<Row> filled = data.stream().filter(row -> !row.text(column).isEmpty()).toList();
    if (2 * filled.stream().filter(row -> row.hasNumber(column)).count() < filled.size()) {
      return true;
    }
    if (!filled.stream().allMatch(row -> row.text(column).matches("\\d{1,9}"))) {
      return false;
    }
    int[] numbers = filled.stream().mapToInt(row -> Integer.parseInt(row.text(column))).toArray();
    int[] changes =
        IntStream.range(1, numbers.length)
            .map(i -> numbers[i] - numbers[i - 1])
            .filter(it -> it != 0)
            .toArray();
    boolean counts =
        changes.length > 1
            && (2 * IntStream.of(changes).filter(it -> it == 1).count() > changes.length
                || (changes.length == numbers.length - 1
                    && IntStream.of(changes).allMatch(it -> it > 0)));
    return counts || (!heading.text().equals("sample") && changes.length >= numbers.length - 1);
  }

  private static boolean isWildcard(Source source) {
    return source.columns().contains("{batch}");
  }

  private Optional<Heading> only(List<String> names, List<Heading> among) {
    return HeadingMatches.of(names, among).only(table);
  }
}
