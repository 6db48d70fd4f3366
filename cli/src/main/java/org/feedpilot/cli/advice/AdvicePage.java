package org.feedpilot.cli.advice;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.estimation.TypingCheck;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.Page;
import org.feedpilot.engine.series.Series;

/**
 * The advice as one page, with a chart of each state and action: the sheet so far, and the
 * forecast.
 */
record AdvicePage(SheetAdvice advice) {
  private static final String HOURS = "batch time, h";

  String html() {
    var text = new AdviceText(advice);
    var page = new Page(text.title());
    if (!text.checks().isEmpty()) {
      page.subheading("Check first").list(text.checks());
    }
    page.lead(String.join(" ", text.orders()))
        .list(text.reasons())
        .paragraph(String.join(" ", text.outlook()));
    Bioprocess process = advice.process();
    Stream<Chart> states =
        IntStream.range(0, process.states().size())
            .filter(advice.policy().model()::tracks)
            .mapToObj(this::stateChart);
    Stream<Chart> actions =
        IntStream.range(0, process.actions().size()).mapToObj(this::actionChart);
    return page.charts(Stream.concat(states, actions).toList()).html();
  }

  private Chart stateChart(int i) {
    State state = advice.process().states().get(i);
    Grid grid = advice.process().grid();
    var chart = new Chart(state.name(), HOURS, state.unit());
    advice
        .forecast()
        .ifPresent(
            forecast -> {
              List<Prediction> path = forecast.states().getOrDefault(state.name(), List.of());
              chart.band(
                  "likely range",
                  0,
                  forecast.hours(),
                  Statistics.values(path, Prediction::low),
                  Statistics.values(path, Prediction::high));
              chart.line(
                  "forecast", 0, forecast.hours(), Statistics.values(path, Prediction::mean));
            });
    Series read = advice.batch().states().get(i);
    List<TypingCheck.Suspect> suspects =
        advice.suspects().stream().filter(it -> it.name().equals(state.name())).toList();
    chart
        .line(
            "plan",
            Chart.GREY,
            grid.times(),
            Stream.of(advice.policy().law().reference()).mapToDouble(row -> row[i]).toArray())
        .points("read", 0, read.times(), read.values())
        .level("limit", 0, grid.end(), state.min())
        .level("limit", 0, grid.end(), state.max());
    return suspects.isEmpty()
        ? chart
        : chart.points(
            "to check",
            1,
            Statistics.values(suspects, TypingCheck.Suspect::hours),
            Statistics.values(suspects, TypingCheck.Suspect::value));
  }

  private Chart actionChart(int j) {
    Action action = advice.process().actions().get(j);
    Series given = advice.batch().actions().get(j);
    var chart = new Chart(action.name(), HOURS, action.unit());
    if (action.dose()) {
      chart.points("given", Chart.GREY, given.times(), given.values());
    } else if (!given.isEmpty()) {
      chart.steps(
          "given",
          Chart.GREY,
          DoubleStream.concat(DoubleStream.of(given.times()), DoubleStream.of(advice.batch().end()))
              .toArray(),
          given.values());
    }
    advice
        .forecast()
        .ifPresent(
            forecast -> {
              double[] coming = forecast.actions().getOrDefault(action.name(), new double[0]);
              if (action.dose()) {
                chart.points("to come", 0, Arrays.copyOf(forecast.hours(), coming.length), coming);
              } else {
                chart.steps("to come", 0, forecast.hours(), coming);
              }
            });
    return chart;
  }
}
