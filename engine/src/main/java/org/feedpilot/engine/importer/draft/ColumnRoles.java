package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.document.Documents.quote;
import static org.feedpilot.engine.importer.draft.Vocabulary.AUXILIARY;
import static org.feedpilot.engine.importer.draft.Vocabulary.BIOMASS;
import static org.feedpilot.engine.importer.draft.Vocabulary.BY_PRODUCT;
import static org.feedpilot.engine.importer.draft.Vocabulary.COUNTER;
import static org.feedpilot.engine.importer.draft.Vocabulary.DERIVED;
import static org.feedpilot.engine.importer.draft.Vocabulary.ENVIRONMENT;
import static org.feedpilot.engine.importer.draft.Vocabulary.FEED;
import static org.feedpilot.engine.importer.draft.Vocabulary.NITROGEN;
import static org.feedpilot.engine.importer.draft.Vocabulary.PRODUCT;
import static org.feedpilot.engine.importer.draft.Vocabulary.RESPIRATION;
import static org.feedpilot.engine.importer.draft.Vocabulary.SAMPLE;
import static org.feedpilot.engine.importer.draft.Vocabulary.SCHEDULE;
import static org.feedpilot.engine.importer.draft.Vocabulary.SUBSTRATE;
import static org.feedpilot.engine.importer.draft.Vocabulary.UTILITY;
import static org.feedpilot.engine.importer.draft.Vocabulary.VOLUME;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.layout.Unit;

/**
 * The part of each measured column: as the user gave it, or else as its name and values suggest.
 */
final class ColumnRoles {
  /** Of more columns of numbers than this, only those with a familiar name become states. */
  private static final int FEW = 12;

  /** With no familiar name at all, so many are taken. */
  private static final int FALLBACK_STATES = 4;

  /** Cells at least double, where nothing but their values shows which state they are. */
  private static final double GROWTH = 2;

  private final TableSurvey survey;
  private final DraftHints hints;
  private final Map<TableField, ColumnPart> given = new LinkedHashMap<>();
  private final Map<TableField, String> units = new HashMap<>();
  private final Map<TableField, String> dropped;
  private final Map<TableField, FeedGuess> kinds = new HashMap<>();
  private final List<TableField> measured;

  /** Each has a placeholder if no column fits. */
  final List<TableField> feeds;

  final List<TableField> states;
  final List<TableField> measurements;
  final TableField product;
  final Optional<TableField> volume;
  final Optional<TableField> cells;
  final Optional<TableField> sample;

  /** {@code dropped} has the columns that could not be read, each with its reason. */
  ColumnRoles(TableSurvey survey, DraftHints hints, Map<TableField, String> dropped) {
    this.survey = survey;
    this.hints = hints;
    this.dropped = dropped;
    hints.parts().forEach((column, part) -> given.put(survey.fields.named(column), part));
    hints.units().forEach((column, unit) -> units.put(survey.fields.named(column), unit));
    measured = survey.tables.stream().flatMap(it -> it.fields().stream()).distinct().toList();
    sample =
        givenAs(it -> it == ColumnPart.SAMPLE)
            .findFirst()
            .or(() -> free().filter(this::isSample).findFirst());
    feeds = orPlaceholder(chosenFeeds(), "FEED");
    for (TableField feed : feeds) {
      ColumnPart part = given.getOrDefault(feed, ColumnPart.FEED);
      kinds.put(
          feed, part == ColumnPart.FEED ? FeedGuess.of(feed, unit(feed)) : new FeedGuess(part, ""));
    }
    Optional<TableField> wanted = hints.product().map(survey.fields::named);
    Optional<TableField> working = hints.cells().map(survey.fields::named);
    Stream<TableField> guessed =
        hints.complete().contains(ColumnPart.STATE) ? Stream.empty() : guessedStates().stream();
    List<TableField> chosen =
        Stream.of(guessed, givenAs(ColumnPart::isState), wanted.stream(), working.stream())
            .flatMap(it -> it)
            .distinct()
            .toList();
    states =
        orPlaceholder(
            hints.complete().contains(ColumnPart.STATE)
                ? chosen
                : chosen.stream().sorted(Comparator.comparingInt(measured::indexOf)).toList(),
            "STATE");
    states.stream()
        .filter(feeds::contains)
        .findFirst()
        .ifPresent(
            both -> {
              throw new InputException(
                  quote(both.title) + " is named as a state and as a feed. Choose.");
            });
    List<TableField> spare =
        free()
            .filter(
                it ->
                    !hints.complete().contains(ColumnPart.STATE)
                        && !states.contains(it)
                        && !feeds.contains(it))
            .toList();
    measurements =
        Stream.concat(givenAs(it -> it == ColumnPart.MEASUREMENT), MeasurementGuess.best(spare))
            .filter(it -> !states.contains(it))
            .distinct()
            .toList();
    volume = givenAs(it -> it == ColumnPart.VOLUME).findFirst().or(this::guessedVolume);
    cells = working.or(this::guessedCells);
    product = wanted.orElseGet(() -> new ProductGuess(this::unit).among(states));
  }

