package org.feedpilot.engine.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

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

  public List<String> header() {
    return header;
  }

  public List<List<String>> rows() {
    return rows;
  }
}
