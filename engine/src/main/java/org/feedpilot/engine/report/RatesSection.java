package org.feedpilot.engine.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.LearntRates;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** The specific rates that were learnt from a balance, against what moves each one most. */
final class RatesSection {
  private static final int POINTS = 25;
  private static final int CAUSES = 2;

  /** A curve goes this far beyond the batches, to show how the uncertainty grows there. */
  private static final double BEYOND = 1.5;

  /**
   * A moment of a past batch: its states as the filter has them, its actions, and last its hour.
   */
  private record Moment(double[] values, double[] rates) {}

  private final LearntRates rates;
  private final Bioprocess process;
  private final int n;
  private final int m;
  private final List<Moment> moments = new ArrayList<>();

  RatesSection(Model model, LearntRates rates, List<Batch> batches) {
    this.rates = rates;
    this.process = model.process();
    this.n = process.states().size();
    this.m = process.actions().size();
    Grid grid = process.grid();
    for (Batch batch : batches) {
      Estimator estimator = Estimator.of(model, batch);
      double[][] actions = batch.actionsOn(grid);
      for (int t = 0; t < grid.steps(); t++) {
        double[] values = Arrays.copyOf(estimator.at(grid.time(t)).state(), n + m + 1);
        System.arraycopy(process.admissible(t, actions[t], null), 0, values, n, m);
        values[n + m] = grid.time(t);
        moments.add(new Moment(values, at(0, values)));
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
      if (moments.stream().allMatch(moment -> moment.rates[rate] == 0)) {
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
    double[] typical =
        moments.stream()
            .sorted(Comparator.comparingDouble(moment -> moment.rates[rate]))
            .toList()
            .get(moments.size() * 4 / 5)
            .values;
    double[] swings = new double[n + m + 1];
    Arrays.setAll(swings, cause -> SummaryStatistics.sd(curve(0, rate, typical, cause)));
    double largest = Arrays.stream(swings).max().orElseThrow();
    // A constant rate is shown against time, which comes last.
    return IntStream.iterate(n + m, cause -> cause >= 0, cause -> cause - 1)
        .boxed()
        .sorted(Comparator.comparingDouble(cause -> -swings[cause]))
        .limit(largest > 0 ? CAUSES : 1)
        .filter(cause -> swings[cause] >= largest / 10)
        .map(cause -> chart(rate, name, typical, cause))
        .toList();
  }

  private Chart chart(int rate, String name, double[] typical, int cause) {
    double[][] curves =
        IntStream.range(0, rates.plants())
            .mapToObj(plant -> curve(plant, rate, typical, cause))
            .toArray(double[][]::new);
    double[] x = axis(cause);
    return new Chart(name, label(cause), rates.units().getOrDefault(name, ""))
        .band("best fit, 90%", 0, x, quantiles(curves, 0.05), quantiles(curves, 0.95))
        .points(
            "the batches",
            Chart.GREY,
            seen(cause),
            moments.stream().mapToDouble(moment -> moment.rates[rate]).toArray())
        .line("best fit, 90%", 0, x, curves[0]);
  }

  private double[] curve(int plant, int rate, double[] typical, int cause) {
    double[] values = typical.clone();
    double[] curve = axis(cause);
    for (int k = 0; k < POINTS; k++) {
      values[cause] = curve[k];
      curve[k] = at(plant, values)[rate];
    }
    return curve;
  }

  /** Closer together at the low end, where a saturation law turns. */
  private double[] axis(int cause) {
    double least = SummaryStatistics.quantile(seen(cause), 0);
    double most = SummaryStatistics.quantile(seen(cause), 1);
    double low = cause < n ? least : cause < n + m ? process.actions().get(cause - n).min() : 0;
    double high =
        cause < n
            ? least + BEYOND * (most - least)
            : cause < n + m ? process.actions().get(cause - n).max() : process.grid().end();
    return IntStream.range(0, POINTS)
        .mapToDouble(k -> low + (high - low) * Math.pow(k / (POINTS - 1.0), cause < n ? 3 : 1))
        .toArray();
  }

  private double[] seen(int cause) {
    return moments.stream().mapToDouble(moment -> moment.values[cause]).toArray();
  }

  private String label(int cause) {
    if (cause < n) {
      return process.states().get(cause).name() + ", " + process.states().get(cause).unit();
    }
    return cause < n + m
        ? process.actions().get(cause - n).name() + ", " + process.actions().get(cause - n).unit()
        : SummaryStatistics.HOURS;
  }

  private double[] at(int plant, double[] values) {
    return rates.at(
        plant, Arrays.copyOf(values, n), Arrays.copyOfRange(values, n, n + m), values[n + m]);
  }

  private static double[] quantiles(double[][] curves, double share) {
    return IntStream.range(0, POINTS)
        .mapToDouble(k -> SummaryStatistics.quantile(SummaryStatistics.column(curves, k), share))
        .toArray();
  }
}
