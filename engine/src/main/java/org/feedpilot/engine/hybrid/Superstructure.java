package org.feedpilot.engine.hybrid;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.kinetics.Rate;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * What goes with kinetics that Feedpilot wrote from a balance. A policy file holds those equations
 * too, so it means the same whatever a later release would write.
 *
 * @param original the user's process, which has no kinetics
 * @param candidates the parameters of the terms that may be absent
 * @param specificRates by name, the unit of each rate that a user would want to see
 */
public record Superstructure(
    Bioprocess original, Set<String> candidates, Map<String, String> specificRates) {
  static Superstructure read(Node model, Bioprocess original, Kinetics kinetics) {
    List<String> parameters = kinetics.parameters().stream().map(Parameter::name).toList();
    Set<String> candidates = new LinkedHashSet<>();
    model.get("candidates").items().forEach(name -> candidates.add(name.oneOf(parameters)));
    Map<String, String> rates = new LinkedHashMap<>();
    model
        .get("specific_rates")
        .allow(kinetics.rates().stream().map(Rate::name).toList())
        .entries()
        .forEach((name, unit) -> rates.put(name, unit.text()));
    return new Superstructure(original, candidates, rates);
  }

  Superstructure under(Map<String, Series> conditions) {
    return new Superstructure(original.under(conditions), candidates, specificRates);
  }

  void describe(Map<String, Object> model) {
    model.put("candidates", List.copyOf(candidates));
    model.put("specific_rates", specificRates);
  }
}