  /** The column's unit, or "". */
  String unit(TableField field) {
    return units.getOrDefault(field, field.address.unit());
  }

  /** Whether the header does not give that unit, so that the process file must. */
  boolean needsUnit(TableField field) {
    return field.address.isUnitImplied() || !unit(field).equals(field.address.unit());
  }

  FeedGuess kind(TableField feed) {
    return Objects.requireNonNull(kinds.get(feed));
  }

  boolean hasDose() {
    return feeds.stream().anyMatch(it -> kind(it).part().isDose());
  }

  boolean isGiven(TableField field) {
    return given.containsKey(field) || units.containsKey(field);
  }

  /** The columns that may give a feed's strength in each batch. */
  Stream<TableField> strengths() {
    return Stream.of(
            givenAs(it -> it == ColumnPart.CONTENT),
            free().filter(this::isStrength),
            survey.listed.stream().filter(it -> !given.containsKey(it)))
        .flatMap(it -> it)
        .distinct();
  }

  /** The states that could be fed or made. */
  Stream<TableField> concentrations() {
    return states.stream()
        .filter(it -> !it.is(VOLUME) && !volume.equals(Optional.of(it)) && !it.trend.isSigned());
  }

  /** Why a column has no part. */
  String whyUnused(TableField field) {
    if (given.get(field) == ColumnPart.UNUSED) {
      return "as you said";
    }
    if (ColumnNames.isTime(field.name) && field.trend.isEmpty()) {
      return "it is another time";
    }
    return flaw(field)
        .or(() -> notAState(field))
        .orElse(
            hints.complete().contains(ColumnPart.STATE)
                ? "it is not among the states that were named"
                : "a few telling states learn faster than many");
  }

  static boolean namesVolume(String name) {
    return VOLUME.has(name) && Stream.of(UTILITY, SAMPLE, FEED).noneMatch(it -> it.has(name));
  }

  static boolean namesStrength(String name, String unit) {
    return FEED.has(name)
        && (FeedGuess.isConcentration(unit)
            || ColumnNames.words(name).matches(".*\\b(conc\\w*|strength|in (feed|bolus))\\b.*"));
  }

  private Stream<TableField> givenAs(Predicate<ColumnPart> test) {
    return given.keySet().stream().filter(it -> test.test(given.get(it)));
  }

  /** The sound columns of numbers that the user has given no part. */
  private Stream<TableField> free() {
    return measured.stream().filter(it -> !given.containsKey(it) && flaw(it).isEmpty());
  }

  private Optional<String> flaw(TableField field) {
    if (field.oddTexts.size() > TableField.MOST_ODD_TEXTS) {
      return Optional.of("it has too much text among its numbers");
    }
    String flaw = dropped.getOrDefault(field, field.flaw);
    return Optional.of(flaw.isEmpty() && field.trend.isEmpty() ? "it holds no measurements" : flaw)
        .filter(it -> !it.isEmpty());
  }

  private Optional<String> notAState(TableField field) {
    boolean bare = unit(field).isEmpty() && !Vocabulary.isFamiliar(field.name);
    boolean isVolume = namesVolume(field.name) && field.trend.highest() > 0 && hasDose();
    if (!field.trend.variesWithinBatches() && !isVolume) {
      return Optional.of(
          field.trend.varies() ? "it is constant within each batch" : "it is constant");
    }
    if (Unit.converts(unit(field), "h") || ColumnNames.isTime(field.name)) {
      return Optional.of("it is another time");
    }
    if (bare
        && (field.is(COUNTER)
            || field.trend.counts()
            || field.trend.isBinary()
            || ColumnNames.mayBeBatch(field.name))) {
      return Optional.of("it is a counter, a flag or a label");
    }
    if (field.is(FEED) || isSample(field)) {
      return Optional.of("it is something else that was added or drawn");
    }
    return Optional.of("it is a setpoint, a spread or a raw value")
        .filter(it -> field.is(AUXILIARY));
  }

