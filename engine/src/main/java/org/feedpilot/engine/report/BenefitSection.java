package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.SummaryStatistics.mean;
import static org.feedpilot.engine.report.SummaryStatistics.middle90;
import static org.feedpilot.engine.report.SummaryStatistics.percent;
import static org.feedpilot.engine.report.SummaryStatistics.text;
import static org.feedpilot.engine.simulation.SimulatedBatch.rewards;
import static org.feedpilot.engine.simulation.SimulatedBatch.shareOutside;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.engine.comparison.BaselineComparison;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** What the model expects the policy to earn beside past practice, on the same drawn plants. */
final class BenefitSection {
  private static final String POLICY = "this policy";
  private static final double[] PERCENTILES =
      IntStream.rangeClosed(1, 99).asDoubleStream().toArray();

  private record StateRange(int state, double min, double max) {}

  private final Bioprocess process;
  private final String practice;
  private final Map<String, List<SimulatedBatch>> runs = new LinkedHashMap<>();
  private final double[] earned;

  /** The policy's reward less that of past practice, draw by draw; empty with no verdict. */
  private final double[] gained;

  private final Optional<TrainingVerdict> verdict;

  /** The charts show the draws that the verdict rests on or, if there is none, the policy's own. */
  BenefitSection(Policy policy, PastSection past, List<SimulatedBatch> own) {
    process = policy.model().process();
    verdict = policy.verdict();
    practice = verdict.map(it -> it.baseline().phrase()).orElse("");
    long seed = policy.provenance().seed();
    Optional<BaselineComparison> pairs =
        verdict
            .flatMap(it -> past.practice())
            .map(usual -> BaselineComparison.of(policy.law(), policy.model(), usual, seed));
    List<SimulatedBatch> byPolicy = pairs.map(BaselineComparison::byLaw).orElse(own);
    runs.put(POLICY, byPolicy);
    pairs.ifPresent(it -> runs.put(practice, it.asUsual()));
    earned = rewards(byPolicy);
    double[] before = rewards(runs.getOrDefault(practice, List.of()));
    gained = IntStream.range(0, before.length).mapToDouble(d -> earned[d] - before[d]).toArray();
  }

  String headline() {
    return verdict.map(TrainingVerdict::text).orElseGet(this::earnings);
  }

  private String earnings() {
    return ("The model expects this policy to earn " + text(mean(earned)) + " a batch")
        + (", and 9 batches in 10 to earn " + middle90(earned) + ".");
  }

  void addTo(Page page) {
    var header = new ArrayList<>(List.of("Feeding by", "Mean reward", "9 batches in 10"));
    var limits = new ArrayList<StateRange>();
    for (int i = 0; i < process.states().size(); i++) {
      State state = process.states().get(i);
      if (Double.isFinite(state.min())) {
        header.add(state.name() + " below " + text(state.min()) + " " + state.unit());
        limits.add(new StateRange(i, state.min(), Double.POSITIVE_INFINITY));
      }
      if (Double.isFinite(state.max())) {
        header.add(state.name() + " above " + text(state.max()) + " " + state.unit());
        limits.add(new StateRange(i, Double.NEGATIVE_INFINITY, state.max()));
      }
    }
    var rows = new ArrayList<List<String>>();
    var chart = new Chart("Reward", "reward of a batch", "% of batches that earn less");
    runs.forEach(
        (name, own) -> {
          double[] rewards = rewards(own);
          var row = new ArrayList<>(List.of(name, text(mean(rewards)), middle90(rewards)));
          limits.forEach(it -> row.add(percent(shareOutside(own, it.state, it.min, it.max))));
          chart.line(name, rows.size(), quantiles(rewards), PERCENTILES);
          rows.add(row);
        });
    var charts = new ArrayList<>(List.of(chart));
    if (gained.length > 0) {
      charts.add(
          new Chart(
                  "Benefit on the same plant",
                  "reward gained over " + practice,
                  "% of batches that gain less")
              .line("no gain", Chart.GREY, new double[2], new double[] {0, 100})
              .line(POLICY, 0, quantiles(gained), PERCENTILES));
    }
    page.section("Expected benefit");
    verdict.ifPresent(it -> page.paragraph(it.text()).paragraph(earnings()));
    page.paragraph(
            ("Each way of feeding was rehearsed on the same "
                    + earned.length
                    + " plants, drawn from")
                + " what the model holds possible, with process and sensor noise. The policy was"
                + " tuned on this model, so whatever the model has wrong counts in its favour. Where the"
                + " rates were learnt from a balance, the verdict's interval is widened for that.")
        .table(header, rows)
        .charts(charts);
  }

  private static double[] quantiles(double[] values) {
    return Arrays.stream(PERCENTILES)
        .map(p -> SummaryStatistics.quantile(values, p / 100))
        .toArray();
  }
}
