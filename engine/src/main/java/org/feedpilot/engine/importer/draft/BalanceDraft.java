package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;

/**
 * Drafts the {@code balance}. What a feed holds is never guessed: unless the headers or the user
 * give it, the section is a comment, and its placeholders do not read as numbers. A dose needs a
 * balance, so its contents are then left empty, which training refuses.
 */
final class BalanceDraft {
  /** As in "Feed, 500 g/L glucose". A number with a comma in it could be read in two ways. */
  private static final Pattern CONTENT =
      Pattern.compile("(?<![\\w.]|\\d[, ])(\\d++(?:\\.\\d{1,2}+)?+) ?(\\p{L}+/\\p{L}+|m?M\\b)");

  private static final String CONDITIONS =
      """
        # conditions:  # what you change at known times; each value holds until the next
        #   induced: {times: [0, 10], values: [0, 1]}
      """;

  /** A column with each batch's own content of one state in one feed. */
  record FeedStrength(TableField column, TableField state, TableField feed) {}

  private final ColumnRoles roles;
  private final boolean hasVessel;
  private final List<FeedStrength> strengths = new ArrayList<>();

  /** By feed and then state, in the state's unit. Only feeds whose contents are known are here. */
  final Map<TableField, Map<TableField, Double>> contents = new LinkedHashMap<>();

  BalanceDraft(ColumnRoles roles, boolean hasVessel, DraftHints hints, FieldIndex fields) {
    this.roles = roles;
    this.hasVessel = hasVessel;
    for (TableField feed : roles.feeds) {
      named(feed).ifPresent(state -> content(feed, state).ifPresent(it -> put(feed, state, it)));
    }
    roles.strengths().forEach(this::addStrength);
    hints
        .contents()
        .forEach(
            (column, held) -> {
              TableField feed = among(roles.feeds, fields.named(column), "feed");
              held.forEach(
                  (state, content) ->
                      put(feed, among(roles.states, fields.named(state), "state"), content));
            });
  }

  /** A balance takes effect only beside a vessel, since contents are concentrations. */
  boolean isDrafted() {
    return roles.hasDose()
        || (hasVessel && roles.cells.isPresent() && contents.size() == roles.feeds.size());
  }

  List<FeedStrength> strengths() {
    return isDrafted() ? strengths : List.of();
  }

  /** What the user must still say of a drafted balance, or "". */
  String remark(TableField feed) {
    return isDrafted() && !contents.containsKey(feed)
        ? "CHECK: say what it holds under balance.feeds"
        : "";
  }

  String text(Function<TableField, String> names) {
    Optional<TableField> cells =
        roles.cells.or(
            () ->
                roles
                    .concentrations()
                    .filter(it -> isDrafted() && it.trend.first() > 0)
                    .findFirst());
    var lines = new ArrayList<>(List.of("balance:"));
    lines.add(
        "  cells: "
            + cells.map(names).orElse("CELLS")
            + "  # the state that does the work; it must start above 0");
    lines.add("  feeds:  # what each feed holds, in each state's unit");
    roles.feeds.forEach(
        feed -> lines.add("    " + names.apply(feed) + ": " + contents(feed, names)));
    String section = String.join("\n", lines) + "\n" + CONDITIONS;
    String purpose =
        "# With a balance, training learns the culture's own rates, and needs no equations.\n";
    if (isDrafted()) {
      return purpose
          + "# CHECK the cells, and that each feed holds what is written here and nothing else.\n"
          + section;
    }
    return purpose
        + "# CHECK: correct the names below, replace each word in capitals, and remove the first # of each line.\n"
        + (hasVessel
            ? ""
            : "# Give the vessel above too: without one, a state rises by content times rate.\n")
        + section.lines().map(line -> "# " + line + "\n").collect(joining());
  }

  private String contents(TableField feed, Function<TableField, String> names) {
    Map<TableField, Double> known = contents.getOrDefault(feed, Map.of());
    Optional<TableField> state =
        known.keySet().stream()
            .findFirst()
            .or(() -> named(feed))
            .or(() -> roles.concentrations().filter(it -> it.is(Vocabulary.SUBSTRATE)).findFirst());
    String unit =
        state
            .map(roles::unit)
            .filter(it -> known.size() < 2 && !it.isEmpty() && Unit.of(it).isKnown())
            .map(Documents::printable)
            .orElse("");
    String held =
        known.isEmpty()
            ? "{" + state.map(names).orElse("SUBSTRATE") + ": CONTENT}"
            : known.entrySet().stream()
                .map(it -> names.apply(it.getKey()) + ": " + Numbers.text(it.getValue(), 6))
                .collect(joining(", ", "{", "}"));
    if (known.isEmpty() && isDrafted()) {
      return "{}  # CHECK: this is water. Write " + held + (unit.isEmpty() ? "" : ", in " + unit);
    }
    return unit.isEmpty() ? held : held + "  # " + unit;
  }

  private void put(TableField feed, TableField state, double content) {
    contents.computeIfAbsent(feed, unused -> new LinkedHashMap<>()).put(state, content);
  }

  /** A column counts if it names one state, and one feed where there are several. */
  private void addStrength(TableField column) {
    List<TableField> feeds =
        roles.feeds.stream()
            .filter(
                it -> roles.feeds.size() == 1 || words(column.title).containsAll(words(it.name)))
            .toList();
    named(column)
        .filter(state -> feeds.size() == 1 && column.trend.first() > 0)
        .ifPresent(
            state -> {
              String unit = roles.unit(column).isEmpty() ? roles.unit(state) : roles.unit(column);
              Unit.convert(column.trend.first(), unit, roles.unit(state))
                  .ifPresent(
                      mean -> {
                        put(feeds.get(0), state, Numbers.round(mean, 3));
                        strengths.add(new FeedStrength(column, state, feeds.get(0)));
                      });
            });
  }

  /** The one state that a header names. */
  private Optional<TableField> named(TableField column) {
    List<String> words = words(column.title);
    List<TableField> named =
        roles
            .concentrations()
            .filter(state -> state.name.length() > 2 && words.containsAll(words(state.name)))
            .toList();
    return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
  }

  /** In the state's unit, if the header gives one concentration. */
  private Optional<Double> content(TableField feed, TableField state) {
    List<MatchResult> stated = CONTENT.matcher(feed.title).results().toList();
    return stated.stream()
        .findFirst()
        .filter(it -> stated.size() == 1)
        .flatMap(
            it -> Unit.convert(Double.parseDouble(it.group(1)), it.group(2), roles.unit(state)))
        .filter(content -> content > 0);
  }

  private static TableField among(List<TableField> fields, TableField field, String part) {
    if (!fields.contains(field)) {
      throw new InputException(
          Documents.quote(field.title)
              + " is not a "
              + part
              + ". Make it one, or give no content for it.");
    }
    return field;
  }

  private static List<String> words(String text) {
    return List.of(text.toLowerCase(Locale.ROOT).split("\\P{L}+", 0));
  }
}
