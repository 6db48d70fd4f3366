package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Unit;

/** The fields of all the tables. Columns of one name, in units that convert, share a field. */
final class FieldIndex {
  private final Map<List<Object>, TableField> fields = new LinkedHashMap<>();

  /** Beside its own address, the field of a measurement may get those of others like it. */
  TableField field(ColumnAddress address, Heading heading) {
    // In a symbol, letter case counts.
    String name = address.name().length() == 1 ? address.name() : Source.key(address.name());
    return add(
        List.of(
            name,
            Unit.of(address.unit()).powers(),
            address.unit().isEmpty(),
            address.sheet(),
            address.where()),
        address,
        heading);
  }

  /** The field of a time, date or batch column, which only the same title shares. */
  TableField structural(ColumnAddress address, Heading heading) {
    return add(List.of(address.column()), address, heading);
  }

  private TableField add(List<Object> key, ColumnAddress address, Heading heading) {
    boolean hasOwnTitle =
        address.where().isEmpty()
            && address.sheet().isEmpty()
            && address.name().equals(heading.name());
    String title =
        hasOwnTitle
            ? heading.text()
            : address.name() + (address.unit().isEmpty() ? "" : " (" + address.unit() + ")");
    TableField field = fields.computeIfAbsent(key, unused -> new TableField(title, address));
    if (field.columns.stream()
        .noneMatch(it -> Source.key(it).equals(Source.key(address.column())))) {
      field.columns.add(address.column());
    }
    field.headings.add(heading);
    return field;
  }

  List<TableField> all() {
    return List.copyOf(fields.values());
  }

  /** The field that a user's word names: one with numbers, and of that very title, if it can be. */
  TableField named(String column) {
    List<TableField> named = fields.values().stream().filter(it -> it.isCalled(column)).toList();
    if (named.isEmpty()) {
      throw new InputException(
          "No column is called "
              + quote(column)
              + ". "
              + Spelling.hint(column, all().stream().map(it -> it.title).distinct().toList()));
    }
    return named.stream()
        .min(
            Comparator.comparing((TableField it) -> it.trend.isEmpty())
                .thenComparing(it -> !it.title.equals(column)))
        .orElseThrow();
  }
}
