package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.ReportFormat.middle90;
import static org.feedpilot.engine.report.ReportFormat.percent;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;

/**
 * The dependency graph of the model, linearised along the plan. An edge's strength is the slope of
 * the child's next value by the parent, times the parent's usual deviation over the child's,
 * averaged over the steps.
 */
final class NetworkSection {
  private static final int DRAWS = 60;
  private static final double MIN_STRENGTH = 0.01;
  private static final int WIDTH = 480;
  private static final int ROW = 40;
  private static final int LEFT = 105;
  private static final int RIGHT = WIDTH - LEFT;

  /** An edge's strength in each posterior draw. */
  private record Edge(int parent, int child, double[] strengths) {
    double mean() {
      return Statistics.mean(strengths);
    }

    String interval() {
      return middle90(Arrays.stream(strengths).map(NetworkSection::thousandths).toArray());
    }
  }

  private final Policy policy;
  private final Bioprocess process;
  private final List<String> names = new ArrayList<>();
  private final List<Edge> edges = new ArrayList<>();

  /** {@code usual} holds the usual deviation of each state, and then of each action. */
  NetworkSection(Policy policy, double[] usual) {
    this.policy = policy;
    Model model = policy.model();
    process = model.process();
    process.states().forEach(state -> names.add(state.name()));
    process.actions().forEach(action -> names.add(action.name()));
    List<double[][]> draws =
        IntStream.range(0, DRAWS)
            .parallel()
            .mapToObj(d -> model.draw(model.start(), Seeds.stream(policy.provenance().seed(), d)))
            .map(draw -> slopes(draw.dynamics()))
            .toList();
    for (int child = 0; child < process.states().size(); child++) {
      for (int parent = 0; parent < names.size() && model.tracks(child); parent++) {
        int to = child;
        int from = parent;
        double scale = usual[parent] / usual[child];
        var edge = new Edge(from, to, Statistics.values(draws, d -> scale * d[to][from]));
        if (Math.abs(edge.mean()) >= MIN_STRENGTH) {
          edges.add(edge);
        }
      }
    }
  }

  void addTo(Page page) {
    page.section("Network")
        .paragraph(
            "What moves what within one step, averaged along the plan. A strength of 0.5 means that"
                + " a usual swing in the cause moves the effect by half of its own usual swing. Strengths below 0.01 are left out.")
        .markup(graph());
    if (policy.model() instanceof HybridModel hybrid) {
      if (hybrid.learntRates().isEmpty()) {
        kinetics(page.section("Parameters"), hybrid);
      }
      page.folded("The network's strengths", () -> strengths(page));
    } else {
      page.section("Parameters")
          .paragraph(
              "This model has no kinetic parameters: it learns the strength of each link at each step. Where a range spans 0, the batches have not shown which way the effect goes.");
      strengths(page);
    }
  }

  private static void kinetics(Page page, HybridModel model) {
    page.paragraph(
            "Before is the process file's value; after is what the batches made of it. The true value lies within its ± about two times in three. A parameter whose ± has not shrunk was not tested by these"
                + " batches. A delivery is the share of the setpoint that the pump really gives.")
        .table(
            new TableBuilder<>(model.calibrated())
                .column("Parameter", p -> p.name())
                .column("Unit", p -> p.unit())
                .column("Before", p -> text(p.before()))
                .column("±", p -> percent(p.uncertaintyBefore()))
                .column("After", p -> text(p.after()))
                .column("±", p -> percent(p.uncertaintyAfter()))
                .column("Change", p -> change(p.after() / p.before() - 1))
                .column("Between batches, ±", p -> percent(p.spread())));
  }

  private static String change(double share) {
    return (share >= 0.005 ? "+" : "") + percent(share).replace('-', '−');
  }

  private static double thousandths(double strength) {
    return Math.rint(1000 * strength) / 1000;
  }

  private void strengths(Page page) {
    page.table(
        new TableBuilder<>(edges)
            .column("Effect", e -> names.get(e.child))
            .column("Cause", e -> names.get(e.parent))
            .column("Strength", e -> text(thousandths(e.mean())))
            .column("Likely range", Edge::interval));
  }

  /** The mean slope of each state by each variable, over the steps at which both are active. */
  private double[][] slopes(Dynamics dynamics) {
    Grid grid = process.grid();
    int n = process.states().size();
    double[][] sums = new double[n][names.size()];
    double[][] planned = process.admissible(policy.law().nominal());
    int[][] counts = new int[n][names.size()];
    for (int t = 0; t < policy.law().harvest(); t++) {
      Transition step =
          policy
              .model()
              .jumpAndAdvance(
                  dynamics,
                  policy.law().reference()[t],
                  new Jump(policy.model().sample(t), planned[t]),
                  planned[t],
                  grid.time(t),
                  grid.time(t + 1));
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < names.size(); j++) {
          if (process.present(t + 1, i)
              && (j < n ? process.present(t, j) : process.acts(t, j - n))) {
            sums[i][j] += j < n ? step.byState().get(i, j) : step.byAction().get(i, j - n);
            counts[i][j]++;
          }
        }
      }
    }
    for (int i = 0; i < n; i++) {
      int child = i;
      Arrays.setAll(sums[i], j -> sums[child][j] / counts[child][j]);
    }
    return sums;
  }

  private String graph() {
    int n = process.states().size();
    List<Integer> shown =
        IntStream.range(0, names.size())
            .filter(j -> j >= n || policy.model().tracks(j))
            .boxed()
            .toList();
    var svg = new StringBuilder("<figure>");
    svg.append(Chart.open(WIDTH, ROW * shown.size() + ROW / 2, "The edges of the network"));
    svg.append(
        Chart.text("end", LEFT - 8, 8, "now") + Chart.text("start", RIGHT + 8, 8, "a step later"));
    for (Edge edge : edges) {
      int from = ROW * (1 + shown.indexOf(edge.parent));
      int to = ROW * (1 + shown.indexOf(edge.child));
      String curve =
          "M" + LEFT + " " + from + "C" + WIDTH / 2 + " " + from + " " + WIDTH / 2 + " " + to;
      String style = edge.parent == edge.child ? "grey" : edge.mean() > 0 ? "colour0" : "colour1";
      double width = edge.parent == edge.child ? 1 : 0.3 + 7 * Math.min(1, Math.abs(edge.mean()));
      String title =
          names.get(edge.parent) + " → " + names.get(edge.child) + ": " + text(edge.mean());
      svg.append(
          "<path class=\"line %s\" style=\"stroke-width:%s\" d=\"%s %s %s\">%s</path>\n"
              .formatted(
                  style, Numbers.text(width, 2), curve, RIGHT, to, Page.element("title", title)));
    }
    svg.append("<g class=\"nodes\">");
    for (int j : shown) {
      int y = ROW * (1 + shown.indexOf(j));
      String name = names.get(j).length() > 13 ? names.get(j).substring(0, 12) + "…" : names.get(j);
      svg.append(Chart.text("end", LEFT - 8, y, name));
      svg.append(j < n ? Chart.text("start", RIGHT + 8, y, name) : "");
      String dots = "M" + LEFT + " " + y + "h0" + (j < n ? "M" + RIGHT + " " + y + "h0" : "");
      svg.append(Chart.path("points colour5", dots));
    }
    double[] none = {};
    Chart key =
        new Chart("", "", "")
            .line("raises", 0, none, none)
            .line("lowers", 1, none, none)
            .line("carries over", Chart.GREY, none, none);
    return svg + "</g></svg>" + key.legend() + "</figure>";
  }
}
