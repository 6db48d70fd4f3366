package org.feedpilot.engine.layout;

import static org.feedpilot.engine.document.Documents.quote;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Node;

/**
 * Where the files keep one variable.
 *
 * @param name the variable, or "time"
 * @param target the variable's own unit
 * @param columns the names that its column may have; {@code {batch}} stands for a batch's name
 * @param sheet the only sheet, or file, that holds it
 * @param unit the column's unit, after scaling
 * @param scale what to multiply the column by
 * @param kind how an action was recorded
 */
public record Source(
    String name,
    String target,
    List<String> columns,
    Optional<String> sheet,
    Optional<String> unit,
    double scale,
    ColumnKind kind) {
  private static final Pattern IGNORED = Pattern.compile("[\\s_\\-#]");

  /** How a column records an action. */
  public enum ColumnKind {
    /** A setting, which holds until the next row. */
    HELD,
    /** Readings of a rate that varies between the rows. */
    SAMPLED,
    /** The amount given so far. */
    CUMULATIVE
  }

  /** The variable as the batch table has it: own name, own unit, held. */
  public static Source plain(String name, String unit) {
    return plain(name, unit, List.of(name));
  }

  private static Source plain(String name, String unit, List<String> columns) {
    return new Source(name, unit, columns, Optional.empty(), Optional.empty(), 1, ColumnKind.HELD);
  }

  /** Reads {@code {column: …, unit: …}}, or just the column's names. */
  static Source read(String name, String target, Node node) {
    if (!node.isMap()) {
      return plain(name, target, names(node));
    }
    Optional<String> unit = node.find("unit").map(Node::text);
    boolean isAmount = unit.isPresent() && converts(Unit.of(unit.get()).perHour(), target);
    ColumnKind kind =
        node.find("kind")
            .map(given -> given.choice(ColumnKind.class))
            .orElse(isAmount ? ColumnKind.CUMULATIVE : ColumnKind.HELD);
    if (unit.isPresent()
        && !(kind == ColumnKind.CUMULATIVE ? isAmount : converts(Unit.of(unit.get()), target))) {
      throw node.get("unit")
          .error(
              quote(unit.get())
                  + (kind == ColumnKind.CUMULATIVE ? " per hour" : "")
                  + " cannot be converted to "
                  + quote(target)
                  + ". Mend the unit, or give the factor as \"scale\" in its place.");
    }
    double scale = node.find("scale").map(Node::number).orElse(1.0);
    if (scale == 0) {
      throw node.get("scale").error("a scale of 0 would erase the column. Remove it.");
    }
    return new Source(
        name,
        target,
        node.find("column").map(Source::names).orElse(List.of(name)),
        node.find("sheet").map(Node::text),
        unit,
        scale,
        kind);
  }

  static List<String> names(Node node) {
    List<String> names =
        node.isList() ? node.items().stream().map(Node::text).toList() : List.of(node.text());
    if (names.isEmpty()) {
      throw node.error("the list is empty. Name a column.");
    }
    return names;
  }

  private static boolean converts(Unit unit, String target) {
    return unit.to(Unit.of(target)).isPresent();
  }

  /** Whether the lab's column is other than the variable as it stands. */
  public boolean isConverted() {
    return scale != 1 || kind != ColumnKind.HELD || !unit.orElse(target).equals(target);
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

  public boolean isRenamed() {
    return columns.stream().noneMatch(column -> key(column).equals(key(name)));
  }
}
