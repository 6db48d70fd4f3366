package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.Page.escape;

import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Statistics;

/**
 * A small plot, as inline SVG. Marks are drawn in the order they are added, and NaN leaves a gap.
 * Marks of one name share an entry in the legend; a mark named "" has none.
 */
public final class Chart {
  /** The colour of what is only there for comparison. Series take 0, 1, 2 and so on. */
  public static final int GREY = -1;

  private static final int COLOURS = 6;
  private static final int WIDTH = 360;
  private static final int HEIGHT = 230;
  private static final int LEFT = 52;
  private static final int RIGHT = WIDTH - 14;
  private static final int TOP = 22;
  private static final int BOTTOM = HEIGHT - 36;

  /** More points than a chart has pixels would only make the page heavy. */
  private static final int MOST_POINTS = 600;

  private record Mark(String shape, String name, int colour, double[] x, double[] y) {
    String classes() {
      return shape + " " + (colour < 0 ? "grey" : "colour" + colour % COLOURS);
    }
  }

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final List<Mark> marks = new ArrayList<>();

  /** The labels should carry the units. */
  public Chart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** A line. Each colour has its own dashes too, so that it can be identified without colour. */
  public Chart line(String name, int colour, double[] x, double[] y) {
    return add("line", name, colour, decimated(x), decimated(y));
  }

  /** Values that each hold from one edge to the next; there is one edge more than values. */
  public Chart steps(String name, int colour, double[] edges, double[] values) {
    double[] y = IntStream.range(0, 2 * edges.length - 2).mapToDouble(i -> values[i / 2]).toArray();
    return add("line", name, colour, stepEdges(edges), y);
  }

  /** Both edges of each step, in order. */
  static double[] stepEdges(double[] edges) {
    return IntStream.range(0, 2 * edges.length - 2).mapToDouble(i -> edges[(i + 1) / 2]).toArray();
  }

  public Chart points(String name, int colour, double[] x, double[] y) {
    return add("points", name, colour, decimated(x), decimated(y));
  }

  /** The area between two lines. */
  public Chart band(String name, int colour, double[] x, double[] low, double[] high) {
    int[] known =
        IntStream.range(0, x.length).filter(i -> Double.isFinite(low[i] + high[i])).toArray();
    return add("band", name, colour, polygon(known, x, x), polygon(known, low, high));
  }

  /** The band from the 5th to the 95th percentile of the samples at each index of x. */
  Chart band90(String name, double[] x, IntFunction<double[]> samples) {
    double[] low = new double[x.length];
    double[] high = new double[x.length];
    Arrays.setAll(low, k -> Statistics.quantile(samples.apply(k), 0.05));
    Arrays.setAll(high, k -> Statistics.quantile(samples.apply(k), 0.95));
    return band(name, 0, x, low, high);
  }

  /** A dashed level from one x to another, such as a limit. Nothing if it is not finite. */
  public Chart level(String name, double from, double to, double y) {
    return Double.isFinite(y)
        ? add("level", name, GREY, new double[] {from, to}, new double[] {y, y})
        : this;
  }

  String figure() {
    Axis x = Axis.over(marks.stream().flatMapToDouble(m -> Arrays.stream(m.x)), false, LEFT, RIGHT);
    Axis y = Axis.over(marks.stream().flatMapToDouble(m -> Arrays.stream(m.y)), true, BOTTOM, TOP);
    var svg = new StringBuilder("<figure>" + Page.element("figcaption", title));
    svg.append(open(WIDTH, HEIGHT, title + ": " + yLabel + " against " + xLabel));
    for (double tick : y.ticks()) {
      svg.append(path(tick == 0 ? "axis" : "grid", "M" + LEFT + " " + y.at(tick) + "H" + RIGHT));
      svg.append(text("end", LEFT - 6, y.at(tick), label(tick)));
    }
    for (double tick : x.ticks()) {
      svg.append(path("axis", "M" + x.at(tick) + " " + BOTTOM + "v4"));
      svg.append(text("middle", x.at(tick), BOTTOM + 13, label(tick)));
    }
    svg.append(text("start", 0, 7, yLabel));
    svg.append(text("middle", (LEFT + RIGHT) / 2, HEIGHT - 8, xLabel));
    marks.forEach(mark -> svg.append(path(mark.classes(), outline(mark, x, y))));
    return svg + "</svg>" + legend() + "</figure>";
  }

  static String open(int width, int height, String description) {
    return ("<svg viewBox=\"0 0 " + width + " " + height + "\" role=\"img\" aria-label=\"")
        + (escape(description) + "\">");
  }

  static String path(String classes, String outline) {
    return "<path class=\"" + classes + "\" d=\"" + outline + "\"/>\n";
  }

  static String text(String anchor, Object x, Object y, String text) {
    return ("<text text-anchor=\"" + anchor + "\" x=\"" + x + "\" y=\"" + y + "\">")
        + (escape(text) + "</text>");
  }

  private Chart add(String shape, String name, int colour, double[] x, double[] y) {
    marks.add(new Mark(shape, name, colour, x, y));
    return this;
  }

  private static String outline(Mark mark, Axis x, Axis y) {
    var outline = new StringBuilder();
    boolean dots = mark.shape.equals("points");
    boolean joined = false;
    for (int i = 0; i < mark.x.length; i++) {
      boolean known = Double.isFinite(mark.x[i] + mark.y[i]);
      if (known) {
        outline.append(joined ? 'L' : 'M').append(x.at(mark.x[i])).append(' ');
        outline.append(y.at(mark.y[i])).append(dots ? "h0" : "");
      }
      joined = known && !dots;
    }
    return outline.toString();
  }

  String legend() {
    var entries = new LinkedHashMap<String, String>();
    for (Mark mark : marks) {
      String key =
          switch (mark.shape) {
            case "points" -> "M11 5h0";
            case "band" -> "M0 0h22v10h-22z";
            default -> "M0 5h22";
          };
      String sample = path(mark.classes(), key);
      entries.merge(mark.name, sample, (old, next) -> old.contains(next) ? old : old + next);
    }
    entries.remove("");
    var legend = new StringBuilder("<div class=\"legend\">");
    entries.forEach(
        (name, key) ->
            legend.append(
                "<span><svg viewBox=\"0 0 22 10\" aria-hidden=\"true\">"
                    + (key + "</svg>" + escape(name) + "</span>")));
    return legend + "</div>";
  }

  private static String label(double tick) {
    String text = Numbers.text(tick);
    return text.length() <= 8
        ? text
        : new DecimalFormat("0.###E0", DecimalFormatSymbols.getInstance(Locale.ROOT)).format(tick);
  }

  private static double[] polygon(int[] known, double[] forward, double[] backward) {
    double[] back = Arrays.stream(known).mapToDouble(i -> backward[i]).toArray();
    ArrayUtils.reverse(back);
    return ArrayUtils.addAll(Arrays.stream(known).mapToDouble(i -> forward[i]).toArray(), back);
  }

  private static double[] decimated(double[] values) {
    return values.length <= MOST_POINTS
        ? values
        : IntStream.range(0, MOST_POINTS)
            .mapToDouble(i -> values[(int) ((values.length - 1L) * i / (MOST_POINTS - 1))])
            .toArray();
  }
}
