package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.ReportFormat.HOURS;
import static org.feedpilot.engine.report.ReportFormat.column;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.UsualFeed;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** The past batches: as they were read, and as the background to a plan. */
final class PastSection {
  /** More than these would make charts unreadable and the page heavy. */
  private static final int MOST_SHOWN = 20;

  final List<Batch> shown;
  private final Bioprocess process;
  private final Grid grid;
  private final List<Batch> batches;
  private final List<double[][]> actions;

  PastSection(Bioprocess process, List<Batch> batches) {
    this.process = process;
    this.grid = process.grid();
    this.batches = batches;
    this.actions = batches.stream().map(batch -> batch.actionsOn(grid)).toList();
    int count = Math.min(MOST_SHOWN, batches.size());
    shown =
        IntStream.range(0, count).mapToObj(k -> batches.get(k * batches.size() / count)).toList();
  }

  /** The recipe, else the batches' mean actions. */
  Optional<UsualFeed> usualFeed() {
    return UsualFeed.of(process, batches);
  }

  /** How far an action usually is from the batches' mean; failing that, a tenth of its range. */
  double usualDeviation(int j) {
    double[] sd = new double[grid.steps()];
    Arrays.setAll(sd, t -> Statistics.sd(actions.stream().mapToDouble(a -> a[t][j]).toArray()));
    double usual = Statistics.rms(sd);
    Action action = process.actions().get(j);
    double range = action.max() - action.min();
    return usual > 1e-6 * range ? usual : range / 10;
  }

  Chart stateChart(int i) {
    State state = process.states().get(i);
    var chart = new Chart(state.name(), HOURS, state.unit());
    for (Batch batch : shown) {
      Series samples = batch.states().get(i);
      if (!samples.isEmpty()) {
        chart.line("past batches", Chart.GREY, samples.times(), samples.values());
      }
    }
    return chart;
  }

  Chart actionChart(int j) {
    Action action = process.actions().get(j);
    var chart = new Chart(action.name(), HOURS, action.unit());
    shown.forEach(
        b -> chart.steps("past batches", Chart.GREY, grid.times(), column(b.actionsOn(grid), j)));
    return chart;
  }

  void addTo(Page page, List<String> repairs) {
    var table =
        new TableBuilder<>(shown)
            .column("Batch", Batch::id)
            .column("Values", b -> b.states().stream().mapToInt(Series::size).sum())
            .column("Last sample, h", b -> text(b.lastSampleTime()));
    var charts = new ArrayList<Chart>();
    for (State state : process.states().stream().filter(State::measured).toList()) {
      int i = process.stateIndex(state.name());
      String title = "Last " + state.name() + ", " + state.unit();
      table.column(title, b -> text(b.states().get(i).held(Double.MAX_VALUE)));
      Chart chart = stateChart(i);
      shown.stream()
          .map(b -> b.states().get(i))
          .forEach(s -> chart.points("past batches", Chart.GREY, s.times(), s.values()));
      charts.add(chart);
    }
    for (Action action : process.actions()) {
      int j = process.actionIndex(action.name());
      String title = "Mean " + action.name() + ", " + action.unit();
      table.column(title, b -> text(b.actions().get(j).mean(0, grid.end())));
      charts.add(actionChart(j));
    }
    page.section("Batches as read");
    if (!repairs.isEmpty()) {
      page.paragraph("Reading them took these repairs and assumptions:").list(repairs);
    }
    if (shown.size() < batches.size()) {
      page.paragraph("This page shows " + shown.size() + " of the " + batches.size() + " batches.");
    }
    page.table(table).charts(charts);
  }
}
