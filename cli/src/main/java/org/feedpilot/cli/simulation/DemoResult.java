package org.feedpilot.cli.simulation;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.sandbox.plant.Harvest;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.simulation.Culture;

/**
 * A batch that the agent fed, beside the same batch simulated again with the process file's recipe.
 */
final class DemoResult {
  private static final int JSON_DIGITS = 6;

  private final Bioprocess process;
  private final Harvest agent;
  private final Optional<Harvest> recipe;

  DemoResult(PlantSettings scenario, Harvest agent) {
    this.process = scenario.process();
    this.agent = agent;
    this.recipe = process.hasRecipe() ? Optional.of(onRecipe(scenario, agent)) : Optional.empty();
  }

  private static Harvest onRecipe(PlantSettings scenario, Harvest fed) {
    var culture = new Culture(scenario.process(), scenario.variation(), fed.seed());
    double profit = ClosedLoop.run(culture, scenario.process().recipe()).reward();
    return new Harvest(fed.batch(), fed.seed(), culture.truth(), profit);
  }

  String json() {
    var fields = new LinkedHashMap<String, Object>(fields(agent));
    recipe.ifPresent(other -> fields.put("recipe", fields(other)));
    fields.put("batch", agent.batch());
    return Json.line(fields);
  }

  private Map<String, Object> fields(Harvest harvest) {
    var states = new LinkedHashMap<String, Double>();
    for (int i = 0; i < harvest.states().length; i++) {
      states.put(process.states().get(i).name(), Numbers.round(harvest.states()[i], JSON_DIGITS));
    }
    var fields = new LinkedHashMap<String, Object>();
    fields.put("harvest", states);
    fields.put("profit", Numbers.round(harvest.profit(), JSON_DIGITS));
    return fields;
  }

  String table() {
    var table = new StringJoiner("\n");
    table.add(row(agent.batch() + " at harvest", "Feedpilot", recipe.map(unused -> "Recipe")));
    for (int i = 0; i < agent.states().length; i++) {
      int index = i;
      State state = process.states().get(i);
      String label =
          state.unit().isEmpty() ? state.name() : state.name() + " (" + state.unit() + ")";
      table.add(row(label, text(agent.states()[i]), recipe.map(it -> text(it.states()[index]))));
    }
    table.add(row("profit", text(agent.profit()), recipe.map(it -> text(it.profit()))));
    return table.toString();
  }

  private static String row(String label, String agent, Optional<String> recipe) {
    return String.format(Locale.ROOT, "%-26s %10s %10s", label, agent, recipe.orElse(""))
        .stripTrailing();
  }

  private static String text(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }
}
