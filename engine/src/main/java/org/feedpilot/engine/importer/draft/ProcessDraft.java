package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.printable;
import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.DataFiles;
import org.feedpilot.engine.importer.ImportedBatch.BatchStart;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.process.ProcessFile;

/**
 * Drafts a process file that reads the tables it was drafted from: survey them, give each column a
 * part, read them on trial until nothing more can be mended, and take the numbers from that
 * reading.
 */
public final class ProcessDraft {
  /** Each round of mending reads the files again. */
  private static final int MOST_ROUNDS = 6;

  /** So many sheets are tried as the only one. */
  private static final int MOST_SHEETS = 3;

  private final String name;
  private final List<Path> paths;
  private final DraftHints hints;
  private final TableSurvey survey;
  private final TrialReading trial;

  private ProcessDraft(
      String name, List<Path> paths, DraftHints hints, Map<String, String> skipped) {
    this.name = name;
    this.paths = paths;
    this.hints = hints;
    survey = new TableSurvey(paths, hints, skipped);
    TrialReading best = read(DataChoices.of(hints));
    for (int round = 0; round < MOST_ROUNDS && !best.reasons().isEmpty(); round++) {
      Optional<TrialReading> mended = mended(best);
      if (mended.isEmpty()) {
        break;
      }
      best = mended.get();
    }
    trial = best;
  }

  /**
   * There is always a draft, unless the files hold no table or a hint names what they lack. What
   * cannot be read is left out, and what is unsure is marked CHECK.
   */
  public static Draft of(String name, List<Path> paths, DraftHints hints) {
    var draft = new ProcessDraft(name, paths, hints, Map.of());
    return draft.withOneSheet().orElse(draft).withoutOddFiles().finish();
  }

  private TrialReading read(DataChoices choices) {
    return TrialReading.of(new ProcessText(name, survey, hints, choices), choices, paths);
  }

  /** The first of these that helps: settling the dialect, joining the files, dropping a column. */
  private Optional<TrialReading> mended(TrialReading last) {
    DataChoices choices = last.choices();
    DataChoices settled =
        choices.withDialect(
            commonest(survey.tables.stream().map(SurveyedTable::decimal))
                .filter(it -> last.blames("data.decimal")),
            commonest(
                    survey.tables.stream()
                        .map(SurveyedTable::dates)
                        .<DateOrder>flatMap(Optional::stream))
                .filter(it -> last.blames("data.dates")));
    if (!settled.equals(choices)) {
      return Optional.of(read(settled));
    }
    ColumnRoles roles = last.draft().roles;
    List<SurveyedTable> used =
        survey.tables.stream()
            .filter(it -> it.fields().stream().anyMatch(last.draft().names::containsKey))
            .toList();
    Optional<TrialReading> joined =
        NamingGuess.of(used, roles.feeds)
            .filter(it -> choices.naming().isEmpty())
            .map(it -> read(choices.withNaming(it)))
            .filter(it -> it.isBetterThan(last));
    if (joined.isPresent()) {
      return joined;
    }
    for (TableField field : last.draft().names.keySet()) {
      // A file is left out sooner than the product or the cells, unless that leaves nothing.
      boolean essential = field.equals(roles.product) || roles.cells.equals(Optional.of(field));
      boolean mayGo =
          !roles.feeds.contains(field)
              && !roles.isGiven(field)
              && roles.states.size() > 1
              && (!essential || last.read().isEmpty() || last.lacks(field));
      Optional<String> reason =
          last.reasons().stream()
              .filter(field::isBlamedIn)
              .findFirst()
              .or(() -> Optional.of("its table joins no batch").filter(it -> last.lacks(field)));
      if (mayGo && reason.isPresent() && !choices.dropped().containsKey(field)) {
        return Optional.of(read(choices.without(field, "CHECK: " + reason.get())));
      }
    }
    return Optional.empty();
  }

  /** Where a workbook has the same batches twice, such as raw and cleaned, one sheet may do. */
  private Optional<ProcessDraft> withOneSheet() {
    if (!trial.read().isEmpty()
        || !hints.sheets().isEmpty()
        || trial.reasons().stream().noneMatch(it -> it.contains("two different values"))) {
      return Optional.empty();
    }
    return survey.tables.stream()
        .filter(it -> it.fields().containsAll(trial.draft().roles.feeds))
        .sorted(Comparator.comparingInt(it -> -it.fields().size()))
        .map(SurveyedTable::name)
        .distinct()
        .limit(MOST_SHEETS)
        .map(sheet -> new ProcessDraft(name, paths, hints.withSheet(sheet), Map.of()))
        .filter(it -> !it.trial.read().isEmpty())
        .findFirst();
  }

