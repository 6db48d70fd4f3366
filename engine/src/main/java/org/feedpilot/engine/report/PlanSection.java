package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.SummaryStatistics.HOURS;
import static org.feedpilot.engine.report.SummaryStatistics.column;
import static org.feedpilot.engine.report.SummaryStatistics.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** What the policy will do: its plan beside past practice, and its gains. */
final class PlanSection {
  private static final String BAND = "9 in 10 rehearsals";
  private static final String ADAPTS =
      " The plan itself also shifts as the readings show this batch's own rates. The band about the"
          + " plan includes that, and the lines here do not.";

  private final Bioprocess process;
  private final Grid grid;
  private final Law law;
  private final PastSection past;
  private final List<SimulatedBatch> runs;
  private final int[] states;

  PlanSection(Policy policy, PastSection past, List<SimulatedBatch> runs) {
    this.process = policy.model().process();
    this.grid = process.grid();
    this.law = policy.law();
    this.past = past;
    this.runs = runs;
    states = IntStream.range(0, process.states().size()).filter(policy.model()::tracks).toArray();
  }

  /** A state's standard deviation over the rehearsals, at each grid point. */
  double[] deviations(int i) {
    return IntStream.rangeClosed(0, grid.steps())
        .mapToDouble(t -> SummaryStatistics.sd(across(SimulatedBatch::states, t, i)))
        .toArray();
  }

  void addTo(Page page) {
    var charts = new ArrayList<Chart>();
    IntStream.range(0, process.actions().size()).forEach(j -> charts.add(actionChart(j)));
    IntStream.of(states).forEach(i -> charts.add(stateChart(i)));
    page.section("Plan")
        .paragraph(
            "The plan is what the policy does in a batch that goes as expected. Where it leaves the"
                + " grey lines, it rests on the model and not on experience.")
        .charts(charts)
        .section("Gains")
        .paragraph(
            "Each setpoint is the plan, plus each state's gain times its distance from the plan. The"
                + " lines show the change that one usual deviation above the plan brings."
                + (law.factors() > 0 ? ADAPTS : ""))
        .charts(IntStream.range(0, process.actions().size()).mapToObj(this::gainChart).toList());
    for (int j = 0; j < process.actions().size(); j++) {
      int action = j;
      page.folded(
          "The law for " + process.actions().get(j).name() + ", step by step",
          () -> law(page, action));
    }
  }

  private Chart actionChart(int j) {
    double[] edges = grid.times();
    // Each step has both of its edges, so that the band is stepped as the actions are.
    double[] x =
        IntStream.range(0, 2 * grid.steps()).mapToDouble(k -> edges[(k + 1) / 2]).toArray();
    double[] low = new double[x.length];
    double[] high = new double[x.length];
    Arrays.setAll(
        low, k -> SummaryStatistics.quantile(across(SimulatedBatch::actions, k / 2, j), 0.05));
    Arrays.setAll(
        high, k -> SummaryStatistics.quantile(across(SimulatedBatch::actions, k / 2, j), 0.95));
    Chart chart = past.actionChart(j).band(BAND, 0, x, low, high);
    past.practice()
        .ifPresent(
            usual -> chart.steps(usual.baseline().phrase(), 1, edges, column(usual.actions(), j)));
    return chart.steps("plan", 0, edges, column(planned(law, process), j));
  }

  /**
   * The nominal actions as the pump would get them: a law may ask for more than the limits give.
   */
  static double[][] planned(Law law, Bioprocess process) {
    double[][] actions = new double[law.nominal().length][];
    for (int t = 0; t < actions.length; t++) {
      actions[t] = process.admissible(t, law.nominal()[t], t == 0 ? null : actions[t - 1]);
    }
    return actions;
  }

  private Chart stateChart(int i) {
    State state = process.states().get(i);
    double[] low = new double[grid.steps() + 1];
    double[] high = new double[low.length];
    Arrays.setAll(low, t -> SummaryStatistics.quantile(across(SimulatedBatch::states, t, i), 0.05));
    Arrays.setAll(
        high, t -> SummaryStatistics.quantile(across(SimulatedBatch::states, t, i), 0.95));
    return past.stateChart(i)
        .band(BAND, 0, grid.times(), low, high)
        .line("plan", 0, grid.times(), column(law.reference(), i))
        .level("limit", 0, grid.end(), state.min())
        .level("limit", 0, grid.end(), state.max());
  }

  private Chart gainChart(int j) {
    Action action = process.actions().get(j);
    var chart = new Chart(action.name(), HOURS, "change, " + action.unit());
    double[] times = Arrays.copyOf(grid.times(), grid.steps());
    for (int k = 0; k < states.length; k++) {
      int i = states[k];
      double[] sd = deviations(i);
      double[] change = new double[times.length];
      Arrays.setAll(change, t -> law.gain()[t][j][i] * sd[t]);
      chart.line(process.states().get(i).name(), k, times, change);
    }
    return chart;
  }

  private void law(Page page, int j) {
    String unit = process.actions().get(j).unit();
    var header = new ArrayList<>(List.of("From hour", "Plan, " + unit));
    for (int i : states) {
      State state = process.states().get(i);
      header.add("Gain on " + state.name() + ", " + unit + " per " + state.unit());
    }
    var rows = new ArrayList<List<String>>();
    for (int t = 0; t < grid.steps(); t++) {
      var row = new ArrayList<>(List.of(Numbers.text(grid.time(t), 6), text(law.nominal()[t][j])));
      for (int i : states) {
        row.add(text(law.gain()[t][j][i]));
      }
      rows.add(row);
    }
    page.table(header, rows);
  }

  private double[] across(Function<SimulatedBatch, double[][]> part, int t, int index) {
    return runs.stream().mapToDouble(run -> part.apply(run)[t][index]).toArray();
  }
}
