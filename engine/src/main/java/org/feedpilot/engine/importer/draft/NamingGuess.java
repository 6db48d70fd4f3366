package org.feedpilot.engine.importer.draft;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.layout.Source;

/**
 * A way to name the batch of a table that names none: {@code data.batch}'s {@code from} or {@code
 * pattern}.
 */
record NamingGuess(String key, String value) {
  /** In order of preference: a label such as run7, then the name's first, last or leading words. */
  private static final List<NamingGuess> CANDIDATES =
      List.of(
          new NamingGuess("from", "folder"),
          new NamingGuess("from", "file"),
          new NamingGuess(
              "pattern", "(?i)(?<![a-z])(?:run|batch|exp|ferm|reactor|br|[brf])[ _-]?\\d+"),
          new NamingGuess("pattern", "^[^_ ]+"),
          new NamingGuess("pattern", "[^_ -]+$"),
          new NamingGuess("pattern", "^(.+)[_ -]"));

  private static final Pattern RUN = Pattern.compile("(?i)(?<![a-z])(?:run|batch|exp|b)[ _-]?\\d+");

  /** The one under which most tables join into batches with a feed, and none with its like. */
  static Optional<NamingGuess> of(List<SurveyedTable> tables, List<TableField> feeds) {
    return CANDIDATES.stream()
        .filter(it -> it.joined(tables, feeds) > 0)
        .max(Comparator.comparingLong(it -> it.joined(tables, feeds)));
  }

  /** "file" or "folder", if batches in different ones have the same name. */
  static Optional<String> within(List<SurveyedTable> tables) {
    Optional<String> within = Optional.empty();
    var latest = new HashMap<List<Object>, SurveyedTable>();
    for (SurveyedTable table : tables) {
      for (String name : table.spans().keySet()) {
        SurveyedTable other = latest.put(List.of(name, table.fields()), table);
        if (other != null
            && !other.source().file().equals(table.source().file())
            && areDifferent(name, table, other)) {
          if (table.folder().equals(other.folder())) {
            return Optional.of("file");
          }
          within = Optional.of("folder");
        }
      }
    }
    return within;
  }

  /** A run's log may go on in another file, but a vessel's name is used again for the next run. */
  private static boolean areDifferent(String name, SurveyedTable table, SurveyedTable other) {
    DoubleSummaryStatistics own = Objects.requireNonNull(table.spans().get(name));
    DoubleSummaryStatistics others = Objects.requireNonNull(other.spans().get(name));
    boolean overlap = own.getMin() < others.getMax() && others.getMin() < own.getMax();
    return overlap
        || (table.time().elapsed().isEmpty()
            && table.keys().stream().noneMatch(it -> ColumnNames.isRun(it.name())));
  }

  private long joined(List<SurveyedTable> tables, List<TableField> feeds) {
    var batches = new HashMap<String, List<SurveyedTable>>();
    for (SurveyedTable table : tables) {
      Optional<String> name = name(table);
      if (!table.namesBatches() && name.isEmpty()) {
        return 0;
      }
      (table.namesBatches() ? table.spans().keySet() : Set.of(name.orElseThrow()))
          .forEach(it -> batches.computeIfAbsent(it, unused -> new ArrayList<>()).add(table));
    }
    if (batches.values().stream().anyMatch(NamingGuess::mixesRuns)) {
      return 0;
    }
    return batches.values().stream()
        .filter(
            parts ->
                parts.size() > 1
                    && feeds.stream()
                        .allMatch(
                            feed -> parts.stream().anyMatch(it -> it.fields().contains(feed))))
        .mapToLong(List::size)
        .sum();
  }

  private static boolean mixesRuns(List<SurveyedTable> parts) {
    long runs =
        parts.stream()
            .filter(it -> !it.namesBatches())
            .flatMap(it -> RUN.matcher(it.name()).results())
            .map(it -> Source.key(it.group()))
            .distinct()
            .count();
    return runs > 1
        || IntStream.range(0, parts.size())
            .anyMatch(i -> parts.subList(0, i).stream().anyMatch(parts.get(i)::isLike));
  }

  private Optional<String> name(SurveyedTable table) {
    if (key.equals("from")) {
      return Optional.of(value.equals("file") ? table.source().stem() : table.folder());
    }
    Matcher match = Pattern.compile(value).matcher(table.source().stem());
    return match.find() ? Optional.of(match.group(match.groupCount())) : Optional.empty();
  }
}
