package org.feedpilot.sandbox.study;

import static org.feedpilot.sandbox.study.ProcessVariants.child;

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

/** A study file: a process as its learner is told it, and the ways a real plant may differ. */
public final class PlantFamily {
  private static final int FORMAT = 1;

  private final Bioprocess process;
  private final List<Parameter> parameters;
  private final double[] off;
  private final Map<String, Double> varying = new HashMap<>();
  private final double sensorNoise;
  private final Map<String, Node> effects;
  private final Map<String, FeedingRule> rules = new LinkedHashMap<>();

  private PlantFamily(Path file) {
    Node root =
        Node.read(file)
            .allow(
                "format",
                "process",
                "parameters_off",
                "varying",
                "sensor_noise",
                "effects",
                "rules");
    root.format(FORMAT);
    process = ProcessFile.read(file.resolveSibling(root.get("process").text()));
    parameters =
        process
            .kinetics()
            .orElseThrow(
                () -> root.get("process").error("it cannot be simulated. Add kinetics to it."))
            .parameters();
    off = root.get("parameters_off").items().stream().mapToDouble(Node::fraction).toArray();
    if (off.length != 2 || off[0] > off[1] || off[1] >= 1) {
      throw root.get("parameters_off").error("give the least and the most, as in [15%, 30%].");
    }
    root.find("varying")
        .ifPresent(node -> node.allow(parameters.stream().map(Parameter::name).toList()));
    section(root, "varying").forEach((name, node) -> varying.put(name, node.fraction()));
    sensorNoise = root.get("sensor_noise").fraction();
    effects = section(root, "effects");
    effects.values().forEach(this::check);
    section(root, "rules")
        .forEach((name, node) -> rules.put(name, new EquationRule(process, node)));
  }

  private void check(Node effect) {
    Map<String, Object> definition = withEffect(process.definition(), effect, 1);
    try {
      ProcessFile.of(definition);
    } catch (InputException e) {
      throw effect.error("with this effect, " + e.getMessage());
    }
  }

  public static PlantFamily read(Path file) {
    return new PlantFamily(file);
  }

  /** What a learner is told. */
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
    Map<String, Object> definition = process.definition();
    Map<String, Object> truth = new LinkedHashMap<>();
    for (Parameter parameter : parameters) {
      double error =
          (random.nextBoolean() ? 1 : -1) * (off[0] + (off[1] - off[0]) * random.nextDouble());
      double value =
          parameter.value()
              * (1 + Math.signum(error) * Math.min(Math.abs(error), 2 * parameter.uncertainty()));
      truth.put(
          parameter.name(),
          Map.of(
              "value",
              value,
              "uncertainty",
              0,
              "spread",
              varying.getOrDefault(parameter.name(), 0.0)));
    }
    // The plant's own definition is exact, so that it can be handed to the optimiser as the truth.
    child(definition, "kinetics").put("parameters", truth);
    child(definition, "kinetics").put("remainder", 0);
    process
        .actions()
        .forEach(action -> child(child(definition, "actions"), action.name()).put("delivery", 0));
    process
        .states()
        .forEach(
            state -> child(child(definition, "states"), state.name()).put("noise", sensorNoise));
    String effect = "none";
    if (seed % 2 != 0 && !effects.isEmpty()) {
      var chosen = List.copyOf(effects.entrySet()).get(Math.floorMod(seed / 2, effects.size()));
      effect = chosen.getKey();
      withEffect(definition, chosen.getValue(), 0.5 + random.nextDouble());
    }
    return new HiddenPlant(
        seed, effect, ProcessFile.of(definition), new Variation(1, 1, 0, sensorNoise));
  }

  private static Map<String, Object> withEffect(
      Map<String, Object> definition, Node effect, double strength) {
    Map<String, Object> rates = child(child(definition, "kinetics"), "rates");
    Map<String, Object> derivatives = child(child(definition, "kinetics"), "derivatives");
    effect.allow(Stream.concat(rates.keySet().stream(), derivatives.keySet().stream()).toList());
    effect
        .entries()
        .forEach(
            (name, node) -> {
              Map<String, Object> equations = rates.containsKey(name) ? rates : derivatives;
              String text = node.text().replaceAll("\\bstrength\\b", Numbers.text(strength));
              equations.put(name, text.replaceAll("\\bsame\\b", "(" + equations.get(name) + ")"));
            });
    return definition;
  }

  private static Map<String, Node> section(Node root, String key) {
    return root.find(key).map(Node::entries).orElse(Map.of());
  }
}
