package org.feedpilot.sandbox.study;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.sandbox.simulation.Variation;

/** A study file: the process that a learner is given, and the ways a real plant may differ. */
public final class PlantFamily {
  private static final int FORMAT = 1;

  private final Bioprocess process;

  private final double[] off;
  private final Map<String, Double> varying = new HashMap<>();
  private final double sensorNoise;
  private final Map<String, Node> effects;
  private final Map<String, FeedingRule> rules = new LinkedHashMap<>();

  public PlantFamily(Path file) {
    Node root = Node.read(file);
    root.allow(
        "format", "process", "parameters_off", "varying", "sensor_noise", "effects", "rules");
    root.format(FORMAT);
    process = ProcessVariants.read(file, root.get("process"));
    List<Parameter> parameters = process.kinetics().orElseThrow().parameters();
    off = root.get("parameters_off").items().stream().mapToDouble(Node::fraction).toArray();
    if (off.length != 2 || off[0] > off[1] || off[1] >= 1) {
      throw root.get("parameters_off").error("give the least and the most, as in [15%, 30%].");
    }
    root.entries("varying", parameters.stream().map(Parameter::name).toList())
        .forEach((name, node) -> varying.put(name, node.fraction()));
    sensorNoise = root.get("sensor_noise").fraction();
    effects = root.entries("effects");
    effects.values().forEach(this::check);
    root.entries("rules").forEach((name, node) -> rules.put(name, new EquationRule(process, node)));
  }

  private void check(Node effect) {
    Map<String, Object> definition = withEffect(process.definition(), effect, 1);
    try {
      ProcessFile.of(definition);
    } catch (InputException e) {
      throw effect.error("with this effect, " + e.getMessage());
    }
  }

  /** What a learner is given. */
  public Bioprocess process() {
    return process;
  }

  /** The plain rules to compare with, by name. */
  public Map<String, FeedingRule> rules() {
    return new LinkedHashMap<>(rules);
  }

  /** The plant with this seed. Odd seeds take the effects in turn. */
  public HiddenPlant plant(long seed) {
    UniformRandomProvider random = Seeds.stream(seed, 0);
    Bioprocess perturbed = ProcessVariants.withParameters(process, it -> perturb(it, random));
    Bioprocess noisy = ProcessVariants.withStates(perturbed, state -> Map.of("noise", sensorNoise));
    Map<String, Object> definition = ProcessVariants.exact(noisy).definition();
    String effect = "none";
    if (seed % 2 != 0 && !effects.isEmpty()) {
      var chosen = List.copyOf(effects.entrySet()).get(Math.floorMod(seed / 2, effects.size()));
      effect = chosen.getKey();
      withEffect(definition, chosen.getValue(), 0.5 + random.nextDouble());
    }
    return new HiddenPlant(
        seed, effect, ProcessFile.of(definition), new Variation(1, 1, 0, sensorNoise));
  }

  /** The true value is off by no more than twice the parameter's stated uncertainty. */
  private Map<String, ?> perturb(Parameter parameter, UniformRandomProvider random) {
    int sign = random.nextBoolean() ? 1 : -1;
    double error = off[0] + (off[1] - off[0]) * random.nextDouble();
    double value = parameter.value() * (1 + sign * Math.min(error, 2 * parameter.uncertainty()));
    return Map.of("value", value, "spread", varying.getOrDefault(parameter.name(), 0.0));
  }

  private static Map<String, Object> withEffect(
      Map<String, Object> definition, Node effect, double strength) {
    Map<String, Object> rates = ProcessVariants.section(definition, "kinetics", "rates");
    Map<String, Object> derivatives =
        ProcessVariants.section(definition, "kinetics", "derivatives");
    effect.allow(Stream.concat(rates.keySet().stream(), derivatives.keySet().stream()).toList());
    for (var change : effect.entries().entrySet()) {
      String name = change.getKey();
      Map<String, Object> equations = rates.containsKey(name) ? rates : derivatives;
      String text = change.getValue().text().replaceAll("\\bstrength\\b", Numbers.text(strength));
      equations.put(name, text.replaceAll("\\bsame\\b", "(" + equations.get(name) + ")"));
    }
    return definition;
  }
}
