package org.feedpilot.engine.importer.draft;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeSet;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.importer.header.Heading;

/** One variable, over all the tables and columns that hold it. */
final class TableField {
  /** With more kinds of text than this among its numbers, a column is not one of measurements. */
  static final int MOST_ODD_TEXTS = 20;

  /** As the user knows it. */
  final String title;

  final ColumnAddress address;
  final String name;
  final ColumnTrend trend = new ColumnTrend();

  /** The titles, or patterns of titles, that it has. */
  final Set<String> columns = new LinkedHashSet<>();

  final Set<Heading> headings = new LinkedHashSet<>();

  /** The texts and placeholders among its numbers. */
  final Set<String> oddTexts = new TreeSet<>();

  /** The number of tables in which it has a value. */
  int tables;

  /** Why it can be no variable, or "". */
  String flaw = "";

  TableField(String title, ColumnAddress address) {
    this.title = title;
    this.address = address;
    this.name = address.name();
    columns.add(address.column());
  }

  /** For the place of a column that no table has. */
  static TableField placeholder(String word) {
    return new TableField(word, ColumnAddress.plain(Heading.of(0, word)));
  }

  boolean is(Vocabulary word) {
    return word.has(name);
  }

  boolean isCalled(String column) {
    return DraftHints.names(column, new Heading(0, title, name, "", ""))
        || (address.where().isEmpty()
            && address.sheet().isEmpty()
            && headings.stream().anyMatch(it -> DraftHints.names(column, it)));
  }

  /** Whether a message about a table names this column. */
  boolean isBlamedIn(String message) {
    return address.where().isEmpty()
        && headings.stream()
            .anyMatch(it -> message.contains("column " + Documents.quote(it.text())));
  }
}
