package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.importer.draft.ColumnRoles.BIOMASS;
import static org.feedpilot.engine.importer.draft.ColumnRoles.PRODUCT;
import static org.feedpilot.engine.importer.draft.ColumnRoles.SUBSTRATE;
import static org.feedpilot.engine.importer.draft.ColumnRoles.VOLUME;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.draft.TableSurvey.TableField;
import org.feedpilot.engine.layout.Unit;

/**
 * Drafts the {@code balance}. What a feed holds is never guessed: unless the headers give it, the
 * section is a comment, and its placeholders do not read as numbers.
 *
 * @param names what the draft calls each column
 */
record BalanceDraft(ColumnRoles roles, Map<TableField, String> names, SuggestedValues values) {
  /** As in "Feed, 500 g/L glucose". A number with a comma in it could be read in two ways. */
  private static final Pattern CONTENT =
      Pattern.compile("(?<![\\w.]|\\d[, ])(\\d++(?:\\.\\d{1,2}+)?+) ?(\\p{L}+/\\p{L}+|m?M\\b)");

  /** Cells at least double, where nothing but their values shows which state they are. */
  private static final double GROWTH = 2;

  private static final String CONDITIONS =
      """
        # conditions:  # what you change at known times; each value holds until the next
        #   induced: {times: [0, 10], values: [0, 1]}
      """;

  /** A balance takes effect only beside a vessel, since contents are concentrations. */
  String text(boolean hasVessel) {
    Optional<TableField> cells = cells();
    var lines = new ArrayList<>(List.of("balance:"));
    lines.add(
        "  cells: "
            + cells.map(names::get).orElse("CELLS")
            + "  # the state that does the work; it must start above 0");
    lines.add("  feeds:  # what each feed holds, in each state's unit");
    roles.feeds.forEach(feed -> lines.add("    " + names.get(feed) + ": " + contents(feed)));
    String section = String.join("\n", lines) + "\n" + CONDITIONS;
    String purpose =
        "# With a balance, training learns the culture's own rates, and needs no equations.\n";
    boolean stated = roles.feeds.stream().allMatch(feed -> content(feed).isPresent());
    if (stated && cells.isPresent() && hasVessel) {
      return purpose
          + "# CHECK the cells, and that each feed holds what its header says and nothing else.\n"
          + section;
    }
    return purpose
        + "# CHECK: correct the names below, replace each word in capitals, and remove the first # of each line.\n"
        + (hasVessel
            ? ""
            : "# Give the vessel above too: without one, a state rises by content times rate.\n")
        + section.lines().map(line -> "# " + line + "\n").collect(joining());
  }

  /** One with the name of cells, else the one that grows most from a start above 0. */
  private Optional<TableField> cells() {
    List<TableField> positive =
        concentrations().filter(state -> values.start(index(state)) > 0).toList();
    Optional<TableField> fastest =
        positive.stream()
            .filter(it -> !it.is(SUBSTRATE) && !it.is(PRODUCT) && growth(it) > GROWTH)
            .max(Comparator.comparingDouble(this::growth));
    return positive.stream().filter(it -> it.is(BIOMASS)).findFirst().or(() -> fastest);
  }

  private double growth(TableField state) {
    return values.last(index(state)) / values.start(index(state));
  }

  private String contents(TableField feed) {
    Optional<TableField> state = substrate(feed);
    return "{%s: %s}%s"
        .formatted(
            state.map(names::get).orElse("SUBSTRATE"),
            content(feed).map(content -> Numbers.text(content, 6)).orElse("CONTENT"),
            state
                .filter(it -> Unit.of(it.unit).isKnown() && !it.unit.isEmpty())
                .map(it -> "  # " + Documents.printable(it.unit))
                .orElse(""));
  }

  /** The state that the feed's header names, else the first with a substrate's name. */
  private Optional<TableField> substrate(TableField feed) {
    return named(feed).or(() -> concentrations().filter(it -> it.is(SUBSTRATE)).findFirst());
  }

  private Optional<TableField> named(TableField feed) {
    List<String> words = words(feed.title);
    List<TableField> named =
        concentrations()
            .filter(state -> state.name.length() > 2 && words.containsAll(words(state.name)))
            .toList();
    return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
  }

  /** In the state's unit, if the header names one state and gives one concentration. */
  private Optional<Double> content(TableField feed) {
    Matcher stated = CONTENT.matcher(feed.title);
    if (!stated.find()) {
      return Optional.empty();
    }
    double value = Double.parseDouble(stated.group(1));
    String unit = stated.group(2);
    return named(feed)
        .filter(state -> !stated.find() && value > 0)
        .flatMap(state -> Unit.convert(value, unit, state.unit));
  }

  private static List<String> words(String text) {
    return List.of(text.toLowerCase(Locale.ROOT).split("\\P{L}+", 0));
  }

  private Stream<TableField> concentrations() {
    return roles.states.stream()
        .filter(state -> !state.is(VOLUME) && !values.isSigned(index(state)));
  }

  private int index(TableField state) {
    return roles.states.indexOf(state);
  }
}
