package org.feedpilot.sandbox.study;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.feedpilot.sandbox.simulation.Variation.AssayModel;

/** A study file: processes of different structure, and the variation and noise that they share. */
public final class OrganismFamily {
  private static final int FORMAT = 1;

  private final Path file;
  private final double startSpread;
  private final double parameterSpread;
  private final double assayNoise;
  private final double assayFloor;
  private final double volumeNoise;
  private final double parametersOff;
  private final Map<String, Node> plants;

  public OrganismFamily(Path file) {
    this.file = file;
    Node root = Node.read(file);
    root.allow(
        "format",
        "start_spread",
        "parameter_spread",
        "assay_noise",
        "assay_floor",
        "volume_noise",
        "parameters_off",
        "plants");
    root.format(FORMAT);
    startSpread = root.get("start_spread").fraction();
    parameterSpread = root.get("parameter_spread").fraction();
    assayNoise = root.get("assay_noise").fraction();
    assayFloor = root.get("assay_floor").fraction();
    volumeNoise = root.get("volume_noise").fraction();
    parametersOff = root.get("parameters_off").fraction();
    if (parametersOff >= 1) {
      throw root.get("parameters_off").error("a value would fall to 0. Give less than 100%.");
    }
    plants = root.get("plants").entries();
    if (plants.isEmpty()) {
      throw root.get("plants").error("it is empty. Add one, as in mine: {process: mine.yaml}.");
    }
    plants.values().forEach(plant -> plant.allow("process", "assay_every", "set_aside"));
  }

  /** The plants' names in the file's order, with or without those set aside. */
  public List<String> names(boolean withSetAside) {
    return plants.keySet().stream().filter(name -> withSetAside || !isSetAside(name)).toList();
  }

  /** Whether the plant is kept for reporting, so that no learner is tuned on it. */
  public boolean isSetAside(String name) {
    return entry(name).find("set_aside").map(Node::flag).orElse(false);
  }

  /** The plant with this name. Its random values follow from the seed and the name alone. */
  public Organism organism(String name, long seed) {
    Node entry = entry(name);
    Bioprocess original = ProcessVariants.read(file, entry.get("process"));
    if (!original.hasRecipe()) {
      throw entry
          .get("process")
          .error("gain is measured from the recipe. Give each of its actions one.");
    }
    Bioprocess process = withVariation(original);
    var variation = new Variation(1, 1, 0, volumeNoise, assays(process, assayInterval(entry)));
    long own = Seeds.derive(seed, name.hashCode());
    var plant = new HiddenPlant(own, "none", ProcessVariants.exact(process), variation);
    return new Organism(name, isSetAside(name), process, plant, parametersOff);
  }

  private Node entry(String name) {
    Node entry = plants.get(name);
    if (entry == null) {
      String hint = Spelling.hint(name, plants.keySet());
      throw new InputException(file + " has no plant " + Documents.quote(name) + ". " + hint);
    }
    return entry;
  }

  private Bioprocess withVariation(Bioprocess process) {
    return ProcessVariants.withParameters(
        ProcessVariants.withStates(
            process,
            state ->
                isVolume(process, state)
                    ? Map.of("spread", 0, "noise", volumeNoise)
                    : Map.of("spread", state.spread() > 0 ? startSpread : 0, "noise", assayNoise)),
        parameter -> Map.of("spread", parameter.spread() > 0 ? parameterSpread : 0));
  }

  private Map<String, AssayModel> assays(Bioprocess process, int every) {
    double[][] nominal =
        ClosedLoop.run(new Culture(process, Variation.NONE, 0), process.recipe()).states();
    Map<String, AssayModel> assays = new HashMap<>();
    for (State state : process.states()) {
      int i = process.stateIndex(state.name());
      double peak = Arrays.stream(nominal).mapToDouble(row -> Math.abs(row[i])).max().orElseThrow();
      double scale = state.start() == 0 ? peak : Math.abs(state.start());
      if (!isVolume(process, state)) {
        assays.put(state.name(), new AssayModel(every, assayNoise, assayFloor * scale));
      }
    }
    return Map.copyOf(assays);
  }

  private static int assayInterval(Node entry) {
    int every = entry.find("assay_every").map(Node::integer).orElse(1);
    if (every < 1) {
      throw entry.get("assay_every").error("it counts the steps between assays. Give 1 or more.");
    }
    return every;
  }

  private static boolean isVolume(Bioprocess process, State state) {
    return process.vessel().filter(v -> v.volume() == process.stateIndex(state.name())).isPresent();
  }
}
