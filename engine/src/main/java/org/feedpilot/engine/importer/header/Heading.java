package org.feedpilot.engine.importer.header;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.layout.Unit;

/**
 * What a table says above one column.
 *
 * @param text the header cell as it stands
 * @param name the text without its unit
 * @param group the title that spans the column, in the row above
 * @param unit from the text or from a row of units; empty if none
 */
public record Heading(int index, String text, String name, String group, String unit) {
  private static final int LONGEST = 300;
  private static final Pattern BRACKETED =
      Pattern.compile("(.*?)\\h*+[(\\[（［【]([^()\\[\\]（）［］【】]*+)[)\\]）］】]");
  private static final Pattern TRAILING =
      Pattern.compile("(?i)(.+?)(?: in| ?/|,)? (\\S+/\\S+|m?l)");
  private static final Pattern TRAILING_TIME =
      Pattern.compile("(?i)(.*(?:time|zeit|age|duration)|t)(?: in | ?/ ?|[ _.])(\\p{L}+)");

  private static final Pattern TRAILING_SNAKE =
      Pattern.compile("(.+?)_((?i:[muk]?(?:g|l|mol)_(?:per_)?(?:m?l|h|min|d))|m?gL|[mu][Ll]|mM)");

  /** The headings, if the row at {@code at} is the header. */
  public static List<Heading> of(List<Row> top, int at) {
    Row header = top.get(at);
    boolean stacked = at > 0 && top.get(at - 1).line() == header.line() - 1;
    Row above = stacked ? top.get(at - 1) : header;
    List<Row> below = top.subList(at + 1, end(top, at));
    var headings = new ArrayList<Heading>();
    String group = "";
    for (int i = 0; i < Math.max(header.width(), above.width()); i++) {
      group = stacked && !above.text(i).isEmpty() ? above.text(i) : group;
      // A cell merged over both rows keeps its text in the upper one.
      String text = header.text(i).isEmpty() ? above.text(i) : header.text(i);
      text = text.length() > LONGEST ? "" : text.replaceAll("\\s+", " ");
      Optional<Matcher> split = nameAndUnit(text);
      String unit = split.isPresent() ? unit(split.get()) : unit(below, i);
      headings.add(new Heading(i, text, split.map(m -> m.group(1)).orElse(text), group, unit));
    }
    return headings;
  }

  /** A name that stands alone, with the unit that it gives. */
  public static Heading of(int index, String text) {
    Optional<Matcher> split = nameAndUnit(text.length() > LONGEST ? "" : text);
    return new Heading(
        index,
        text,
        split.map(m -> m.group(1)).orElse(text),
        "",
        split.map(Heading::unit).orElse(""));
  }

  /** A symbol may come first, as in "Sugar feed (Fs: L/h)". */
  private static String unit(Matcher split) {
    if (split.pattern().equals(TRAILING_SNAKE)) {
      return split.group(2).replaceFirst("_(per_)?|(?<=g)(?=L)", "/");
    }
    return split.group(2).replaceFirst("^\\w+:(?=.*/| ?(?:L|g|kg|h)$)", "").strip();
  }

  /** Splits "Volume (mL)" and, if the unit is a known one, "DCW g/L", "dcw_g_L" and "time_min". */
  private static Optional<Matcher> nameAndUnit(String text) {
    Matcher bracketed = BRACKETED.matcher(text);
    if (bracketed.matches() && !bracketed.group(1).isEmpty()) {
      return Optional.of(bracketed);
    }
    return Stream.of(
            TRAILING.matcher(text), TRAILING_TIME.matcher(text), TRAILING_SNAKE.matcher(text))
        .filter(split -> split.matches() && Unit.of(unit(split)).isKnown())
        .findFirst();
  }

  /** The index of the first row of data, after any rows of units and other remarks. */
  public static int end(List<Row> top, int at) {
    int end = at + 1;
    while (end < Math.min(top.size(), at + 5) && !holdsData(top.get(end))) {
      end++;
    }
    return end;
  }

  /** Whether the row has a number or a time in it. */
  public static boolean holdsData(Row row) {
    for (int i = 0; i < row.size(); i++) {
      if (row.text(i).matches("\\d++[-.:/]\\w++[-.:/ ].*|\\d++:\\d++") || row.hasNumber(i)) {
        return true;
      }
    }
    return false;
  }

  private static String unit(List<Row> remarks, int column) {
    for (Row row : remarks) {
      String text = row.text(column);
      Matcher bracketed = BRACKETED.matcher(text.length() > LONGEST ? "" : text);
      if (bracketed.matches() && bracketed.group(1).isEmpty()) {
        return bracketed.group(2).strip();
      }
      if (!text.isEmpty() && !text.equals("-") && Unit.of(text).isKnown()) {
        return text;
      }
    }
    return "";
  }
}
