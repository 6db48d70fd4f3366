package org.feedpilot.engine.report;

import static org.feedpilot.engine.numerics.Statistics.values;
import static org.feedpilot.engine.report.ReportFormat.HOURS;
import static org.feedpilot.engine.report.ReportFormat.column;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.LearntRates;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * The specific rates that were learnt from a balance, against the inputs to which each is most
 * sensitive.
 */
final class RatesSection {
  private static final int POINTS = 25;
  private static final int INPUTS_SHOWN = 2;

  /** A curve goes this far beyond the batches, to show how the uncertainty grows there. */
  private static final double EXTRAPOLATION = 1.5;

  /** A point of a past batch: its estimated states, its actions, and last its hour. */
  private record OperatingPoint(double[] values, double[] rates) {}

  private final LearntRates rates;
  private final Bioprocess process;
  private final int n;
  private final int m;
  private final List<OperatingPoint> points = new ArrayList<>();

  RatesSection(Model model, LearntRates rates, List<Batch> batches) {
    this.rates = rates;
    this.process = model.process();
    this.n = process.states().size();
    this.m = process.actions().size();
    Grid grid = process.grid();
    for (Batch batch : batches) {
      Estimator estimator = Estimator.of(model, batch);
      double[][] actions = batch.actionsOn(grid);
      for (int t = 0; t < grid.steps() && (t == 0 || grid.time(t) < batch.end()); t++) {
        double[] values = Arrays.copyOf(estimator.at(grid.time(t)).state(), n + m + 1);
        System.arraycopy(process.admissible(t, actions[t], null), 0, values, n, m);
        values[n + m] = grid.time(t);
        points.add(new OperatingPoint(values, at(0, values)));
      }
    }
  }

  void addTo(Page page) {
    page.section("Learnt rates")
        .paragraph(
            "Each specific rate, against the one or two things that move it most. All else is held"
                + " as it was at a moment of the batches when that rate was fairly high. The band"
                + " holds 9 in 10 of the "
                + rates.plants()
                + " models that fit the batches. The dots are where the batches were, with the"
                + " best fit's rate at each; away from them, the curve is a guess.");
    List<Chart> charts = new ArrayList<>();
    List<String> absent = new ArrayList<>();
    List<String> names = List.copyOf(rates.units().keySet());
    for (int r = 0; r < names.size(); r++) {
      int rate = r;
      if (points.stream().allMatch(point -> point.rates[rate] == 0)) {
        absent.add(names.get(r));
      } else {
        charts.addAll(charts(r, names.get(r)));
      }
    }
    page.charts(charts);
    if (!absent.isEmpty()) {
      page.paragraph("The best fit does without these: " + String.join(", ", absent) + ".");
    }
  }

  private List<Chart> charts(int rate, String name) {
    var byRate = points.stream().sorted(Comparator.comparingDouble(it -> it.rates[rate])).toList();
    double[] typical = byRate.get(points.size() * 4 / 5).values;
    double[] sensitivities = new double[n + m + 1];
    Arrays.setAll(sensitivities, input -> Statistics.sd(curve(0, rate, typical, input)));
    double largest = Arrays.stream(sensitivities).max().orElseThrow();
    // A constant rate is shown against time, which comes last.
    return IntStream.iterate(n + m, input -> input >= 0, input -> input - 1)
        .boxed()
        .sorted(Comparator.comparingDouble(input -> -sensitivities[input]))
        .limit(largest > 0 ? INPUTS_SHOWN : 1)
        .filter(input -> sensitivities[input] >= largest / 10)
        .map(input -> chart(rate, name, typical, input))
        .toList();
  }

  private Chart chart(int rate, String name, double[] typical, int input) {
    double[][] curves = new double[rates.plants()][];
    Arrays.setAll(curves, plant -> curve(plant, rate, typical, input));
    double[] x = axis(input);
    return new Chart(name, label(input), rates.units().getOrDefault(name, ""))
        .band90("best fit and its range", x, k -> column(curves, k))
        .points("the batches", Chart.GREY, observed(input), values(points, it -> it.rates[rate]))
        .line("best fit and its range", 0, x, curves[0]);
  }

  private double[] curve(int plant, int rate, double[] typical, int input) {
    double[] values = typical.clone();
    double[] curve = axis(input);
    for (int k = 0; k < POINTS; k++) {
      values[input] = curve[k];
      curve[k] = at(plant, values)[rate];
    }
    return curve;
  }

  /** Closer together at the low end, where a saturation law turns. */
  private double[] axis(int input) {
    double least = Statistics.quantile(observed(input), 0);
    double most = Statistics.quantile(observed(input), 1);
    double low = input < n ? least : input < n + m ? process.actions().get(input - n).min() : 0;
    double high =
        input < n
            ? least + EXTRAPOLATION * (most - least)
            : input < n + m ? process.actions().get(input - n).max() : process.grid().end();
    return IntStream.range(0, POINTS)
        .mapToDouble(k -> low + (high - low) * Math.pow(k / (POINTS - 1.0), input < n ? 3 : 1))
        .toArray();
  }

  private double[] observed(int input) {
    return points.stream().mapToDouble(point -> point.values[input]).toArray();
  }

  private String label(int input) {
    if (input < n) {
      return process.states().get(input).name() + ", " + process.states().get(input).unit();
    }
    return input < n + m
        ? process.actions().get(input - n).name() + ", " + process.actions().get(input - n).unit()
        : HOURS;
  }

  private double[] at(int plant, double[] values) {
    return rates.at(
        plant, Arrays.copyOf(values, n), Arrays.copyOfRange(values, n, n + m), values[n + m]);
  }
}