  private boolean isSample(TableField field) {
    return field.is(SAMPLE)
        && !ColumnNames.words(field.name).matches(".*\\b(before|after|pre|post)\\b.*")
        && (Unit.converts(unit(field), "L")
            || (unit(field).isEmpty()
                && (field.is(VOLUME) || (field.title.equals("sample") && !field.trend.counts()))));
  }

  private boolean isStrength(TableField field) {
    return namesStrength(field.name, unit(field));
  }

  private List<TableField> chosenFeeds() {
    List<TableField> named = givenAs(ColumnPart::isFeed).toList();
    if (hints.complete().contains(ColumnPart.FEED)) {
      return named;
    }
    List<TableField> possible =
        free()
            .filter(
                it ->
                    !it.is(UTILITY)
                        && !isStrength(it)
                        && !isSample(it)
                        && !Unit.converts(unit(it), "h")
                        && !ColumnNames.isTime(it.name)
                        && !it.is(COUNTER)
                        && !it.is(SCHEDULE))
            .toList();
    return new FeedChoice(this::unit)
        .among(possible, named).stream()
            .sorted(Comparator.comparingInt(measured::indexOf))
            .toList();
  }

  private List<TableField> guessedStates() {
    List<TableField> possible =
        free().filter(it -> !feeds.contains(it) && notAState(it).isEmpty()).toList();
    Set<TableField> states = new LinkedHashSet<>();
    // A sheet or section with no feed and no familiar name lists events, settings or the like.
    Stream<SurveyedTable> tables =
        survey.tables.stream()
            .filter(
                table ->
                    table.source().sheet().isEmpty()
                        || table.fields().stream()
                            .anyMatch(it -> feeds.contains(it) || Vocabulary.isFamiliar(it.name)));
    for (Set<TableField> shape : tables.map(SurveyedTable::fields).distinct().toList()) {
      List<TableField> own =
          possible.stream()
              .filter(it -> shape.contains(it) && !MeasurementGuess.isSignal(it))
              .toList();
      states.addAll(shape.size() < FEW ? own : familiar(own));
    }
    List<TableField> few =
        states.size() > FEW ? familiar(List.copyOf(states)) : List.copyOf(states);
    if (few.stream().allMatch(it -> it.is(VOLUME))) {
      Stream<TableField> telling =
          possible.stream()
              .filter(it -> (!few.contains(it) && !it.is(UTILITY)) || it.is(RESPIRATION))
              .sorted(
                  Comparator.comparing((TableField it) -> !it.is(RESPIRATION))
                      .thenComparing(it -> !it.trend.rises()));
      return Stream.concat(few.stream(), telling.limit(FALLBACK_STATES)).toList();
    }
    return few;
  }

  /**
   * The best column of each familiar kind. A culture may have two by-products or nitrogen sources.
   */
  private List<TableField> familiar(List<TableField> fields) {
    List<TableField> ranked =
        fields.stream()
            .filter(it -> !it.is(DERIVED))
            .sorted(
                Comparator.comparing((TableField it) -> -it.tables)
                    .thenComparing(it -> unit(it).isEmpty()))
            .toList();
    return Vocabulary.STATES.stream()
        .flatMap(
            kind ->
                ranked.stream()
                    .filter(it -> kind == VOLUME ? namesVolume(it.name) : it.is(kind))
                    .limit(kind == NITROGEN || kind == BY_PRODUCT ? 2 : 1))
        .distinct()
        .toList();
  }

  /** The one state that is the culture's volume, by its name and its unit. */
  private Optional<TableField> guessedVolume() {
    List<TableField> volumes = states.stream().filter(it -> namesVolume(it.name)).toList();
    return volumes.stream()
        .findFirst()
        .filter(it -> volumes.size() == 1 && it.trend.first() > 0 && !it.trend.isSigned())
        .filter(it -> Unit.converts(unit(it), "L") || (unit(it).isEmpty() && hasDose()));
  }

  /** One with the name of cells, else the one that grows most from a start above 0. */
  private Optional<TableField> guessedCells() {
    List<TableField> positive = concentrations().filter(it -> it.trend.first() > 0).toList();
    return positive.stream()
        .filter(it -> it.is(BIOMASS))
        .findFirst()
        .or(
            () ->
                positive.stream()
                    .filter(
                        it ->
                            Stream.of(SUBSTRATE, PRODUCT, ENVIRONMENT).noneMatch(it::is)
                                && it.trend.last() > GROWTH * it.trend.first())
                    .max(Comparator.comparingDouble(it -> it.trend.last() / it.trend.first())));
  }

  private static List<TableField> orPlaceholder(List<TableField> fields, String word) {
    return fields.isEmpty() ? List.of(TableField.placeholder(word)) : fields;
  }
}
