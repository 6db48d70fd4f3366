package org.feedpilot.engine.importer.header;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.Timestamp;
import org.feedpilot.engine.layout.Unit;

/** Finds a table's header with no process file to say what it names. */
public final class HeaderGuess {
  /** A header above this many rows of data is as plausible as one above more. */
  private static final int ENOUGH_ROWS = 20;

  /** A row of times has at least so many. */
  private static final int FEWEST_TIMES = 3;

  private HeaderGuess() {}

  /** The index of the row with most names above most numbers. One that names a time comes first. */
  public static OptionalInt row(List<Row> top) {
    List<Boolean> isData = top.stream().map(Heading::holdsData).toList();
    int best = -1;
    double highest = 0;
    for (int at = 0; at < top.size(); at++) {
      if (isData.get(at) && !namesTimeFirst(top.get(at))) {
        continue;
      }
      int end = Heading.end(top, at);
      int rows = (int) isData.subList(end, top.size()).stream().takeWhile(it -> it).count();
      List<Heading> named =
          Heading.of(top, at).stream()
              .filter(
                  it -> !Unit.of(it.text().replaceAll("[()\\[\\]]", "")).isKnown() || isSymbol(it))
              .toList();
      boolean timed = named.stream().anyMatch(it -> ColumnNames.isTime(it.name()));
      // Under a row of titles that repeat, it is the names that tell the columns apart.
      long distinct = named.stream().map(it -> it.group() + " " + it.text()).distinct().count();
      long filled =
          end < top.size()
              ? named.stream().filter(it -> !top.get(end).text(it.index()).isEmpty()).count()
              : 0;
      boolean underHeader =
          best >= 0
              && Heading.end(top, best) == end
              && !isTitles(Heading.of(top, best), top.get(at).width());
      double score =
          (timed ? 10 : 1) * (distinct + filled) * (0.1 + Math.sqrt(Math.min(rows, ENOUGH_ROWS)));
      if (score > highest && named.size() > 1 && !(underHeader && score < 2 * highest)) {
        best = at;
        highest = score;
      }
    }
    return best < 0 ? OptionalInt.empty() : OptionalInt.of(best);
  }

  /** The headings of that row; none if there is none. */
  public static List<Heading> headings(Table table) {
    List<Row> top = table.top();
    OptionalInt at = row(top);
    return at.isPresent() ? Heading.of(top, at.getAsInt()) : List.of();
  }

  /** Whether a row begins with the name of a time, and rising times follow it across the table. */
  public static boolean runsAcross(Table table) {
    List<Row> top = table.top();
    for (int at = 0; at < top.size() - 1 && top.size() < Table.TOP_ROWS; at++) {
      Row row = top.get(at);
      Row below = top.get(at + 1);
      long times =
          IntStream.range(1, row.width())
              .filter(
                  i ->
                      row.hasNumber(i)
                          || Timestamp.isDate(row.text(i))
                          || Timestamp.dayLabel(row.text(i)).isPresent())
              .count();
      if (namesTimeFirst(row) && times >= Math.max(FEWEST_TIMES, row.width() - 2)) {
        return !below.text(0).isEmpty()
            && Character.isLetter(below.text(0).charAt(0))
            && !Timestamp.isDate(below.text(0));
      }
    }
    return false;
  }

  /** As a header may, though a later name begins with a digit. */
  private static boolean namesTimeFirst(Row row) {
    return !row.text(0).endsWith(":")
        && !row.hasNumber(0)
        && ColumnNames.isTime(Heading.of(0, row.text(0)).name());
  }

  /** Such as S for a substrate, which would also be a unit. */
  private static boolean isSymbol(Heading heading) {
    return heading.text().matches("\\p{Lu}|(?i)days?|hours?");
  }

  /**
   * Whether the cells span several columns each, by repeating or by leaving the next ones empty.
   */
  private static boolean isTitles(List<Heading> headings, int width) {
    return 3 * headings.stream().map(Heading::text).filter(it -> !it.isEmpty()).distinct().count()
        <= 2L * width;
  }
}
