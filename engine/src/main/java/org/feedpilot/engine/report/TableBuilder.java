package org.feedpilot.engine.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table of text with a row for each item, defined column by column. */
public final class TableBuilder<T> {
  private final List<T> items;
  private final List<String> header = new ArrayList<>();
  private final List<List<String>> rows = new ArrayList<>();

  public TableBuilder(List<T> items) {
    this.items = items;
    items.forEach(item -> rows.add(new ArrayList<>()));
  }

  public TableBuilder<T> column(String title, Function<T, ?> cell) {
    header.add(title);
    for (int r = 0; r < items.size(); r++) {
      rows.get(r).add(String.valueOf(cell.apply(items.get(r))));
    }
    return this;
  }

  /** A column that is left out if all its cells are empty. */
  public TableBuilder<T> optionalColumn(String title, Function<T, String> cell) {
    return items.stream().map(cell).allMatch(String::isEmpty) ? this : column(title, cell);
  }

  List<String> header() {
    return header;
  }

  public List<List<String>> rows() {
    return rows;
  }

  /** The header, and then the rows. */
  public List<List<String>> lines() {
    return Stream.concat(Stream.of(header), rows.stream()).toList();
  }

  /** For a terminal. */
  public String text() {
    return String.join("\n", aligned(lines())) + "\n";
  }

  /** A line for each row, with the first column flush left and the others flush right. */
  public static List<String> aligned(List<List<String>> rows) {
    String format =
        IntStream.range(0, rows.get(0).size())
            .map(c -> rows.stream().mapToInt(row -> row.get(c).length()).reduce(1, Math::max))
            .mapToObj(width -> width + "s")
            .collect(joining("  %", "%-", ""));
    return rows.stream().map(row -> format.formatted(row.toArray()).stripTrailing()).toList();
  }
}
