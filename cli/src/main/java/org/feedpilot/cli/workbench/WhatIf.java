package org.feedpilot.cli.workbench;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.UsualFeed;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.Region;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.series.Series;

/**
 * Forecasts a whole batch under the user's own feed and prices, beside the recipe and the policy.
 */
final class WhatIf {
  /** A feed is scaled in so many parts of the batch: early, middle and late. */
  private static final int PARTS = 3;

  private static final String RECIPE = "recipe";
  private static final String POLICY = "policy";
  private static final String YOURS = "yours";

  private final Policy policy;
  private final Bioprocess process;
  private final Estimate start;
  private final Batch notBegun;

  /** The actions from which the user's feed may start, up to their harvest. */
  private final Map<String, double[][]> plans = new LinkedHashMap<>();

  private final Map<String, Forecast> forecasts = new LinkedHashMap<>();

  /** The batches stand in for a recipe, and say when the harvest usually is. */
  WhatIf(Policy policy, List<Batch> batches) {
    this.policy = policy;
    this.process = policy.model().process();
    this.start = new Estimator(policy.model()).at(0);
    this.notBegun =
        Batch.of(
            "",
            process,
            Collections.nCopies(process.states().size(), Series.EMPTY),
            Collections.nCopies(process.actions().size(), Series.EMPTY));
    UsualFeed.of(process, batches)
        .ifPresent(
            usual -> {
              double[][] actions = Arrays.copyOf(usual.actions(), usual.harvest());
              plans.put(RECIPE, actions);
              forecasts.put(RECIPE, forecast(Plan.fixed(actions)));
            });
    plans.put(
        POLICY, Arrays.copyOf(process.admissible(policy.law().nominal()), policy.law().harvest()));
    forecasts.put(POLICY, forecast(Plan.following(policy.law())));
  }

  Policy policy() {
    return policy;
  }

  /**
   * Answers a request of {@code base}, {@code scales} by action and part, and {@code prices}; each
   * is optional.
   *
   * @param prices absent if the process's own reward is to stand
   */
  JsonFields answer(Node request, Optional<Prices> prices, Map<String, Double> usualPrices) {
    request.allow("base", "scales", "prices");
    Map<String, Double> values = new HashMap<>(usualPrices);
    request.find("prices").map(Answers::numbers).ifPresent(values::putAll);
    Reward reward = prices.map(it -> rewardOf(it.reward(values))).orElse(process.reward());
    int product =
        prices
            .map(it -> process.stateIndex(it.product().name()))
            .orElseGet(() -> Forecast.product(policy.model(), policy.law()));
    Forecast yours = forecast(Plan.fixed(scaled(request)));
    Map<String, Forecast> all = new LinkedHashMap<>(forecasts);
    all.put(YOURS, yours);
    return new JsonFields()
        .with("product", ProjectView.variable(process.states().get(product)))
        .with(
            "prices",
            prices.map(Prices::questions).orElse(List.of()).stream()
                .map(it -> it.fields(values))
                .toList())
        .with(
            "parts",
            IntStream.range(0, parts())
                .mapToObj(
                    k -> List.of(process.grid().time(edge(k)), process.grid().time(edge(k + 1))))
                .toList())
        .with(
            "outcomes",
            all.entrySet().stream()
                .map(it -> outcome(it.getValue(), product, reward).with("key", it.getKey()))
                .toList())
        .with(
            "actions",
            IntStream.range(0, process.actions().size()).mapToObj(j -> action(j, all)).toList())
        .with("states", tracked().mapToObj(i -> state(i, all, yours)).toList())
        .with("breaches", breaches(yours))
        .with("untried", untried(yours));
  }

  private Forecast forecast(Plan plan) {
    return Forecast.of(policy.model(), plan, start);
  }

  private Reward rewardOf(String expression) {
    Map<String, Object> definition = process.definition();
    definition.put("reward", expression);
    return ProcessFile.of(definition).reward();
  }

  private int parts() {
    return Math.min(PARTS, process.grid().steps());
  }

