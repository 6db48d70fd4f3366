package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.printable;
import static org.feedpilot.engine.importer.draft.ProcessText.yaml;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;

/** Drafts the {@code data} section. */
final class DataSectionDraft {
  /** More unused columns than this are only counted. */
  private static final int MOST_LISTED = 60;

  private final TableSurvey survey;
  private final DraftHints hints;
  private final DataChoices choices;
  private final ColumnRoles roles;

  /** The time, date and batch columns. */
  final Map<TableField, ColumnPart> structure = new LinkedHashMap<>();

  private final List<SurveyedTable> tables;
  private final boolean byDate;
  private final Optional<String> within;
  private final List<String> lines = new ArrayList<>();

  DataSectionDraft(TableSurvey survey, DraftHints hints, DataChoices choices, ColumnRoles roles) {
    this.survey = survey;
    this.hints = hints;
    this.choices = choices;
    this.roles = roles;
    List<SurveyedTable> used =
        survey.tables.stream()
            .filter(
                table ->
                    Stream.of(
                            roles.states.stream(),
                            roles.feeds.stream(),
                            roles.measurements.stream(),
                            roles.sample.stream())
                        .flatMap(it -> it)
                        .anyMatch(table.fields()::contains))
            .toList();
    tables = used.isEmpty() ? survey.tables : used;
    // Tables of several kinds join most safely by their dates: elapsed times may count apart.
    byDate =
        tables.stream().allMatch(it -> it.time().hasTimeOfDay())
            && tables.stream().anyMatch(it -> !it.isLike(tables.get(0)));
    Optional<String> repeated = NamingGuess.within(tables);
    boolean namesNothing =
        repeated.isPresent()
            && tables.stream().allMatch(it -> it.spans().size() <= 1)
            && !hints.parts().containsValue(ColumnPart.BATCH)
            && tables.stream()
                .flatMap(it -> it.keys().stream())
                .noneMatch(it -> it.name().equalsIgnoreCase("batch"));
    within = namesNothing ? Optional.empty() : repeated;
    for (SurveyedTable table : tables) {
      structure.put(table.field(time(table)), ColumnPart.TIME);
      table
          .time()
          .date()
          .filter(it -> isDated(table))
          .ifPresent(it -> structure.put(table.field(it), ColumnPart.DATE));
      table.keys().stream()
          .filter(it -> !namesNothing)
          .forEach(it -> structure.put(table.field(it), ColumnPart.BATCH));
    }
  }

  List<TableField> fields(ColumnPart part) {
    return structure.keySet().stream().filter(it -> structure.get(it) == part).toList();
  }

  /** The columns that give hour 0. */
  List<TableField> inoculations() {
    return tables.stream()
        .flatMap(it -> it.inoculation().map(it::field).stream())
        .distinct()
        .toList();
  }

  /** The unit of the times, where no header gives it; else "". */
  String timeUnit() {
    List<String> units =
        tables.stream()
            .filter(it -> !isDated(it))
            .map(
                it ->
                    roles.needsUnit(it.field(time(it)))
                        ? roles.unit(it.field(time(it)))
                        : it.time().unit())
            .distinct()
            .toList();
    return units.size() == 1 ? units.get(0) : "";
  }

  /** What to check of the time, or "". */
  String timeRemark() {
    if (tables.isEmpty() || tables.stream().anyMatch(it -> it.time().isBlind())) {
      return "CHECK: no column is named as a time";
    }
    boolean unitless =
        tables.stream()
            .filter(it -> !isDated(it))
            .anyMatch(
                it -> {
                  TableField time = it.field(time(it));
                  return roles.unit(time).isEmpty() && ColumnNames.timeUnit(time.name).isEmpty();
                });
    return !unitless
        ? ""
        : timeUnit().isEmpty()
            ? "CHECK: hours, unless you add a unit"
            : "CHECK: the unit is a guess from the values";
  }

  /** {@code variables} has the name of each column in use. */
  String text(Map<TableField, String> variables) {
    lines.clear();
    choices
        .decimal()
        .ifPresent(
            mark ->
                add(
                    "decimal: " + lower(mark),
                    hints.decimal().isPresent()
                        ? ""
                        : "CHECK: the numbers could also be read with the other mark"));
    choices
        .dates()
        .ifPresent(
            order ->
                add(
                    "dates: " + lower(order),
                    hints.dates().isPresent()
                        ? ""
                        : "CHECK: the dates could also be read in the other order"));
    addBatch();
    addTime();
    List<String> missing =
        variables.keySet().stream().flatMap(it -> it.oddTexts.stream()).distinct().toList();
    if (!missing.isEmpty()) {
      add(
          "missing: " + missing.stream().map(Json::line).toList(),
          "CHECK: these are taken to mean no value");
    }
    var skipped = new LinkedHashMap<>(survey.skipped);
    skipped.putAll(choices.skipped());
    if (!skipped.isEmpty()) {
      add("skip:", "CHECK: these cannot be read as they are. Mend each, and take it off the list.");
      skipped.forEach((name, reason) -> add("  - " + Json.line(name), ProcessText.comment(reason)));
    }
    add("columns:", "");
    variables.forEach(
        (field, name) -> {
          if (field.equals(roles.feeds.get(0))
              && !roles.feeds.stream().allMatch(it -> roles.kind(it).part().isDose())) {
            add(
                "  # CHECK `kind`: held until the next row, sampled from a rate, or cumulative.",
                "");
          }
          add(
              "  " + name + ": " + source(field),
              field.headings.isEmpty()
                  ? "CHECK: name its column"
                  : roles.feeds.contains(field) ? roles.kind(field).remark() : "");
        });
    List<TableField> unused =
        survey.fields.all().stream()
            .filter(it -> it.trend.varies() && !variables.containsKey(it))
            .toList();
    if (!unused.isEmpty()) {
      add("  # Not used. To use one, add a state for it and name it here:", "");
      unused.stream()
          .limit(MOST_LISTED)
          .forEach(field -> add("  #   " + printable(field.title), ""));
      if (unused.size() > MOST_LISTED) {
        add("  #   and " + (unused.size() - MOST_LISTED) + " more", "");
      }
    }
    return lines.stream().map(line -> "  " + line + "\n").collect(joining());
  }

