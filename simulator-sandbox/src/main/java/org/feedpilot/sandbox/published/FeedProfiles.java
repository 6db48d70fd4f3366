package org.feedpilot.sandbox.published;

import static org.feedpilot.engine.numerics.Statistics.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.TableBuilder;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** How each method fed the scored batch: the mean over its runs, with a 95% confidence band. */
record FeedProfiles(ComparisonTable comparison, SortedMap<StudyCell, List<SimulatedBatch>> runs) {
  /** One action at one step, over a cell's runs. */
  private record ProfilePoint(
      StudyCell cell, String action, double hours, double mean, double low, double high) {}

  /** With fewer runs than this, the band would fill the chart. */
  private static final int FEWEST = 4;

  ResultSection section() {
    List<Chart> charts = new ArrayList<>();
    List<ProfilePoint> points = new ArrayList<>();
    for (String name : comparison.profiles) {
      int action = comparison.protocol.process().actionIndex(name);
      for (var run : runs.entrySet()) {
        StudyCell cell = run.getKey();
        List<ProfilePoint> profile = profile(cell, run.getValue(), action);
        points.addAll(profile);
        if (cell.method() != StudyMethod.RECIPE && cell.equals(plotted(cell.method()))) {
          charts.add(chart(cell, run.getValue().size(), action, profile));
        }
      }
    }
    return new ResultSection(
        comparison.name + "-profiles",
        "Feeding profiles",
        List.of(
            "How each method fed the scored batch, at the most batches and the most noise. The CSV file has every cell."),
        List.of(),
        charts,
        new TableBuilder<>(List.of()),
        StudyCell.table(points, ProfilePoint::cell)
            .column("action", ProfilePoint::action)
            .column("time", p -> ResultSection.number(p.hours))
            .column("mean", p -> ResultSection.number(p.mean))
            .column("low", p -> ResultSection.number(p.low))
            .column("high", p -> ResultSection.number(p.high)));
  }

  private List<ProfilePoint> profile(StudyCell cell, List<SimulatedBatch> batches, int j) {
    Grid grid = comparison.protocol.process().grid();
    Action action = comparison.protocol.process().actions().get(j);
    List<ProfilePoint> profile = new ArrayList<>();
    for (int t = 0; t < grid.steps(); t++) {
      int step = t;
      var fed = MeanAndError.of(values(batches, b -> b.actions()[step][j]));
      double low = action.clamp(fed.mean() - fed.margin(batches.size()));
      double high = action.clamp(fed.mean() + fed.margin(batches.size()));
      profile.add(new ProfilePoint(cell, action.name(), grid.time(t), fed.mean(), low, high));
    }
    return profile;
  }

  private Chart chart(StudyCell cell, int count, int j, List<ProfilePoint> profile) {
    Bioprocess process = comparison.protocol.process();
    Action action = process.actions().get(j);
    double[] hours = values(profile, ProfilePoint::hours);
    double[] recipe = Arrays.stream(process.recipe()).mapToDouble(row -> row[j]).toArray();
    int colour = cell.method().colour();
    var chart = new Chart(cell.toString(), "Hours", action.name() + " (" + action.unit() + ")");
    if (count >= FEWEST) {
      chart.band(
          "95% confidence",
          colour, hours, values(profile, p -> p.low), values(profile, p -> p.high));
    }
    return chart
        .line("mean of " + count, colour, hours, values(profile, ProfilePoint::mean))
        .line("recipe", Chart.GREY, hours, recipe);
  }

  /** A method's cell with the most batches of the table's own, and then the most noise. */
  private StudyCell plotted(StudyMethod method) {
    return runs.keySet().stream()
        .filter(cell -> cell.method() == method)
        .max(
            Comparator.<StudyCell, Boolean>comparing(
                    c -> comparison.design.batches().contains(c.batches()))
                .thenComparingInt(StudyCell::batches)
                .thenComparingDouble(c -> -c.kappa()))
        .orElseThrow();
  }
}
