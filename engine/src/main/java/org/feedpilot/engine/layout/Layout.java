package org.feedpilot.engine.layout;

import static org.feedpilot.engine.document.Documents.quote;

import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Dialect;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.layout.Source.SourceRole;

/**
 * How a lab's files are laid out.
 *
 * @param dateColumns the names of a column that holds the date, where the time column does not
 * @param inoculationColumns the names of a column that gives hour 0 of dated rows
 * @param starts hour 0 of the batches whose rows are dated
 * @param missing further texts that mean a missing value
 * @param skipped the files, sheets and batches to leave out
 */
public record Layout(
    Source time,
    List<String> dateColumns,
    List<String> inoculationColumns,
    Map<String, Timestamp> starts,
    Naming naming,
    Map<String, Source> sources,
    Set<String> missing,
    List<String> skipped,
    Dialect dialect) {

  private static final Map<String, Character> SEPARATORS =
      Map.of("comma", ',', "semicolon", ';', "tab", '\t', "bar", '|');

  /** Reads the {@code data} section. Without one, only the plain batch table is read. */
  public static Layout read(Optional<Node> section, List<Source> variables) {
    Node data = section.orElseGet(() -> Node.parse("{}", "data"));
    data.allow(
        "time", "batch", "columns", "missing", "skip", "decimal", "dates", "separator", "encoding");
    var sources = new LinkedHashMap<String, Source>();
    variables.forEach(variable -> sources.put(variable.name(), variable));
    for (var column : data.entries("columns", sources.keySet()).entrySet()) {
      Node node = column.getValue();
      if (node.isMap()) {
        node.allow("column", "sheet", "where", "unit", "scale", "kind");
      }
      sources.computeIfPresent(column.getKey(), (name, plain) -> plain.read(node));
    }
    Source hours = Source.plain("time", SourceRole.TIME, "h");
    Optional<Node> time =
        data.find("time")
            .filter(Node::isMap)
            .map(node -> node.allow("column", "unit", "date", "zone", "start", "inoculation"));
    return new Layout(
        data.find("time").map(hours::read).orElse(hours),
        time.flatMap(node -> node.find("date")).map(Source::names).orElse(List.of()),
        time.flatMap(node -> node.find("inoculation")).map(Source::names).orElse(List.of()),
        time.flatMap(node -> node.find("start")).map(Layout::starts).orElse(Map.of()),
        data.find("batch").map(Naming::read).orElse(Naming.PLAIN),
        Collections.unmodifiableMap(sources),
        Set.copyOf(data.items("missing", Node::text)),
        data.items("skip", Node::text),
        new Dialect(
            data.find("encoding").map(Layout::encoding),
            data.find("separator").map(node -> SEPARATORS.get(node.oneOf(SEPARATORS.keySet()))),
            data.find("decimal").map(node -> node.choice(Decimal.class)),
            data.find("dates").map(node -> node.choice(DateOrder.class)),
            time.flatMap(node -> node.find("zone")).map(Layout::zone)));
  }

  /** Where the files keep this variable of the process. */
  public Source source(String variable) {
    return Optional.ofNullable(sources.get(variable)).orElseThrow();
  }

  /**
   * The header of a batch table with the time and these variables. They keep their own names,
   * unless the table could then be taken for one of the lab's, and be converted a second time.
   */
  public List<String> header(List<String> variables) {
    List<Source> all =
        Stream.concat(Stream.of(time), variables.stream().map(this::source)).toList();
    boolean distinct = all.stream().anyMatch(s -> s.isRenamed() && !s.role().isOptional());
    return all.stream().map(s -> !distinct && !s.isPlain() ? s.asRead() : s.name()).toList();
  }

  private static Map<String, Timestamp> starts(Node node) {
    var starts = new TreeMap<String, Timestamp>();
    node.entries().forEach((batch, start) -> starts.put(batch, timestamp(start)));
    return starts;
  }

  private static Timestamp timestamp(Node node) {
    return Timestamp.read(node.text(), DateOrder.DAY_FIRST)
        .filter(unused -> !Timestamp.dependsOnOrder(node.text()))
        .orElseThrow(() -> node.error("expected a date, as in 2026-02-01 10:06."));
  }

  private static Charset encoding(Node node) {
    try {
      return Charset.forName(node.text());
    } catch (IllegalArgumentException e) {
      throw node.error(quote(node.text()) + " is not known. Write one such as windows-1250.");
    }
  }

  private static ZoneId zone(Node node) {
    try {
      return ZoneId.of(node.text());
    } catch (DateTimeException e) {
      throw node.error(quote(node.text()) + " is not known. Write one such as Europe/Berlin.");
    }
  }
}
