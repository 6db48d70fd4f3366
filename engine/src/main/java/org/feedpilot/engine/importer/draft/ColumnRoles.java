package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.document.Documents.printable;
import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.importer.draft.TableSurvey.TableField;
import org.feedpilot.engine.layout.Unit;

/** The role of each column: as the user gave it, or else as its name suggests. */
final class ColumnRoles {
  /**
   * From a table with more columns of numbers than this, only those with a familiar name are taken.
   */
  private static final int FEW = 12;

  private static final String TIME =
      "t|age|eft|h|hours?|ts|dat(e|um)|(.*[^a-z])?(date)?(time|zeit)(stamp)?([^a-z].*)?|.*dattime";
  private static final String BATCH = "(batch|run|lot|experiment)[ _-]?(id|name|no\\.?|number)?";
  private static final String FEED =
      ".*(feed|\\bfed|subst?_|pump|inflow|zufuhr).*|f|f_?(s|in)|u\\d?";
  static final String PRODUCT = ".*(titer|titre|product|citr|protein|antibody|igg).*";
  static final String BIOMASS = ".*(biomass|dcw|cdw|vcd|cells).*|c?x|od ?\\d*";
  static final String SUBSTRATE =
      ".*(glucose|sugar|substrate|residual|glycerol|methanol).*|oil|c?s";
  static final String VOLUME = ".*volume.*|vol\\.?|v";
  private static final String ADDED = ".*(base|acid|foam|sampl|feed|fed|add|harvest|gas|air).*";
  private static final String DERIVED = ".*(total|yield|specific|productivity|ratio|rate).*";
  private static final String NITROGEN = ".*(nitrogen|ammoni|glutamine).*";
  private static final String BY_PRODUCT = ".*(ethanol|acetate|lactate).*";
  private static final List<String> KNOWN_ROLES =
      List.of(PRODUCT, BIOMASS, SUBSTRATE, NITROGEN, BY_PRODUCT, VOLUME);

  private final TableSurvey survey;
  final List<TableField> times;
  final Optional<TableField> date;
  final Optional<TableField> batch;
  final List<TableField> feeds;
  final List<TableField> states;
  final TableField product;

  ColumnRoles(TableSurvey survey, ColumnHints hints) {
    this.survey = survey;
    times = hints.time().isEmpty() ? guessedTimes() : named(hints.time());
    date =
        survey.fields().stream()
            .filter(field -> field.isDated() && times.stream().anyMatch(TableField::isDuration))
            .filter(field -> !times.contains(field))
            .findFirst();
    batch = survey.fields().stream().filter(field -> field.is(BATCH)).findFirst();
    feeds = hints.feeds().isEmpty() ? guessedFeeds() : named(hints.feeds());
    Optional<TableField> wanted = hints.product().map(this::named);
    List<TableField> chosen = hints.states().isEmpty() ? guessedStates() : named(hints.states());
    states = Stream.concat(chosen.stream(), wanted.stream()).distinct().toList();
    if (states.isEmpty()) {
      throw notFound("a state of the culture", "--state");
    }
    product =
        wanted
            .or(() -> first(states, PRODUCT))
            .or(() -> first(states, BIOMASS))
            .orElse(states.get(0));
  }

  /** Columns of varying numbers that have no role. */
  List<TableField> unused() {
    return measurements(survey.fields()).filter(field -> !states.contains(field)).toList();
  }

  /** The one state that is the culture's volume, by its name and its unit. */
  Optional<TableField> volume() {
    List<TableField> volumes = states.stream().filter(f -> f.is(VOLUME) && !f.is(ADDED)).toList();
    return volumes.size() == 1 && Unit.converts(volumes.get(0).unit, "L")
        ? Optional.of(volumes.get(0))
        : Optional.empty();
  }