  private boolean isDated(SurveyedTable table) {
    return byDate || table.inoculation().isPresent() || table.time().elapsed().isEmpty();
  }

  private Heading time(SurveyedTable table) {
    return isDated(table) ? table.time().dated().orElseThrow() : table.time().main();
  }

  private void addBatch() {
    var settings = new ArrayList<String>();
    List<TableField> outer =
        tables.stream()
            .filter(it -> it.keys().size() > 1)
            .map(it -> it.field(it.keys().get(0)))
            .limit(1)
            .toList();
    List<TableField> inner =
        fields(ColumnPart.BATCH).stream().filter(it -> !outer.contains(it)).toList();
    if (!inner.isEmpty()) {
      settings.add(
          "column: "
              + names(
                  Stream.concat(
                          inner.stream(),
                          outer.stream()
                              .filter(
                                  it ->
                                      tables.stream()
                                          .anyMatch(
                                              t ->
                                                  t.keys().size() == 1
                                                      && t.field(t.keys().get(0)).equals(it))))
                      .map(it -> it.address.column())
                      .toList()));
    }
    outer.stream()
        .map(it -> it.address.column())
        .findFirst()
        .or(() -> within)
        .ifPresent(it -> settings.add("within: " + yaml(it)));
    choices.naming().ifPresent(it -> settings.add(it.key() + ": " + yaml(it.value())));
    boolean sure =
        settings.size() == 1
            && !inner.isEmpty()
            && inner.stream().allMatch(it -> ColumnNames.isRun(it.name) || roles.isGiven(it));
    if (!settings.isEmpty()) {
      add(
          "batch: {" + String.join(", ", settings) + "}",
          sure ? "" : "CHECK: a guess at what tells your batches apart");
    }
  }

  private void addTime() {
    List<String> columns =
        fields(ColumnPart.TIME).stream().map(it -> yaml(it.address.column())).toList();
    var settings =
        new ArrayList<>(List.of("column: " + (columns.isEmpty() ? List.of("TIME") : columns)));
    if (!fields(ColumnPart.DATE).isEmpty()) {
      settings.add(
          "date: "
              + names(fields(ColumnPart.DATE).stream().map(it -> it.address.column()).toList()));
    }
    if (!inoculations().isEmpty()) {
      settings.add(
          "inoculation: " + names(inoculations().stream().map(it -> it.address.column()).toList()));
    }
    if (!timeUnit().isEmpty()) {
      settings.add("unit: " + yaml(timeUnit()));
    }
    if (choices.starts().isEmpty()) {
      add("time: {" + String.join(", ", settings) + "}", timeRemark());
      return;
    }
    add("time:", timeRemark());
    settings.forEach(it -> add("  " + it, ""));
    add("  start:", "");
    choices
        .starts()
        .forEach(
            (batch, date) ->
                add(
                    "    " + yaml(batch) + ": " + date,
                    hints.starts().containsValue(date)
                        ? ""
                        : "CHECK: hour 0 of the elapsed times, taken to be the earliest date"));
  }

  private String source(TableField field) {
    var settings = new ArrayList<>(List.of("column: " + names(field.columns)));
    List<String> sheets =
        !field.address.sheet().isEmpty()
            ? List.of(field.address.sheet())
            : tables.stream()
                .filter(it -> survey.omitsSheets && it.fields().contains(field))
                .map(SurveyedTable::name)
                .distinct()
                .toList();
    if (!sheets.isEmpty()) {
      settings.add("sheet: " + names(sheets));
    }
    field
        .address
        .where()
        .forEach(
            (column, text) -> settings.add("where: {" + yaml(column) + ": " + yaml(text) + "}"));
    ColumnPart part = roles.feeds.contains(field) ? roles.kind(field).part() : ColumnPart.STATE;
    boolean isBottle =
        part == ColumnPart.TOTAL
            && ((field.trend.drains() && !field.trend.accumulates())
                || FeedGuess.isBottle(field, roles.unit(field)));
    if (!roles.unit(field).isEmpty() && (isBottle || roles.needsUnit(field))) {
      settings.add("unit: " + yaml(roles.unit(field)));
    }
    if (isBottle) {
      settings.add("scale: -1");
    }
    if (part == ColumnPart.RATE) {
      settings.add("kind: held");
    } else if (part == ColumnPart.TOTAL
        || part == ColumnPart.DOSE_TOTAL
        || (roles.sample.equals(Optional.of(field))
            && ColumnNames.isTotal(field.name)
            && field.trend.accumulates())) {
      settings.add("kind: cumulative");
    }
    return settings.size() == 1 ? names(field.columns) : "{" + String.join(", ", settings) + "}";
  }

  private void add(String line, String remark) {
    lines.add(remark.isEmpty() ? line : line + "  # " + remark);
  }

  private static String names(Collection<String> names) {
    List<String> quoted = names.stream().map(ProcessText::yaml).toList();
    return quoted.size() == 1 ? quoted.get(0) : quoted.toString();
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
