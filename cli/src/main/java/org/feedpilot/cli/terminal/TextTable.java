package org.feedpilot.cli.terminal;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.report.TableBuilder;

/** Columns for a terminal: the first flush left, the others flush right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(String... headings) {
    row(headings);
  }

  public void row(String... cells) {
    rows.add(List.of(cells));
  }

  public void print(PrintWriter out) {
    lines().forEach(out::println);
  }

  public List<String> lines() {
    return TableBuilder.aligned(rows);
  }

  public static String figure(double value) {
    return Double.isNaN(value) ? "-" : Numbers.text(value, 3);
  }

  public static String fixed(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%." + decimals + "f", value);
  }

  public static String percent(double share, int decimals) {
    return Double.isNaN(share) ? "-" : fixed(100 * share, decimals) + "%";
  }
}
