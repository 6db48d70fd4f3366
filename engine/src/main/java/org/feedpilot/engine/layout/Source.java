package org.feedpilot.engine.layout;

import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.importer.table.Table;

/**
 * Where the files keep one variable.
 *
 * @param name the variable, or "time"
 * @param target the variable's own unit; empty if it has none, and the values are taken as they are
 * @param columns the names that its column may have; {@code {batch}} stands for a batch's name, and
 *     {@code {n}} for a number
 * @param sheets the only sheets, or files, that hold it; {@code *} stands for any text
 * @param where the only rows that hold it: those with these texts in these columns
 * @param unit the column's unit, after scaling
 * @param scale what to multiply the column by
 * @param kind how an action was recorded, if the process file says
 */
public record Source(
    String name,
    SourceRole role,
    String target,
    List<String> columns,
    List<String> sheets,
    Map<String, String> where,
    Optional<String> unit,
    double scale,
    Optional<ColumnKind> kind) {
  private static final Pattern IGNORED = Pattern.compile("[\\s_\\-#]");

  /** What a variable is to its process. */
  public enum SourceRole {
    TIME,
    STATE,
    /** An online signal that is no state. */
    MEASUREMENT,
    /** An action that holds for a time, such as a feed rate. */
    SETTING,
    DOSE,
    /** The volume that was drawn. */
    SAMPLE,
    /** A value of the process file's, of which a batch may have its own. */
    CONDITION;

    public boolean isAction() {
      return this == SETTING || this == DOSE;
    }

    /** Whether each value is an amount at one moment. */
    public boolean isAmount() {
      return this == DOSE || this == SAMPLE;
    }

    /** Whether a batch is whole without it. */
    public boolean isOptional() {
      return this == SAMPLE || this == CONDITION || this == MEASUREMENT;
    }
  }

  /** How a column records an action. */
  public enum ColumnKind {
    /** Each value as it stands: a setting holds until the next row. */
    HELD,
    /** Readings of a rate that varies between the rows. */
    SAMPLED,
    /** The amount given so far. */
    CUMULATIVE
  }

  /** The variable as the batch table has it: own name, own unit. */
  public static Source plain(String name, SourceRole role, String unit) {
    return new Source(
        name,
        role,
        unit,
        List.of(name),
        List.of(),
        Map.of(),
        Optional.empty(),
        1,
        Optional.empty());
  }

  /** This variable as the batch table has it. */
  public Source plain() {
    return plain(name, role, target);
  }

  /** This variable as {@code {column: …, unit: …}}, or just the column's names, describe it. */
  Source read(Node node) {
    if (!node.isMap()) {
      return new Source(name, role, target, names(node), sheets, where, unit, scale, kind);
    }
    double factor = node.find("scale").map(Node::number).orElse(1.0);
    if (factor == 0) {
      throw node.get("scale").error("a scale of 0 would erase the column. Remove it.");
    }
    var rows = new TreeMap<String, String>();
    node.entries("where").forEach((column, text) -> rows.put(column, text.text()));
    var read =
        new Source(
            name,
            role,
            target,
            node.find("column").map(Source::names).orElse(columns),
            node.find("sheet").map(Source::names).orElse(sheets),
            rows,
            node.find("unit").map(Node::text),
            factor,
            node.find("kind").map(given -> given.choice(ColumnKind.class)));
    read.check(node);
    return read;
  }

  private void check(Node node) {
    if (role == SourceRole.MEASUREMENT && kind.isPresent()) {
      throw node.get("kind")
          .error(
              name
                  + " is a measurement. Remove the kind; for a running total, give it \"cumulative: true\" under measurements.");
    }
    if (role.isAmount() && kind.filter(it -> it != ColumnKind.CUMULATIVE).isPresent()) {
      throw node.get("kind")
          .error(
              name
                  + " is an amount at one moment. Remove the kind or, for a running total, write cumulative.");
    }
    ColumnKind assumed = kind.orElse(kindIn(unit.orElse("")));
    if (unit.isPresent() && conversion(unit.get(), assumed).isEmpty()) {
      throw node.get("unit")
          .error(
              quote(unit.get())
                  + (isTotalOfRate(assumed) ? " per hour" : "")
                  + " cannot be converted to "
                  + quote(target)
                  + ". Mend the unit, or give the factor as \"scale\" in its place.");
    }
  }

  static List<String> names(Node node) {
    List<String> names =
        node.isList() ? node.items().stream().map(Node::text).toList() : List.of(node.text());
    if (names.isEmpty()) {
      throw node.error("the list is empty. Name a column.");
    }
    return names;
  }

  /** How a column in this unit is read. Under a rate, an amount can only be the total so far. */
  public ColumnKind kindIn(String columnUnit) {
    boolean isTotal =
        !role.isAmount()
            && !columnUnit.isEmpty()
            && !target.isEmpty()
            && conversion(columnUnit, ColumnKind.CUMULATIVE).isPresent();
    return isTotal ? ColumnKind.CUMULATIVE : kind.orElse(ColumnKind.HELD);
  }

  /** Into the variable's unit; for the total of a rate, into that unit times hours. */
  public Optional<Conversion> conversion(String columnUnit, ColumnKind read) {
    if (target.isEmpty()) {
      return Optional.of(Conversion.NONE);
    }
    Unit from = Unit.of(columnUnit);
    return (isTotalOfRate(read) ? from.perHour() : from).to(Unit.of(target));
  }

  public boolean isTotalOfRate(ColumnKind read) {
    return read == ColumnKind.CUMULATIVE && !role.isAmount();
  }

  /** Whether the lab's column is other than the variable as it stands. */
  public boolean isConverted() {
    return scale != 1
        || kind.orElse(ColumnKind.HELD) != ColumnKind.HELD
        || !unit.orElse(target).equals(target);
  }

  public boolean isRenamed() {
    return columns.stream().noneMatch(column -> key(column).equals(key(name)));
  }

  /** Whether the process file says nothing of it that a batch table would not meet. */
  public boolean isPlain() {
    return !isConverted() && !isRenamed() && sheets.isEmpty() && where.isEmpty();
  }

  /** Whether this table may hold it. */
  public boolean mayBeIn(Table table) {
    return sheets.isEmpty() || sheets.stream().anyMatch(sheet -> isCalled(table, sheet));
  }

  /** Whether the table's sheet or file has this name, in which {@code *} stands for any text. */
  public static boolean isCalled(Table table, String name) {
    return table
            .sheet()
            .filter(sheet -> FilenameUtils.wildcardMatch(key(sheet), key(name)))
            .isPresent()
        || isCalled(table.file(), name);
  }

  /** Whether the file has this name, with its extension or without. */
  public static boolean isCalled(Path file, String name) {
    String own = String.valueOf(file.getFileName());
    return Stream.of(own, own.replaceFirst("(?<=.)\\.[A-Za-z]+$", ""))
        .anyMatch(it -> FilenameUtils.wildcardMatch(key(it), key(name)));
  }

  /** A column name that always means the variable's own unit. */
  public String asRead() {
    return name + " as read";
  }

  /** A name without the differences that do not matter: letter case, spaces and underscores. */
  public static String key(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    return IGNORED.matcher(plain).replaceAll("");
  }
}
