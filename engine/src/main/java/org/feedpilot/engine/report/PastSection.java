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
    double range = action.range();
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

  /** A dose is a dot at the hour when it was given. A rate is drawn until its batch's end. */
  Chart actionChart(int j) {
    Action action = process.actions().get(j);
    var chart =
        new Chart(action.name(), HOURS, action.dose() ? "dose, " + action.unit() : action.unit());
    for (Batch batch : shown) {
      if (action.dose()) {
        Series doses = batch.actions().get(j);
        chart.points("past batches", Chart.GREY, doses.times(), doses.values());
      } else {
        Grid whole = grid.extendedTo(batch.end());
        chart.steps(
            "past batches", Chart.GREY, whole.times(), column(batch.recordedActionsOn(whole), j));
      }
    }
    return chart;
  }

  void addTo(Page page, List<String> repairs) {
    var table =
        new TableBuilder<>(shown)
            .column("Batch", Batch::id)
            .column("Values", b -> b.states().stream().mapToInt(Series::size).sum())
            .column("Last sample, h", b -> text(b.lastSampleTime()));
    if (shown.stream().anyMatch(b -> drawn(b) > 0)) {
      String unit =
          process.vessel().map(it -> ", " + process.states().get(it.volume()).unit()).orElse("");
      table.column("Drawn in samples" + unit, b -> text(drawn(b)));
    }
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
      table.column(
          (action.dose() ? "Total " : "Mean ") + action.name() + ", " + action.unit(),
          b -> text(action.dose() ? sum(b.actions().get(j)) : b.actions().get(j).mean(0, b.end())));
      charts.add(actionChart(j));
    }
    for (String name :
        shown.stream()
            .flatMap(b -> b.conditions().keySet().stream())
            .distinct()
            .sorted()
            .toList()) {
      table.column(name, b -> describe(b.conditions().getOrDefault(name, Series.EMPTY)));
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

  private static double drawn(Batch batch) {
    return sum(batch.samples());
  }

  private static double sum(Series amounts) {
    return Arrays.stream(amounts.values()).sum();
  }

  /** A batch's own value of a condition and, if it changed, the last change. */
  private static String describe(Series condition) {
    int last = condition.size() - 1;
    while (last > 0 && condition.values()[last - 1] == condition.values()[last]) {
      last--;
    }
    return last < 0
        ? "–"
        : text(condition.values()[last])
            + (last > 0 ? " from " + text(condition.times()[last]) + " h" : "");
  }
}
