package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.ReportFormat.HOURS;
import static org.feedpilot.engine.report.ReportFormat.Z90;
import static org.feedpilot.engine.report.ReportFormat.column;
import static org.feedpilot.engine.report.ReportFormat.percent;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** How closely the model follows the batches that it learnt from. */
final class FitSection {
  /** The estimates at each grid point. */
  private record Track(double[][] mean, double[][] sd) {}

  /** A batch, with the open-loop prediction from its start and feed, and the filter's estimate. */
  private record BatchFit(Batch batch, Track openLoop, Track filtered) {}

  /** A sample against its open-loop prediction. */
  private record Residual(double measured, double predicted, boolean covered) {}

  private record StateFit(State state, List<Residual> residuals) {}

  private static final int MOST_SAMPLES = 100;

  private final Model model;
  private final Bioprocess process;
  private final double[] times;
  private final List<BatchFit> batches;

  FitSection(Model model, List<Batch> shown) {
    this.model = model;
    this.process = model.process();
    this.times = process.grid().times();
    this.batches =
        shown.parallelStream().map(b -> new BatchFit(b, track(startOnly(b)), track(b))).toList();
  }

  void addTo(Page page) {
    page.section("Fit")
        .paragraph(
            "The model is given each batch's samples at hour 0 and its feed, and predicts the rest"
                + " blind. It has learnt from these same batches, so this flatters it; the"
                + " leave-one-out checks do not.");
    List<StateFit> fits =
        states().filter(i -> process.states().get(i).measured()).mapToObj(this::fit).toList();
    var table =
        new TableBuilder<>(fits)
            .column("State", fit -> fit.state.name())
            .column("Unit", fit -> fit.state.unit())
            .column(
                "Error (root mean square)",
                fit -> text(Statistics.rms(fit.residuals, r -> r.measured - r.predicted)))
            .column(
                "Samples in the 90% band",
                fit -> percent(Statistics.mean(fit.residuals, r -> r.covered ? 1 : 0)));
    page.table(table).charts(fits.stream().map(FitSection::parityPlot).toList());
    for (BatchFit fit : batches) {
      page.folded(
          "Batch " + fit.batch.id(),
          () -> page.charts(states().mapToObj(i -> trend(fit, i)).toList()));
    }
  }

  private IntStream states() {
    return IntStream.range(0, process.states().size()).filter(model::tracks);
  }

  private StateFit fit(int i) {
    var residuals = new ArrayList<Residual>();
    for (BatchFit fit : batches) {
      Series samples = fit.batch.states().get(i);
      var mean = new Series(times, column(fit.openLoop.mean, i));
      var sd = new Series(times, column(fit.openLoop.sd, i));
      for (int k = 0; k < samples.size(); k += 1 + samples.size() / MOST_SAMPLES) {
        double hours = samples.times()[k];
        if (hours > Series.INSTANT && hours <= process.grid().end()) {
          double predicted = mean.interpolated(hours);
          double band = Z90 * Math.hypot(sd.interpolated(hours), model.sensorSd(i, predicted));
          double measured = samples.values()[k];
          residuals.add(new Residual(measured, predicted, Math.abs(measured - predicted) <= band));
        }
      }
    }
    return new StateFit(process.states().get(i), residuals);
  }

  private static Chart parityPlot(StateFit fit) {
    double[] measured = fit.residuals.stream().mapToDouble(Residual::measured).toArray();
    double[] predicted = fit.residuals.stream().mapToDouble(Residual::predicted).toArray();
    double[] ends = {Statistics.quantile(measured, 0), Statistics.quantile(measured, 1)};
    String unit = fit.state.unit();
    return new Chart(fit.state.name(), "measured, " + unit, "predicted, " + unit)
        .line("perfect fit", Chart.GREY, ends, ends)
        .points("samples", 0, measured, predicted);
  }

  private Chart trend(BatchFit fit, int i) {
    State state = process.states().get(i);
    double[] mean = column(fit.openLoop.mean, i);
    double[] sd = column(fit.openLoop.sd, i);
    double[] low = new double[mean.length];
    double[] high = new double[mean.length];
    Arrays.setAll(low, t -> Math.max(state.floor(), mean[t] - Z90 * sd[t]));
    Arrays.setAll(high, t -> mean[t] + Z90 * sd[t]);
    Series samples = fit.batch.states().get(i);
    return new Chart(state.name(), HOURS, state.unit())
        .band("blind, 90%", 0, times, low, high)
        .line("blind, 90%", 0, times, mean)
        .line("estimate", 1, times, column(fit.filtered.mean, i))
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
    return new Batch(
        batch.id(), batch.states().stream().map(FitSection::start).toList(), batch.actions());
  }

  private static Series start(Series samples) {
    return samples.indexAt(0) < 0 ? Series.EMPTY : Series.constant(samples.held(0));
  }
}