  /** Tables of several kinds join most safely by their dates: elapsed times may count apart. */
  private List<TableField> guessedTimes() {
    List<List<TableField>> shapes = survey.shapes();
    boolean byDate =
        shapes.size() > 1
            && shapes.stream().allMatch(s -> s.stream().anyMatch(TableField::isDated));
    Set<TableField> times = new LinkedHashSet<>();
    for (List<TableField> shape : shapes) {
      shape.stream()
          .filter(f -> f.isDated() || f.isDuration() || (f.isNumeric() && isTime(f)))
          .min(Comparator.comparing(f -> f.isDated() != byDate))
          .ifPresent(times::add);
    }
    if (times.isEmpty()) {
      throw notFound("the time", "--time");
    }
    return List.copyOf(times);
  }

  /** The best candidate, and its siblings if there are several feeds such as feed1 and feed2. */
  private List<TableField> guessedFeeds() {
    List<TableField> candidates =
        survey.fields().stream().filter(f -> f.isNumeric() && f.is(FEED)).toList();
    TableField best =
        candidates.stream()
            .min(
                Comparator.comparing((TableField f) -> !f.varies())
                    .thenComparing(f -> -f.tables())
                    .thenComparing(f -> !isFlow(Unit.of(f.unit)))
                    .thenComparing(f -> !isAmount(f))
                    .thenComparing(f -> !f.is(".*feed.*")))
            .orElseThrow(() -> notFound("the feed", "--feed"));
    String sibling = "feed ?_?\\w|\\w+[ _]feed|u\\d";
    return candidates.stream()
        .filter(f -> f == best || (f.varies() && f.is(sibling) && best.is(sibling)))
        .toList();
  }

  private List<TableField> guessedStates() {
    var states = new ArrayList<TableField>();
    for (List<TableField> shape : survey.shapes()) {
      List<TableField> all = measurements(shape).filter(field -> !field.is(FEED)).toList();
      List<TableField> measured =
          all.stream()
              .filter(field -> !field.is(DERIVED) || field.is(".*(citrate|substrate).*"))
              .sorted(
                  Comparator.comparing((TableField f) -> -f.tables())
                      .thenComparing(f -> f.unit.isEmpty()))
              .toList();
      states.addAll(
          shape.stream().filter(TableField::isNumeric).count() <= FEW
              ? all
              : KNOWN_ROLES.stream().flatMap(role -> first(measured, role).stream()).toList());
    }
    return states.stream().distinct().toList();
  }

  private Stream<TableField> measurements(List<TableField> fields) {
    return fields.stream()
        .filter(f -> f.isNumeric() && f.varies() && !isTime(f) && !f.is(BATCH))
        .filter(f -> !feeds.contains(f) && !times.contains(f));
  }

  /** Whether the column is the amount fed so far, and not a rate. */
  static boolean isAmount(TableField field) {
    return isFlow(Unit.of(field.unit).perHour());
  }

  /** The unit of a feed's action. */
  static String rateUnit(TableField feed) {
    return isAmount(feed) ? feed.unit + "/h" : feed.unit;
  }

  private static boolean isFlow(Unit unit) {
    return Stream.of("L/h", "g/h", "mol/h").anyMatch(flow -> unit.to(Unit.of(flow)).isPresent());
  }

  /** A capital T is a temperature. */
  private static boolean isTime(TableField field) {
    return Unit.of(field.unit).to(Unit.HOUR).isPresent()
        || (field.is(TIME) && !field.name.equals("T"));
  }

  private static Optional<TableField> first(List<TableField> fields, String pattern) {
    return fields.stream().filter(field -> field.is(pattern)).findFirst();
  }

  private List<TableField> named(List<String> names) {
    return names.stream().map(this::named).distinct().toList();
  }

  private TableField named(String name) {
    return survey.fields().stream()
        .filter(field -> field.title.equalsIgnoreCase(name) || field.name.equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "No column is called " + quote(name) + ". " + Spelling.hint(name, titles())));
  }

  private InputException notFound(String what, String option) {
    return new InputException(
        ("No column looks like " + what + ". Name it with " + option + ". ")
            + ("The columns are " + printable(String.join(", ", titles())) + "."));
  }

  private List<String> titles() {
    return survey.fields().stream().map(field -> field.title).toList();
  }
}
