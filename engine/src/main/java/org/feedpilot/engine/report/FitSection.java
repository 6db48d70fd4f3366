package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.SummaryStatistics.HOURS;
import static org.feedpilot.engine.report.SummaryStatistics.Z90;
import static org.feedpilot.engine.report.SummaryStatistics.column;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** How closely the model follows the batches that it learnt from. */
final class FitSection {
  /** A track of estimates along the grid. */
  private record Track(double[][] mean, double[][] sd) {}

  /** A batch, with what the model makes of it from its feed alone, and with its samples too. */
  private record Followed(Batch batch, Track blind, Track filtered) {}

  private static final int MOST_SAMPLES = 100;

  private final Model model;
  private final Bioprocess process;
  private final double[] times;
  private final List<Followed> batches;

  FitSection(Model model, List<Batch> shown) {
    this.model = model;
    this.process = model.process();
    this.times = process.grid().times();
    this.batches =
        shown.parallelStream().map(b -> new Followed(b, track(startOnly(b)), track(b))).toList();
  }

  void addTo(Page page) {
    page.section("Fit")
        .paragraph(
            "The model is given each batch's samples at hour 0 and its feed, and predicts the rest"
                + " blind. It has learnt from these same batches, so this flatters it; the"
                + " leave-one-out checks do not.");
    var rows = new ArrayList<List<String>>();
    var charts = new ArrayList<Chart>();
    states().filter(i -> process.states().get(i).measured()).forEach(i -> compare(i, rows, charts));
    page.table(
            List.of("State", "Unit", "Error (root mean square)", "Samples in the 90% band"), rows)
        .charts(charts);
    for (Followed followed : batches) {
      page.folded(
          "Batch " + followed.batch.id(),
          () -> page.charts(states().mapToObj(i -> trend(followed, i)).toList()));
    }
  }

  private IntStream states() {
    return IntStream.range(0, process.states().size()).filter(model::tracks);
  }

  private void compare(int i, List<List<String>> rows, List<Chart> charts) {
    State state = process.states().get(i);
    var pairs = new ArrayList<double[]>();
    for (Followed followed : batches) {
      Series samples = followed.batch.states().get(i);
      var mean = new Series(times, column(followed.blind.mean, i));
      var sd = new Series(times, column(followed.blind.sd, i));
      for (int k = 0; k < samples.size(); k += 1 + samples.size() / MOST_SAMPLES) {
        double hours = samples.times()[k];
        if (hours > Series.INSTANT && hours <= process.grid().end()) {
          double predicted = mean.interpolated(hours);
          double band = Z90 * Math.hypot(sd.interpolated(hours), model.sensorSd(i, predicted));
          double miss = samples.values()[k] - predicted;
          pairs.add(
              new double[] {samples.values()[k], predicted, miss, Math.abs(miss) <= band ? 1 : 0});
        }
      }
    }
    double[][] table = pairs.toArray(double[][]::new);
    double[] measured = column(table, 0);
    double[] ends = {
      SummaryStatistics.quantile(measured, 0), SummaryStatistics.quantile(measured, 1)
    };
    rows.add(
        List.of(
            state.name(),
            state.unit(),
            SummaryStatistics.text(SummaryStatistics.rootMeanSquare(column(table, 2))),
            SummaryStatistics.percent(SummaryStatistics.mean(column(table, 3)))));
    charts.add(
        new Chart(state.name(), "measured, " + state.unit(), "predicted, " + state.unit())
            .line("perfect fit", Chart.GREY, ends, ends)
            .points("samples", 0, measured, column(table, 1)));
  }

  private Chart trend(Followed followed, int i) {
    State state = process.states().get(i);
    double[] mean = column(followed.blind.mean, i);
    double[] sd = column(followed.blind.sd, i);
    double[] low = new double[mean.length];
    double[] high = new double[mean.length];
    Arrays.setAll(low, t -> Math.max(state.floor(), mean[t] - Z90 * sd[t]));
    Arrays.setAll(high, t -> mean[t] + Z90 * sd[t]);
    Series samples = followed.batch.states().get(i);
    return new Chart(state.name(), HOURS, state.unit())
        .band("blind, 90%", 0, times, low, high)
        .line("blind, 90%", 0, times, mean)
        .line("estimate", 1, times, column(followed.filtered.mean, i))
        .points(samples.isEmpty() ? "" : "samples", 5, samples.times(), samples.values());
  }

  private Track track(Batch batch) {
    Estimator estimator = Estimator.of(model, batch);
    List<Estimate> estimates = Arrays.stream(times).mapToObj(estimator::at).toList();
    return new Track(
        estimates.stream().map(Estimate::state).toArray(double[][]::new),
        estimates.stream().map(Estimate::sd).toArray(double[][]::new));
  }

  private static Batch startOnly(Batch batch) {
    List<Series> starts =
        batch.states().stream()
            .map(
                s ->
                    s.indexAt(0) < 0
                        ? Series.EMPTY
                        : new Series(new double[1], new double[] {s.held(0)}))
            .toList();
    return new Batch(batch.id(), starts, batch.actions());
  }
}
