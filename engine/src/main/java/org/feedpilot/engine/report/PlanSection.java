package org.feedpilot.engine.report;

import static org.feedpilot.engine.report.ReportFormat.HOURS;
import static org.feedpilot.engine.report.ReportFormat.column;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** What the policy will do: its plan beside past practice, and its gains. */
final class PlanSection {
  private static final String BAND = "9 in 10 simulations";
  private static final String ADAPTS =
      " The plan itself also shifts as the readings show this batch's own rates. The band about the"
          + " plan includes that, and the lines here do not.";

  private final Bioprocess process;
  private final Grid grid;

  /** The grid's times, up to the harvest that training chose. */
  private final double[] times;

  private final Law law;
  private final PastSection past;
  private final List<SimulatedBatch> runs;
  private final int[] states;

  PlanSection(Policy policy, PastSection past, List<SimulatedBatch> runs) {
    this.process = policy.model().process();
    this.grid = process.grid();
    this.law = policy.law();
    this.times = Arrays.copyOf(grid.times(), law.harvest() + 1);
    this.past = past;
    this.runs = runs;
    states = IntStream.range(0, process.states().size()).filter(policy.model()::tracks).toArray();
  }

  /** A state's standard deviation over the simulated batches, at each grid point up to harvest. */
  double[] deviations(int i) {
    return IntStream.rangeClosed(0, law.harvest())
        .mapToDouble(t -> Statistics.sd(across(SimulatedBatch::states, t, i)))
        .toArray();
  }

  void addTo(Page page) {
    var charts = new ArrayList<Chart>();
    IntStream.range(0, process.actions().size()).forEach(j -> charts.add(actionChart(j)));
    IntStream.of(states).forEach(i -> charts.add(stateChart(i)));
    page.section("Plan")
        .paragraph(
            "The plan is what the policy does in a batch that goes as expected. Where it leaves the"
                + " grey lines, it rests on the model and not on experience."
                + harvest())
        .charts(charts)
        .section("Gains")
        .paragraph(
            "How the policy corrects the plan when a batch strays from it. Each line shows the change in the setpoint when that state is above the plan by a usual amount. The correction for each unit of a state is its gain."
                + (law.factors() > 0 ? ADAPTS : ""))
        .charts(IntStream.range(0, process.actions().size()).mapToObj(this::gainChart).toList());
    for (int j = 0; j < process.actions().size(); j++) {
      TableBuilder<Integer> table = lawTable(j);
      page.folded(
          "The law for " + process.actions().get(j).name() + ", step by step",
          () -> page.table(table));
    }
  }

  private String harvest() {
    return process.reward().hourlyCost() > 0
        ? " It harvests at %s h, out of %s h at most: each hour costs %s."
            .formatted(
                text(times[law.harvest()]), text(grid.end()), text(process.reward().hourlyCost()))
        : "";
  }

  private Chart actionChart(int j) {
    boolean dose = process.actions().get(j).dose();
    // A rate's step has both of its edges, so that the band is stepped as the rate is.
    double[] x = dose ? Arrays.copyOf(times, law.harvest()) : Chart.stepEdges(times);
    Chart chart =
        past.actionChart(j)
            .band90(BAND, x, k -> across(SimulatedBatch::actions, dose ? k : k / 2, j));
    past.usualFeed()
        .ifPresent(
            usual ->
                addFeed(
                    chart,
                    usual.baseline().phrase(),
                    1,
                    j,
                    Arrays.copyOf(usual.actions(), usual.harvest())));
    addFeed(chart, "plan", 0, j, Arrays.copyOf(process.admissible(law.nominal()), law.harvest()));
    return chart;
  }

  private void addFeed(Chart chart, String name, int colour, int j, double[][] actions) {
    double[] values = column(actions, j);
    if (process.actions().get(j).dose()) {
      double[] hours = Arrays.copyOf(grid.times(), values.length);
      chart.line(name, colour, hours, values).points(name, colour, hours, values);
    } else {
      chart.steps(name, colour, Arrays.copyOf(grid.times(), values.length + 1), values);
    }
  }

  private Chart stateChart(int i) {
    State state = process.states().get(i);
    return past.stateChart(i)
        .band90(BAND, times, t -> across(SimulatedBatch::states, t, i))
        .line("plan", 0, times, column(Arrays.copyOf(law.reference(), times.length), i))
        .level("limit", 0, grid.end(), state.min())
        .level("limit", 0, grid.end(), state.max());
  }

  private Chart gainChart(int j) {
    Action action = process.actions().get(j);
    var chart = new Chart(action.name(), HOURS, "change, " + action.unit());
    double[] decisions = Arrays.copyOf(times, law.harvest());
    for (int k = 0; k < states.length; k++) {
      int i = states[k];
      double[] sd = deviations(i);
      double[] change = new double[decisions.length];
      Arrays.setAll(change, t -> law.gain()[t][j][i] * sd[t]);
      chart.line(process.states().get(i).name(), k, decisions, change);
    }
    return chart;
  }

  private TableBuilder<Integer> lawTable(int j) {
    String unit = process.actions().get(j).unit();
    var table =
        new TableBuilder<>(IntStream.range(0, law.harvest()).boxed().toList())
            .column(
                process.actions().get(j).dose() ? "At hour" : "From hour",
                t -> Numbers.text(grid.time(t), 6))
            .column(
                "Plan, " + unit, t -> text(process.actions().get(j).nearest(law.nominal()[t][j])));
    for (int i : states) {
      State state = process.states().get(i);
      String title = "Gain on " + state.name() + ", " + unit + " per " + state.unit();
      table.column(title, t -> text(law.gain()[t][j][i]));
    }
    return table;
  }

  private double[] across(Function<SimulatedBatch, double[][]> part, int t, int index) {
    return runs.stream().mapToDouble(run -> part.apply(run)[t][index]).toArray();
  }
}
