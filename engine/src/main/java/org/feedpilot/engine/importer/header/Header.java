package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Naming;
import org.feedpilot.engine.layout.Source;

/**
 * A table's header, matched to a layout.
 *
 * @param lastLine the last line before the data
 * @param width the cells in the header's line, empty ones included
 * @param batch the column of batch names
 * @param date the column of dates, where they stand apart from the times
 * @param blocks one for the whole table, or one for each batch where they stand side by side
 */
public record Header(
    long lastLine,
    int width,
    List<Heading> headings,
    Optional<Heading> batch,
    Optional<Heading> date,
    List<ColumnGroup> blocks) {

  /** A time column and the variables that go with it; {@code batch} is "" if it names none. */
  public record ColumnGroup(String batch, Column time, List<Column> variables) {}

  /** {@code isFallback} marks a column of the variable's own name among columns of the lab's. */
  private record ColumnMatch(Source source, HeadingMatches matches, boolean isFallback) {
    Column column(Table table, List<Heading> hits) {
      return new Column(table, single(table, hits), source, isFallback);
    }
  }

  /** The first row that names the time and at least one of these variables. */
  public static Optional<Header> find(Table table, Layout layout, List<String> variables) {
    List<Row> top = table.top();
    for (int at = 0; at < top.size(); at++) {
      List<Heading> headings = Heading.of(top, at);
      if (lookUp(table, layout.time(), headings, false).matches().any()) {
        long lastLine = top.get(Heading.end(top, at) - 1).line();
        List<ColumnGroup> blocks = blocks(table, layout, variables, headings);
        if (!blocks.isEmpty()) {
          Optional<Heading> batch =
              only(table, layout.naming().columns(), headings)
                  .or(() -> only(table, Naming.PLAIN.columns(), headings));
          Optional<Heading> date = only(table, layout.dateColumns(), headings);
          return Optional.of(
              new Header(lastLine, top.get(at).size(), headings, batch, date, blocks));
        }
      }
    }
    return Optional.empty();
  }

  /** The headings of the row that looks most like a header: the one with most names. */
  public static List<Heading> likeliest(Table table) {
    List<Row> top = table.top();
    return IntStream.range(0, top.size())
        .boxed()
        .filter(at -> !Heading.holdsData(top.get(at)))
        .max(Comparator.comparingLong(at -> distinctCells(top.get(at))))
        .map(at -> Heading.of(top, at))
        .orElse(List.of());
  }

  private static long distinctCells(Row row) {
    return IntStream.range(0, row.size())
        .mapToObj(row::text)
        .filter(text -> !text.isEmpty())
        .distinct()
        .count();
  }

  /** Whether the headings have a column for this source, under the lab's name or its own. */
  public static boolean has(Table table, Source source, List<Heading> headings) {
    return lookUp(table, source, headings, false).matches().any();
  }

  /** Says that a column is missing, and what to do about it. */
  public static String lacks(Source source, List<Heading> headings) {
    List<String> names = headings.stream().map(Heading::text).filter(t -> !t.isEmpty()).toList();
    String setting = source.name().equals("time") ? "time" : "columns." + source.name();
    String wanted =
        Stream.concat(source.columns().stream(), Stream.of(source.name()))
            .filter(name -> source.isRenamed() || source.columns().contains(name))
            .distinct()
            .map(name -> quote(name))
            .collect(Collectors.joining(" or "));
    return ("no column is called " + wanted + ". Set data." + setting + " in the process file.")
        + (names.isEmpty() ? "" : " " + Spelling.hint(source.columns().get(0), names));
  }

  private static List<ColumnGroup> blocks(
      Table table, Layout layout, List<String> variables, List<Heading> headings) {
    List<Source> sources = variables.stream().map(layout::source).toList();
    boolean plain = isPlain(layout, headings);
    ColumnMatch time = lookUp(table, layout.time(), headings, plain);
    List<Heading> others = headings.stream().filter(h -> !time.matches().contains(h)).toList();
    var byBatch = new TreeMap<String, List<Column>>();
    for (Source source : sources) {
      ColumnMatch found = lookUp(table, source, others, plain);
      for (var hits : found.matches().byBatch().entrySet()) {
        Column column = found.column(table, hits.getValue());
        byBatch.computeIfAbsent(hits.getKey(), unused -> new ArrayList<>()).add(column);
      }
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
          blocks.add(new ColumnGroup(batch, time.column(table, own), columns));
        });
    return blocks;
  }

  /** A plain batch table uses the process's own name wherever the lab's files use another. */
  private static boolean isPlain(Layout layout, List<Heading> headings) {
    List<Source> renamed =
        Stream.concat(Stream.of(layout.time()), layout.sources().values().stream())
            .filter(Source::isRenamed)
            .toList();
    return renamed.stream().noneMatch(source -> HeadingMatches.of(source.columns(), headings).any())
        && renamed.stream()
            .anyMatch(source -> HeadingMatches.of(List.of(source.name()), headings).any());
  }

  private static ColumnMatch lookUp(
      Table table, Source source, List<Heading> headings, boolean plain) {
    Source own = Source.plain(source.name(), source.target());
    HeadingMatches asRead = HeadingMatches.of(List.of(source.asRead()), headings);
    if (asRead.any()) {
      return new ColumnMatch(own, asRead, false);
    }
    if (!plain && source.sheet().map(name -> isCalled(table, name)).orElse(true)) {
      HeadingMatches mapped = HeadingMatches.of(source.columns(), headings);
      if (mapped.any()) {
        return new ColumnMatch(source, mapped, false);
      }
    }
    boolean mayBeOwn = plain || source.isRenamed();
    return new ColumnMatch(
        own,
        mayBeOwn ? HeadingMatches.of(own.columns(), headings) : HeadingMatches.NONE,
        !plain && source.isConverted());
  }

  private static boolean isCalled(Table table, String name) {
    return Source.key(table.sheet().orElse(table.stem())).equals(Source.key(name));
  }

  private static Optional<Heading> only(Table table, List<String> names, List<Heading> headings) {
    return Optional.ofNullable(HeadingMatches.of(names, headings).byBatch().get(""))
        .map(hits -> single(table, hits));
  }

  private static Heading single(Table table, List<Heading> hits) {
    if (hits.size() > 1) {
      throw table.error(
          ("columns " + (hits.get(0).index() + 1) + " and " + (hits.get(1).index() + 1))
              + (" are both called " + quote(hits.get(0).name()) + ". Rename one or, if each is a")
              + (" batch, write the column as " + quote("{batch} " + hits.get(0).name()))
              + " in the process file.");
    }
    return hits.get(0);
  }
}
