package org.feedpilot.engine.importer.draft;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.DataFiles;
import org.feedpilot.engine.importer.header.Header;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Dialect;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.TableFile;
import org.feedpilot.engine.importer.table.Timestamp;

/** Column statistics of some tables, gathered without a process file. */
final class TableSurvey {
  /** One column, over all the tables that have it. */
  static final class TableField {
    final String title;
    final String name;
    final String unit;

    private String first = "";
    private boolean varies;
    private long numbers;
    private long dates;
    private long durations;
    private long texts;
    private final Set<String> filledIn = new HashSet<>();

    private TableField(Heading heading) {
      title = heading.text();
      name = heading.name();
      unit = heading.unit();
    }

    /** Whether its name matches a regular expression, in any letter case. */
    boolean is(String pattern) {
      return name.matches("(?i)" + pattern);
    }

    boolean isNumeric() {
      return numbers > texts + dates + durations;
    }

    boolean isDated() {
      return dates > numbers + texts + durations;
    }

    boolean isDuration() {
      return durations > numbers + texts + dates;
    }

    boolean varies() {
      return varies;
    }

    /** The number of tables in which it has a value. */
    int tables() {
      return filledIn.size();
    }

    private void scan(String table, Row row, int column) {
      String text = row.text(column);
      Cell cell = row.cell(column, text.contains(",") ? Decimal.COMMA : Decimal.POINT);
      if (cell.kind() == Cell.CellKind.EMPTY || cell.kind() == Cell.CellKind.MISSING) {
        return;
      }
      filledIn.add(table);
      first = first.isEmpty() ? text : first;
      varies |= !first.equals(text);
      if (Stream.of(DateOrder.values()).anyMatch(o -> Timestamp.read(text, o).isPresent())) {
        dates++;
      } else if (cell.hasNumber() || row.cell(column, Decimal.POINT).hasNumber()) {
        numbers++;
      } else if (Timestamp.duration(text).isPresent()) {
        durations++;
      } else {
        texts++;
      }
    }
  }

  /** Of a longer table, only every hundredth row is looked at. */
  private static final int DENSE_ROWS = 500;

  private final Map<String, TableField> fields = new LinkedHashMap<>();
  private final List<List<TableField>> shapes = new ArrayList<>();

  TableSurvey(List<Path> paths) {
    for (Path file : DataFiles.under(paths, passedOver -> {})) {
      TableFile.read(file, Dialect.UNKNOWN, note -> {}, this::scan);
    }
    if (shapes.isEmpty()) {
      throw new InputException(
          paths.get(0) + ": there is no table with a header and numbers here. Check the path.");
    }
  }

  List<TableField> fields() {
    return shapes.stream().flatMap(List::stream).distinct().toList();
  }

  /** The columns of each kind of table, such as an online log and a sheet of assays. */
  List<List<TableField>> shapes() {
    return shapes;
  }

  private void scan(Table table) {
    List<Heading> headings =
        Header.likeliest(table).stream().filter(heading -> !heading.text().isEmpty()).toList();
    List<TableField> shape = new ArrayList<>();
    for (Heading heading : headings) {
      String key = heading.text().toLowerCase(Locale.ROOT);
      shape.add(fields.computeIfAbsent(key, unused -> new TableField(heading)));
    }
    String place = table.place();
    try (Stream<Row> rows = table.rows()) {
      rows.filter(row -> row.line() < DENSE_ROWS || row.line() % 100 == 0)
          .filter(Heading::holdsData)
          .forEach(
              row -> {
                for (int i = 0; i < shape.size(); i++) {
                  shape.get(i).scan(place, row, headings.get(i).index());
                }
              });
    }
    long usable =
        shape.stream().filter(f -> f.isNumeric() || f.isDated() || f.isDuration()).count();
    if (usable >= 2 && !shapes.contains(shape)) {
      shapes.add(shape);
    }
  }
}
