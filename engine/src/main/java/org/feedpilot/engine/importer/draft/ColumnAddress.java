package org.feedpilot.engine.importer.draft;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Table;

/**
 * How the {@code data} section finds a column in every table that has it. A header may carry the
 * name of its batch or vessel, or leave the variable's name to the sheet or to another column.
 *
 * @param name the variable's, with neither its unit nor any batch
 * @param column the title, or a pattern of titles
 * @param sheet the sheet or file that names the variable, or ""
 * @param isUnitImplied whether the unit is not in the header, so that the process file must give it
 */
record ColumnAddress(
    String name,
    String unit,
    String column,
    String sheet,
    Map<String, String> where,
    boolean isUnitImplied) {
  private static final String VESSEL =
      "(?:unit|(?:bio)?rea[ck]tor|vessel|ferment[eo]r|run|batch|well|exp|flask|culture|br)[ _#-]?";
  private static final String LETTER = "(?:cs\\d-|[a-hr])";

  /** A batch's or vessel's name: its word, and its number. */
  static final Pattern LABEL =
      Pattern.compile("(?i)(?<![\\p{L}\\d])(" + VESSEL + "|" + LETTER + ")(\\d++)(?![\\p{L}\\d])");

  private static final Pattern NUMBERED_SHEET = Pattern.compile("\\D*+(\\d++)");

  static ColumnAddress plain(Heading heading) {
    return new ColumnAddress(heading.name(), heading.unit(), heading.text(), "", Map.of(), false);
  }

  /** The results in the rows whose {@code key} column says {@code label}. */
  static ColumnAddress inRows(Heading results, Heading key, String label, String rowUnit) {
    Heading own = Heading.of(results.index(), label);
    String unit = rowUnit.isEmpty() ? own.unit() : rowUnit;
    return new ColumnAddress(
        own.name(),
        unit.isEmpty() ? results.unit() : unit,
        results.text(),
        "",
        Map.of(key.text(), label),
        rowUnit.isEmpty() && !unit.isEmpty());
  }

  /** The address of each heading of one table. {@code numeric} are those of its measurements. */
  static Function<Heading, ColumnAddress> in(Table table, List<Heading> numeric) {
    String sheet = table.sheet().orElse(table.stem());
    boolean allLabels =
        numeric.stream()
            .allMatch(it -> LABEL.matcher(it.name()).matches() || it.name().matches("\\d+"));
    if (allLabels
        && (Vocabulary.isFamiliar(sheet)
            || numeric.stream().allMatch(it -> it.name().matches("(?i)" + VESSEL + "\\d+")))) {
      return it -> numeric.contains(it) ? namedBySheet(it, "{batch}", sheet) : plain(it);
    }
    if (numeric.size() == 1 && Vocabulary.VALUE.has(numeric.get(0).name())) {
      return it -> numeric.contains(it) ? namedBySheet(it, it.text(), sheet) : plain(it);
    }
    Map<String, Long> titles =
        numeric.stream()
            .filter(it -> !it.group().isEmpty())
            .map(it -> List.of(it.text(), it.group()))
            .distinct()
            .collect(Collectors.groupingBy(it -> it.get(0), Collectors.counting()));
    titles.values().removeIf(groups -> groups < 2);
    if (!titles.isEmpty()) {
      boolean areBatches =
          numeric.stream()
              .anyMatch(it -> titles.containsKey(it.text()) && Vocabulary.isFamiliar(it.name()));
      return it ->
          !titles.containsKey(it.text())
              ? plain(it)
              : areBatches ? pattern(it, "{batch} " + it.name()) : underTitle(it);
    }
    return labelled(table, numeric);
  }

  /** With this unit, if the header gives none. */
  ColumnAddress orIn(String cellUnit) {
    return unit.isEmpty()
        ? new ColumnAddress(name, cellUnit, column, sheet, where, isUnitImplied)
        : this;
  }

  /** Whether its batches stand side by side. */
  boolean namesBatch() {
    return column.contains("{batch}");
  }

  /**
   * As in "Reactor 3 - pH" and "Unit 3.DO3.PV". With a single vessel, the table names the batch.
   */
  private static Function<Heading, ColumnAddress> labelled(Table table, List<Heading> numeric) {
    List<MatchResult> labels = numeric.stream().flatMap(it -> label(it).stream()).toList();
    Set<String> distinct = labels.stream().map(MatchResult::group).collect(Collectors.toSet());
    boolean spelt = labels.stream().allMatch(it -> it.group(1).matches("(?i)" + VESSEL));
    long rests =
        numeric.stream()
            .filter(it -> label(it).isPresent())
            .map(it -> LABEL.matcher(it.name()).replaceFirst(""))
            .distinct()
            .count();
    if (2 * labels.size() > numeric.size()
        && (spelt || (rests > 1 && labels.size() >= 2 * rests))) {
      String placeholder = distinct.size() > 1 ? "{batch}" : "{n}";
      return it ->
          label(it).map(label -> withPlaceholder(it, label, placeholder)).orElse(plain(it));
    }
    Matcher sheet = NUMBERED_SHEET.matcher(table.sheet().orElse(""));
    if (sheet.matches()) {
      String number = sheet.group(1);
      if (2
              * numeric.stream()
                  .filter(it -> !numbered(it.name(), number, "").equals(it.name()))
                  .count()
          > numeric.size()) {
        return it -> pattern(it, numbered(it.name(), number, "{n}"));
      }
    }
    return ColumnAddress::plain;
  }

  /** A label at either end of a longer name. */
  private static Optional<MatchResult> label(Heading heading) {
    int length = heading.name().length();
    return LABEL
        .matcher(heading.name())
        .results()
        .filter(it -> (it.start() == 0) != (it.end() == length))
        .findFirst();
  }

  private static ColumnAddress withPlaceholder(
      Heading heading, MatchResult label, String placeholder) {
    String before = heading.name().substring(0, label.start());
    String after = heading.name().substring(label.end());
    String tagged = numbered(after, label.group(2), placeholder);
    String word = placeholder.equals("{n}") || !tagged.equals(after) ? label.group(1) : "";
    String name = trimmed(before + tagged.replace(placeholder, ""));
    return new ColumnAddress(
        name, heading.unit(), before + word + placeholder + tagged, "", Map.of(), false);
  }

  /** Replaces the vessel's number in a tag such as DO3.PV or .OTR3, but not the 2 of .CO2. */
  private static String numbered(String name, String number, String replacement) {
    return name.replaceAll(
        number
            + "(?=\\.\\p{L})"
            + (name.startsWith(".") ? "|(?<=[\\p{L}&&[^ON]])" + number + "$" : ""),
        replacement);
  }

  private static ColumnAddress pattern(Heading heading, String column) {
    return column.equals(heading.name())
        ? plain(heading)
        : new ColumnAddress(
            trimmed(column.replaceAll("\\{\\w+}", "")),
            heading.unit(),
            column,
            "",
            Map.of(),
            false);
  }

  /** As "mean" is under "Glucose (g/L)". */
  private static ColumnAddress underTitle(Heading heading) {
    Heading title = Heading.of(heading.index(), heading.group());
    boolean implied = heading.unit().isEmpty() && !title.unit().isEmpty();
    return new ColumnAddress(
        title.name() + " " + heading.name(),
        implied ? title.unit() : heading.unit(),
        heading.group() + " " + heading.name(),
        "",
        Map.of(),
        implied);
  }

  /** The parts of a file's name that differ from run to run are its labels and its dates. */
  private static ColumnAddress namedBySheet(Heading heading, String column, String sheet) {
    String general =
        LABEL.matcher(sheet).replaceAll("*").replaceAll("(?<![\\p{L}\\d])\\d[\\d_.-]{2,}", "*");
    Heading own = Heading.of(heading.index(), trimmed(general.replace("*", "")));
    if (own.name().isEmpty()) {
      return plain(heading);
    }
    boolean implied = heading.unit().isEmpty() && !own.unit().isEmpty();
    return new ColumnAddress(
        own.name(), implied ? own.unit() : heading.unit(), column, general, Map.of(), implied);
  }

  private static String trimmed(String name) {
    return name.replaceAll("^[ ._:-]+|[ ._:-]+$", "");
  }
}