  /** Without a file that failed, the others may have other columns in use. */
  private ProcessDraft withoutOddFiles() {
    Set<String> files =
        Set.copyOf(DataFiles.shortNames(DataFiles.under(paths, other -> {})).values());
    var odd = new LinkedHashMap<>(trial.failures());
    odd.keySet()
        .removeIf(
            entry ->
                !files.contains(entry)
                    && files.stream().noneMatch(file -> entry.startsWith(file + "/")));
    if (odd.isEmpty()) {
      return this;
    }
    odd.putAll(survey.skipped);
    try {
      var rest = new ProcessDraft(name, paths, hints, odd);
      return rest.trial.read().isEmpty() ? this : rest;
    } catch (InputException nothingLeft) {
      return this;
    }
  }

  private Draft finish() {
    ProcessText draft = trial.draft();
    Optional<String> problem =
        missingPart(draft)
            .or(() -> trial.reasons().stream().findFirst().filter(it -> trial.read().isEmpty()));
    if (problem.isPresent()) {
      return new DraftReport(survey, draft, trial)
          .of(draft.text(SuggestedValues.NONE), List.of(), problem);
    }
    DataChoices choices = trial.choices().withBatches(trial.failures(), starts());
    TrialReading last = hints.starts().isEmpty() ? trial : read(choices);
    draft = new ProcessText(name, survey, hints, choices);
    List<String> notes = new ArrayList<>();
    String text = draft.text(SuggestedValues.NONE);
    try {
      if (last.read().isEmpty()) {
        throw new InputException(last.reasons().get(0));
      }
      text = draft.text(SuggestedValues.of(last.batches()));
      BatchFiles.read(ProcessFile.parse(text, "the draft"), paths, notes::add);
    } catch (InputException unreadable) {
      problem = Optional.ofNullable(unreadable.getMessage());
    }
    return new DraftReport(survey, draft, trial).of(text, notes, problem);
  }

  private Optional<String> missingPart(ProcessText draft) {
    String columns =
        printable(
            survey.fields.all().stream().map(it -> it.title).distinct().collect(joining(", ")));
    BinaryOperator<String> notFound =
        (what, flag) ->
            "No column looks like %s. Name it with %s. The columns are %s."
                .formatted(what, flag, columns);
    if (survey.tables.isEmpty()) {
      return Optional.of(notFound.apply("the time", "--time"));
    }
    if (draft.roles.feeds.get(0).headings.isEmpty()) {
      return Optional.of(notFound.apply("the feed", "--feed"));
    }
    return Optional.of(notFound.apply("a state of the culture", "--state"))
        .filter(it -> draft.roles.states.get(0).headings.isEmpty());
  }

  /** Hour 0 of each batch for which the user gave one, or whose tables need one to be joined. */
  private Map<String, String> starts() {
    var dated = new LinkedHashMap<String, BatchStart>();
    trial.read().forEach(batch -> batch.start().ifPresent(start -> dated.put(batch.id(), start)));
    var starts = new LinkedHashMap<String, String>();
    dated.forEach(
        (batch, start) -> {
          if (start.joinsElapsed()) {
            starts.put(batch, start.date().toString().replace('T', ' ') + start.offset());
          }
        });
    hints
        .starts()
        .forEach(
            (batch, date) -> {
              LocalDateTime moment =
                  Timestamp.read(date, DateOrder.DAY_FIRST)
                      .filter(it -> !Timestamp.dependsOnOrder(date))
                      .orElseThrow(
                          () ->
                              new InputException(
                                  quote(date)
                                      + " is not a date for hour 0. Write it as in 2026-02-01 10:06."))
                      .local();
              String named =
                  dated.keySet().stream()
                      .filter(it -> batch.isEmpty() || it.equals(batch))
                      .min(
                          Comparator.comparing(
                              it ->
                                  Duration.between(
                                          moment, Objects.requireNonNull(dated.get(it)).date())
                                      .abs()))
                      .orElseThrow(
                          () ->
                              new InputException(
                                  dated.isEmpty()
                                      ? "The times are not dates, so hour 0 cannot be set. Leave it out, or name a column of dates as the time."
                                      : "No batch with dates is called "
                                          + quote(batch)
                                          + ". "
                                          + Spelling.hint(batch, dated.keySet())));
              starts.put(named, date);
            });
    return starts;
  }

  private static <T extends Comparable<T>> Optional<T> commonest(Stream<T> values) {
    return values
        .collect(Collectors.groupingBy(it -> it, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }
}