  /** The grid point at which a part begins. */
  private int edge(int part) {
    return (int) Math.round(process.grid().steps() * part / (double) parts());
  }

  private double[][] scaled(Node request) {
    double[][] base =
        requireNonNull(
            plans.get(request.find("base").map(it -> it.oneOf(plans.keySet())).orElse(POLICY)));
    double[][] actions = Stream.of(base).map(double[]::clone).toArray(double[][]::new);
    request
        .entries("scales", process.actions().stream().map(Action::name).toList())
        .forEach(
            (name, node) -> {
              double[] scales = node.numbers(parts());
              for (int part = 0; part < scales.length; part++) {
                for (int t = edge(part); t < Math.min(actions.length, edge(part + 1)); t++) {
                  actions[t][process.actionIndex(name)] *= scales[part];
                }
              }
            });
    return process.admissible(actions);
  }

  private JsonFields outcome(Forecast forecast, int product, Reward reward) {
    double[] hours = forecast.hours();
    List<Double> totals = new ArrayList<>();
    for (int j = 0; j < process.actions().size(); j++) {
      double[] values = forecast.action(j);
      boolean dose = process.actions().get(j).dose();
      totals.add(
          IntStream.range(0, values.length)
              .mapToDouble(t -> values[t] * (dose ? 1 : hours[t + 1] - hours[t]))
              .sum());
    }
    return new JsonFields()
        .with("harvest", band(forecast.harvest(product)))
        .with("profit", band(forecast.reward(notBegun, reward)))
        .with("totals", totals)
        .with("hours", hours[hours.length - 1]);
  }

  private static JsonFields band(Prediction prediction) {
    return new JsonFields()
        .with("mean", prediction.mean())
        .with("low", prediction.low())
        .with("high", prediction.high());
  }

  private JsonFields action(int j, Map<String, Forecast> all) {
    var curves = new JsonFields();
    all.forEach(
        (key, forecast) ->
            curves.with(key, Map.of("times", forecast.hours(), "values", forecast.action(j))));
    return ProjectView.variable(process.actions().get(j)).with("curves", curves);
  }

  private JsonFields state(int i, Map<String, Forecast> all, Forecast yours) {
    var curves =
        new JsonFields()
            .with("low", curve(yours, i, Prediction::low))
            .with("high", curve(yours, i, Prediction::high));
    all.forEach((key, forecast) -> curves.with(key, curve(forecast, i, Prediction::mean)));
    return ProjectView.variable(process.states().get(i)).with("curves", curves);
  }

  private static Series curve(
      Forecast forecast, int state, ToDoubleFunction<Prediction> statistic) {
    return new Series(
        forecast.hours(), forecast.state(state).stream().mapToDouble(statistic).toArray());
  }

  private List<String> breaches(Forecast yours) {
    return tracked()
        .filter(
            i ->
                strays(
                    yours,
                    i,
                    t -> process.states().get(i).min(),
                    t -> process.states().get(i).max()))
        .mapToObj(
            i ->
                "Your feed is expected to take "
                    + process.states().get(i).name()
                    + " beyond its limit.")
        .toList();
  }

  private String untried(Forecast yours) {
    Region region = policy.region();
    String names =
        tracked()
            .filter(i -> strays(yours, i, t -> region.low()[t][i], t -> region.high()[t][i]))
            .mapToObj(i -> process.states().get(i).name())
            .collect(Collectors.joining(", "));
    return names.isEmpty()
        ? ""
        : "Your feed takes "
            + names
            + " to levels that training did not cover. Trust this forecast less.";
  }

  private static boolean strays(
      Forecast forecast, int state, IntToDoubleFunction low, IntToDoubleFunction high) {
    double[] mean = curve(forecast, state, Prediction::mean).values();
    return IntStream.range(1, mean.length)
        .anyMatch(t -> mean[t] < low.applyAsDouble(t) || mean[t] > high.applyAsDouble(t));
  }

  private IntStream tracked() {
    return IntStream.range(0, process.states().size()).filter(policy.model()::tracks);
  }
}
