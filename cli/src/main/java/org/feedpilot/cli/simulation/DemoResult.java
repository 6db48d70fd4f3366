package org.feedpilot.cli.simulation;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.feedpilot.agent.control.NamedVectors;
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
record DemoResult(Bioprocess process, Harvest agent, Optional<Harvest> recipe) {
  private static final int JSON_DIGITS = 6;

  static DemoResult of(PlantSettings scenario, Harvest fed) {
    Bioprocess process = scenario.process();
    if (!process.hasRecipe()) {
      return new DemoResult(process, fed, Optional.empty());
    }
    var culture = new Culture(process, scenario.variation(), fed.seed());
    double profit = ClosedLoop.run(culture, process.recipe()).reward();
    var recipe = new Harvest(fed.batch(), fed.seed(), culture.truth(), profit);
    return new DemoResult(process, fed, Optional.of(recipe));
  }

  String json() {
    Map<String, Object> fields = fields(agent);
    recipe.ifPresent(other -> fields.put("recipe", fields(other)));
    fields.put("batch", agent.batch());
    return Json.line(fields);
  }

  private Map<String, Object> fields(Harvest harvest) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put(
        "harvest", NamedVectors.states(process, Numbers.round(harvest.states(), JSON_DIGITS)));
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
