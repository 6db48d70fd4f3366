package org.feedpilot.engine.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/** An HTML page that needs no other file and runs no script. All text given to it stays text. */
public final class Page {
  private static final Pattern NUMERIC = Pattern.compile("[-+−<≈]?\\d.{0,30}|–|");

  private final String title;
  private final StringBuilder contents = new StringBuilder();
  private final StringBuilder body = new StringBuilder();
  private int sections;

  public Page(String title) {
    this.title = title;
  }

  /** Text that is safe between tags and inside a quoted attribute. */
  public static String escape(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "\uFFFD")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** Begins a section, and lists it at the top of the page. */
  public Page section(String heading) {
    String id = "section-" + ++sections;
    contents.append("<a href=\"#" + id + "\">" + escape(heading) + "</a>\n");
    return markup("<h2 id=\"" + id + "\">" + escape(heading) + "</h2>");
  }

  public Page subheading(String heading) {
    return markup(element("h3", heading));
  }

  public Page paragraph(String text) {
    return markup(element("p", text));
  }

  /** A paragraph that is to be read first. */
  public Page lead(String text) {
    return markup("<p class=\"lead\">" + escape(text) + "</p>");
  }

  /** A list; nothing if it has no items. */
  public Page list(List<String> items) {
    if (!items.isEmpty()) {
      markup("<ul>");
      items.forEach(item -> markup(element("li", item)));
      markup("</ul>");
    }
    return this;
  }

  /** A table that scrolls sideways if it must. Columns of numbers are set to the right. */
  public Page table(TableBuilder<?> table) {
    List<String> header = table.header();
    List<List<String>> rows = table.rows();
    boolean[] numeric = new boolean[header.size()];
    for (int i = 1; i < numeric.length; i++) {
      int column = i;
      numeric[i] = rows.stream().allMatch(row -> NUMERIC.matcher(row.get(column)).matches());
    }
    markup("<div class=\"scroll\" tabindex=\"0\"><table>").row("th", header, numeric);
    rows.forEach(row -> row("td", row, numeric));
    return markup("</table></div>");
  }

  /** Charts side by side, as many as the window holds. */
  public Page charts(List<Chart> charts) {
    markup("<div class=\"charts\">");
    charts.forEach(chart -> markup(chart.figure()));
    return markup("</div>");
  }

  /** Whatever {@code inside} adds to the page, folded away under a line that opens it. */
  public Page folded(String summary, Runnable inside) {
    markup("<details>" + element("summary", summary));
    inside.run();
    return markup("</details>");
  }

  public String html() {
    String style = Uncheck.get(() -> IOUtils.toString(Page.class.getResource("page.css"), UTF_8));
    return String.join(
        "\n",
        "<!DOCTYPE html>",
        "<html lang=\"en-GB\"><head><meta charset=\"utf-8\">",
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
        "<meta http-equiv=\"Content-Security-Policy\""
            + " content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">",
        "<link rel=\"icon\" href=\"data:,\">",
        element("title", title),
        "<style>\n" + style + "</style></head><body>",
        element("h1", title),
        "<nav>\n" + contents + "</nav>",
        "<main>\n" + body + "</main></body></html>\n");
  }

  Page markup(String html) {
    body.append(html).append('\n');
    return this;
  }

  static String element(String tag, String text) {
    return "<" + tag + ">" + escape(text) + "</" + tag + ">";
  }

  private void row(String tag, List<String> cells, boolean[] numeric) {
    body.append("<tr>");
    for (int i = 0; i < cells.size(); i++) {
      body.append("<" + tag + (numeric[i] ? " class=\"number\">" : ">"));
      body.append(escape(cells.get(i))).append("</" + tag + ">");
    }
    markup("</tr>");
  }
}
