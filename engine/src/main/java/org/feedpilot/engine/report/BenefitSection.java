package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.Figures.mean;
import static org.feedpilot.engine.report.Figures.middle90;
import static org.feedpilot.engine.report.Figures.percent;
import static org.feedpilot.engine.report.Figures.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.feedpilot.engine.comparison.Rehearsal;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** What the model expects the policy to earn beside past practice, on the same drawn plants. */
final class BenefitSection {
  private static final String POLICY = "this policy";
  private static final double[] PERCENTILES =
      IntStream.rangeClosed(1, 99).asDoubleStream().toArray();

  private record Breach(int state, DoublePredicate beyond) {
    double shareOf(List<Rehearsal> runs) {
      long count =
          runs.stream()
              .filter(run -> Arrays.stream(run.states()).anyMatch(x -> beyond.test(x[state])))
              .count();
      return (double) count / runs.size();
    }
  }

  private final Bioprocess process;
  private final String practice;
  private final Map<String, List<Rehearsal>> runs = new LinkedHashMap<>();
  private final double[] earned;

  /** The policy's reward less that of past practice, draw by draw; empty with no past practice. */
  private final double[] gained;

  BenefitSection(Policy policy, PastSection past, List<Rehearsal> own) {
    process = policy.model().process();
    practice = past.practiceName();
    earned = rewards(own);
    runs.put(POLICY, own);
    past.practice().ifPresent(actions -> runs.put(practice, Rehearsal.of(policy, actions)));
    double[] before = rewards(runs.getOrDefault(practice, List.of()));
    gained = IntStream.range(0, before.length).mapToDouble(d -> earned[d] - before[d]).toArray();
  }

  String headline() {
    String expects = "The model expects this policy to earn " + text(mean(earned)) + " a batch";
    if (gained.length == 0) {
      return expects + ", and 9 batches in 10 to earn " + middle90(earned) + ".";
    }
    long ahead = Arrays.stream(gained).filter(gain -> gain > 0).count();
    return (expects + ", which is " + text(Math.abs(mean(gained))))
        + ((mean(gained) < 0 ? " less than " : " more than ") + practice + " would earn.")
        + (" In 9 batches of 10 the difference is " + middle90(gained))
        + (". The policy is ahead in " + ahead + " of " + gained.length + " rehearsals.");
  }

  void addTo(Page page) {
    var header = new ArrayList<>(List.of("Feeding by", "Mean reward", "9 batches in 10"));
    var breaches = new ArrayList<Breach>();
    for (int i = 0; i < process.states().size(); i++) {
      State state = process.states().get(i);
      if (Double.isFinite(state.min())) {
        header.add(state.name() + " below " + text(state.min()) + " " + state.unit());
        breaches.add(new Breach(i, value -> value < state.min()));
      }
      if (Double.isFinite(state.max())) {
        header.add(state.name() + " above " + text(state.max()) + " " + state.unit());
        breaches.add(new Breach(i, value -> value > state.max()));
      }
    }
    var rows = new ArrayList<List<String>>();
    var chart = new Chart("Reward", "reward of a batch", "% of batches that earn less");
    runs.forEach(
        (name, own) -> {
          double[] rewards = rewards(own);
          var row = new ArrayList<>(List.of(name, text(mean(rewards)), middle90(rewards)));
          breaches.forEach(breach -> row.add(percent(breach.shareOf(own))));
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
    page.section("Expected benefit")
        .paragraph(
            ("Each way of feeding was rehearsed on the same "
                    + earned.length
                    + " plants, drawn from")
                + " what the model holds possible, with process and sensor noise. The policy was"
                + " tuned on this model, so whatever the model has wrong counts in its favour.")
        .table(header, rows)
        .charts(charts);
  }

  private static double[] quantiles(double[] values) {
    return Arrays.stream(PERCENTILES).map(p -> Figures.quantile(values, p / 100)).toArray();
  }

  private static double[] rewards(List<Rehearsal> runs) {
    return runs.stream().mapToDouble(Rehearsal::reward).toArray();
  }
}
