package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.importer.ImportedBatch;
import org.feedpilot.engine.importer.draft.Draft.ColumnUse;
import org.feedpilot.engine.importer.draft.Draft.FileUse;
import org.feedpilot.engine.importer.header.ColumnNames;

/** Says what a draft takes each file and column for. */
record DraftReport(TableSurvey survey, ProcessText draft, TrialReading trial) {
  /** So many of a table's batches are named. */
  private static final int MOST_NAMED = 4;

  Draft of(String text, List<String> repairs, Optional<String> problem) {
    ColumnRoles roles = draft.roles;
    List<String> batches =
        problem.isPresent() ? List.of() : trial.read().stream().map(ImportedBatch::id).toList();
    var notes =
        new ArrayList<>(
            List.of(
                "Time (--time): " + titles(draft.data.fields(ColumnPart.TIME)),
                "Feed (--feed): " + titles(roles.feeds),
                "States (--state): " + titles(roles.states),
                "Product (--product): " + titles(List.of(roles.product))));
    if (problem.isEmpty()) {
      Stream.of(survey.skipped, trial.failures())
          .flatMap(it -> it.values().stream())
          .forEach(reason -> notes.add("Left out, under data.skip: " + reason));
      text.lines()
          .filter(line -> line.matches(" {2}(decimal|dates|missing): .*CHECK.*"))
          .forEach(line -> notes.add("Guessed, under data: " + line.strip()));
      notes.addAll(repairs);
      notes.add(
          batches.size() == 1
              ? "Read 1 batch; training needs more."
              : "Read " + batches.size() + " batches.");
    }
    var contents = new LinkedHashMap<String, Map<String, Double>>();
    draft.balance.contents.forEach(
        (feed, held) ->
            held.forEach(
                (state, content) ->
                    contents
                        .computeIfAbsent(feed.title, unused -> new LinkedHashMap<>())
                        .put(state.title, content)));
    return new Draft(
        text,
        files(),
        columns(),
        roles.product.title,
        roles.cells.map(it -> it.title),
        contents,
        batches,
        notes,
        problem);
  }

  private List<FileUse> files() {
    var held = new HashMap<String, List<String>>();
    trial
        .read()
        .forEach(
            batch ->
                batch
                    .tables()
                    .forEach(
                        place ->
                            held.computeIfAbsent(place, unused -> new ArrayList<>())
                                .add(batch.id())));
    return survey.places.entrySet().stream()
        .map(
            place -> {
              List<String> batches = held.getOrDefault(place.getKey(), List.of());
              if (batches.isEmpty()) {
                boolean failed =
                    trial.read().isEmpty()
                        || trial.reasons().stream().anyMatch(it -> it.contains(place.getKey()));
                return new FileUse(
                    place.getKey(),
                    "not used: "
                        + (!place.getValue().isEmpty()
                            ? place.getValue()
                            : failed ? "it gives no batch as drafted" : "it has no column in use"));
              }
              String names =
                  batches.stream()
                      .limit(MOST_NAMED)
                      .map(Documents::quote)
                      .collect(joining(", ", "", batches.size() > MOST_NAMED ? ", …" : ""));
              return new FileUse(
                  place.getKey(),
                  (batches.size() == 1 ? "batch " : batches.size() + " batches: ") + names);
            })
        .toList();
  }

  /**
   * Of columns with one title, such as a time in tables with no use, the one with a part is shown.
   */
  private List<ColumnUse> columns() {
    var uses = new LinkedHashMap<String, ColumnUse>();
    survey.fields.all().stream()
        .map(this::use)
        .forEach(
            use ->
                uses.merge(
                    use.column(),
                    use,
                    (one, other) -> one.part() == ColumnPart.UNUSED ? other : one));
    return List.copyOf(uses.values());
  }

  private ColumnUse use(TableField field) {
    ColumnRoles roles = draft.roles;
    String name = draft.names.getOrDefault(field, "");
    if (draft.data.inoculations().contains(field)) {
      return new ColumnUse(field.title, ColumnPart.TIME, "", "", "it gives hour 0");
    }
    ColumnPart part = part(field, name);
    String guessed =
        draft.data.timeUnit().isEmpty() ? ColumnNames.timeUnit(field.name) : draft.data.timeUnit();
    String unit =
        part == ColumnPart.TIME && roles.unit(field).isEmpty() ? guessed : roles.unit(field);
    Stream<String> remarks =
        switch (part) {
          case UNUSED ->
              Stream.of(
                  roles.sample.equals(Optional.of(field))
                      ? "a sample counts only in a vessel"
                      : roles.whyUnused(field));
          case TIME -> Stream.of(draft.data.timeRemark());
          case STATE, VOLUME ->
              field.equals(roles.product)
                  ? Stream.of("the product", draft.productRemark())
                  : Stream.empty();
          default ->
              part.isFeed()
                  ? Stream.of(roles.kind(field).remark(), draft.balance.remark(field))
                  : Stream.empty();
        };
    return new ColumnUse(
        field.title, part, name, unit, remarks.filter(it -> !it.isEmpty()).collect(joining("; ")));
  }

  private ColumnPart part(TableField field, String name) {
    ColumnRoles roles = draft.roles;
    if (name.isEmpty()) {
      return draft.data.structure.getOrDefault(field, ColumnPart.UNUSED);
    }
    if (roles.feeds.contains(field)) {
      return roles.kind(field).part();
    }
    if (roles.measurements.contains(field)) {
      return ColumnPart.MEASUREMENT;
    }
    if (roles.states.contains(field)) {
      return roles.volume.equals(Optional.of(field)) ? ColumnPart.VOLUME : ColumnPart.STATE;
    }
    return name.equals("sample") ? ColumnPart.SAMPLE : ColumnPart.CONTENT;
  }

  private static String titles(List<TableField> fields) {
    String titles =
        fields.stream()
            .filter(it -> !it.headings.isEmpty())
            .map(it -> quote(it.title))
            .collect(joining(", "));
    return titles.isEmpty() ? "none" : titles;
  }
}
