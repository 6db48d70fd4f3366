package org.feedpilot.engine.report;

import static org.feedpilot.engine.numerics.Statistics.values;
import static org.feedpilot.engine.report.ReportFormat.HOURS;
import static org.feedpilot.engine.report.ReportFormat.Z90;
import static org.feedpilot.engine.report.ReportFormat.percent;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
  /** A batch's estimates at some hours: in open loop from its start and feed, and filtered. */
  private record Replayed(
      Batch batch, double[] times, List<Estimate> openLoop, List<Estimate> filtered) {}

  /** A sample against its open-loop prediction. */
  private record Residual(double measured, double predicted, boolean covered) {}

  private record StateFit(State state, List<Residual> residuals) {}

  private static final int MOST_SAMPLES = 100;

  /** So many hours after a dose, an estimate includes it. */
  private static final double JUST_AFTER = 1e-4;

  private final Model model;
  private final Bioprocess process;

  private final List<Replayed> batches;

  FitSection(Model model, List<Batch> shown) {
    this.model = model;
    this.process = model.process();

    this.batches = shown.parallelStream().map(this::replay).toList();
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
                "Typical error",
                fit -> text(Statistics.rms(fit.residuals, r -> r.measured - r.predicted)))
            .column(
                "Samples in the model's range",
                fit -> percent(Statistics.mean(fit.residuals, r -> r.covered ? 1 : 0)));
    page.table(table).charts(fits.stream().map(FitSection::parityPlot).toList());
    for (Replayed fit : batches) {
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
    for (Replayed fit : batches) {
      Series samples = fit.batch.states().get(i);
      var mean = new Series(fit.times, values(fit.openLoop, it -> it.state()[i]));
      var sd = new Series(fit.times, values(fit.openLoop, it -> it.sd()[i]));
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
    double[] measured = values(fit.residuals, Residual::measured);
    double[] predicted = values(fit.residuals, Residual::predicted);
    double[] ends = {Statistics.quantile(measured, 0), Statistics.quantile(measured, 1)};
    String unit = fit.state.unit();
    return new Chart(fit.state.name(), "measured, " + unit, "predicted, " + unit)
        .line("perfect fit", Chart.GREY, ends, ends)
        .points("samples", 0, measured, predicted);
  }

  private Chart trend(Replayed fit, int i) {
    State state = process.states().get(i);
    double[] mean = values(fit.openLoop, it -> it.state()[i]);
    double[] sd = values(fit.openLoop, it -> it.sd()[i]);
    double[] low = new double[mean.length];
    double[] high = new double[mean.length];
    Arrays.setAll(low, t -> Math.max(state.floor(), mean[t] - Z90 * sd[t]));
    Arrays.setAll(high, t -> mean[t] + Z90 * sd[t]);
    Series samples = fit.batch.states().get(i);
    double[] times = fit.times;
    return new Chart(state.name(), HOURS, state.unit())
        .band("blind forecast and its range", 0, times, low, high)
        .line("blind forecast and its range", 0, times, mean)
        .line("with the samples so far", 1, times, values(fit.filtered, it -> it.state()[i]))
        .points(samples.isEmpty() ? "" : "samples", 5, samples.times(), samples.values());
  }

  /** At the grid's times until the batch's end, and on both sides of each dose and sample. */
  private Replayed replay(Batch batch) {
    double end = Math.min(batch.end(), process.grid().end());
    double[] times =
        Stream.of(
                Arrays.stream(process.grid().times()),
                DoubleStream.of(end),
                batch.jumps().keySet().stream()
                    .flatMapToDouble(hours -> DoubleStream.of(hours, hours + JUST_AFTER)))
            .flatMapToDouble(hours -> hours)
            .filter(hours -> hours <= end)
            .sorted()
            .distinct()
            .toArray();
    return new Replayed(batch, times, track(startOnly(batch), times), track(batch, times));
  }

  private List<Estimate> track(Batch batch, double[] times) {
    return Arrays.stream(times).mapToObj(Estimator.of(model, batch)::at).toList();
  }

  private static Batch startOnly(Batch batch) {
    List<Series> starts =
        batch.states().stream()
            .map(it -> it.indexAt(0) < 0 ? Series.EMPTY : Series.constant(it.held(0)))
            .toList();
    return batch.withStates(starts).withMeasurements(Map.of());
  }
}
