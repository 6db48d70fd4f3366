package org.feedpilot.sandbox.published;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** How each method fed the scored batch: the mean over its runs, with a 95% confidence band. */
final class FeedProfiles {
  @SuppressWarnings("ArrayRecordComponent")
  private record Band(double[] mean, double[] low, double[] high) {}

  /** With fewer runs than this, the band would fill the chart. */
  private static final int FEWEST = 4;

  private FeedProfiles() {}

  static ResultSection section(
      ComparisonTable comparison, SortedMap<StudyCell, List<SimulatedBatch>> runs) {
    Bioprocess process = comparison.protocol.process();
    double[] hours =
        IntStream.range(0, process.grid().steps()).mapToDouble(process.grid()::time).toArray();
    List<Chart> charts = new ArrayList<>();
    List<List<String>> rows = new ArrayList<>();
    for (String name : comparison.profiles) {
      int action = process.actionIndex(name);
      double[] recipe =
          IntStream.range(0, hours.length).mapToDouble(t -> process.recipe(t)[action]).toArray();
      runs.forEach(
          (cell, batches) -> {
            Band band = band(process, batches, action);
            for (int t = 0; t < hours.length; t++) {
              rows.add(
                  List.of(
                      cell.method().toString(),
                      String.valueOf(cell.batches()),
                      StudyCell.text(cell.kappa()),
                      name,
                      ResultTable.number(hours[t]),
                      ResultTable.number(band.mean[t]),
                      ResultTable.number(band.low[t]),
                      ResultTable.number(band.high[t])));
            }
            if (cell.method() != StudyMethod.RECIPE
                && cell.equals(drawn(comparison, runs, cell.method()))) {
              int colour = cell.method().colour();
              String unit = process.actions().get(action).unit();
              var chart = new Chart(cell.toString(), "Hours", name + " (" + unit + ")");
              if (batches.size() >= FEWEST) {
                chart.band("95% confidence", colour, hours, band.low, band.high);
              }
              charts.add(
                  chart
                      .line("mean of " + batches.size(), colour, hours, band.mean)
                      .line("recipe", Chart.GREY, hours, recipe));
            }
          });
    }
    return new ResultSection(
        comparison.name + "-profiles",
        "Feeding profiles",
        List.of(
            "How each method fed the scored batch, at the most batches and the most noise. The CSV file has every cell."),
        List.of(),
        charts,
        ResultTable.EMPTY,
        new ResultTable(
            List.of("method", "batches", "kappa", "action", "time", "mean", "low", "high"), rows));
  }

  private static StudyCell drawn(
      ComparisonTable comparison,
      SortedMap<StudyCell, List<SimulatedBatch>> runs,
      StudyMethod method) {
    return runs.keySet().stream()
        .filter(cell -> cell.method() == method)
        .max(
            Comparator.<StudyCell, Boolean>comparing(
                    c -> comparison.design.batches().contains(c.batches()))
                .thenComparingInt(StudyCell::batches)
                .thenComparingDouble(c -> -c.kappa()))
        .orElseThrow();
  }

  private static Band band(Bioprocess process, List<SimulatedBatch> runs, int action) {
    int steps = process.grid().steps();
    var band = new Band(new double[steps], new double[steps], new double[steps]);
    for (int t = 0; t < steps; t++) {
      int step = t;
      MeanAndError figure =
          MeanAndError.of(runs.stream().mapToDouble(run -> run.actions()[step][action]).toArray());
      double margin = figure.margin(runs.size());
      band.mean[t] = figure.mean();
      band.low[t] = process.actions().get(action).clamp(figure.mean() - margin);
      band.high[t] = process.actions().get(action).clamp(figure.mean() + margin);
    }
    return band;
  }
}
