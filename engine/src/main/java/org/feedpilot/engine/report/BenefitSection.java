package org.feedpilot.engine.report;

import static org.feedpilot.engine.numerics.Statistics.mean;
import static org.feedpilot.engine.report.ReportFormat.middle90;
import static org.feedpilot.engine.report.ReportFormat.percent;
import static org.feedpilot.engine.report.ReportFormat.text;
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
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** What the model expects the policy to earn beside the usual feed, on the same drawn plants. */
final class BenefitSection {
  private static final String POLICY = "this policy";
  private static final double[] PERCENTILES =
      IntStream.rangeClosed(1, 99).asDoubleStream().toArray();

  private final Bioprocess process;
  private final String baseline;
  private final Map<String, List<SimulatedBatch>> runs = new LinkedHashMap<>();
  private final double[] earned;

  /** The policy's reward less that of the usual feed, draw by draw; empty with no verdict. */
  private final double[] gained;

  /** The charts show the draws that the verdict rests on or, if there is none, the policy's own. */
  BenefitSection(Policy policy, PastSection past, List<SimulatedBatch> own) {
    process = policy.model().process();
    Optional<TrainingVerdict> verdict = policy.verdict();
    baseline = verdict.map(it -> it.baseline().phrase()).orElse("");
    long seed = policy.provenance().seed();
    Optional<BaselineComparison> pairs =
        verdict
            .flatMap(it -> past.usualFeed())
            .map(usual -> BaselineComparison.of(policy.law(), policy.model(), usual, seed));
    List<SimulatedBatch> byPolicy = pairs.map(BaselineComparison::byLaw).orElse(own);
    runs.put(POLICY, byPolicy);
    pairs.ifPresent(it -> runs.put(baseline, it.asUsual()));
    earned = rewards(byPolicy);
    double[] before = rewards(runs.getOrDefault(baseline, List.of()));
    gained = IntStream.range(0, before.length).mapToDouble(d -> earned[d] - before[d]).toArray();
  }

  private String earnings() {
    return ("The model expects this policy to earn " + text(mean(earned)) + " a batch")
        + (", and 9 batches in 10 to earn " + middle90(earned) + ".");
  }

  void addTo(Page page) {
    var table =
        new TableBuilder<>(List.copyOf(runs.entrySet()))
            .column("Feeding by", Map.Entry::getKey)
            .column("Mean reward", it -> text(mean(rewards(it.getValue()))))
            .column("9 batches in 10", it -> middle90(rewards(it.getValue())));
    for (State state : process.states()) {
      int i = process.stateIndex(state.name());
      if (Double.isFinite(state.min())) {
        table.column(
            state.name() + " below " + text(state.min()) + " " + state.unit(),
            it -> percent(shareOutside(it.getValue(), i, state.min(), Double.POSITIVE_INFINITY)));
      }
      if (Double.isFinite(state.max())) {
        table.column(
            state.name() + " above " + text(state.max()) + " " + state.unit(),
            it -> percent(shareOutside(it.getValue(), i, Double.NEGATIVE_INFINITY, state.max())));
      }
    }
    var chart = new Chart("Reward", "reward of a batch", "% of batches that earn less");
    int colour = 0;
    for (var rule : runs.entrySet()) {
      chart.line(rule.getKey(), colour++, quantiles(rewards(rule.getValue())), PERCENTILES);
    }
    var charts = new ArrayList<>(List.of(chart));
    if (gained.length > 0) {
      charts.add(
          new Chart(
                  "Benefit on the same culture",
                  "reward gained over " + baseline,
                  "% of batches that gain less")
              .line("no gain", Chart.GREY, new double[2], new double[] {0, 100})
              .line(POLICY, 0, quantiles(gained), PERCENTILES));
    }
    page.section("Expected benefit");
    page.paragraph(earnings())
        .paragraph(
            "Each way of feeding was simulated on the same %s cultures. They differ as much as"
                    .formatted(earned.length)
                + " the past batches leave possible. The policy was tuned on this model, so whatever the model has wrong counts in its favour. Where the rates were learnt from a balance, the verdict gives a wider range for that.")
        .table(table)
        .charts(charts);
  }

  private static double[] quantiles(double[] values) {
    return Arrays.stream(PERCENTILES).map(p -> Statistics.quantile(values, p / 100)).toArray();
  }
}
