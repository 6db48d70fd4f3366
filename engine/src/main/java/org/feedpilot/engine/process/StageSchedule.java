package org.feedpilot.engine.process;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;

/** The stages laid on the grid: which states are present, and which actions act, at each step. */
record StageSchedule(Grid grid, List<Stage> stages, boolean[][] present, boolean[][] acting) {
  static final int MOST_STEPS = 10_000;

  /** Reads the file's stages, or else the single stage that its time describes. */
  static StageSchedule read(Node root, List<String> states, List<String> actions) {
    boolean staged = root.find("stages").isPresent();
    if (staged && root.find("time").isPresent()) {
      throw root.get("time").error("each stage has its own time. Remove this one.");
    }
    List<Double> times = new ArrayList<>(List.of(0.0));
    List<Stage> stages = new ArrayList<>();
    List<boolean[]> present = new ArrayList<>();
    List<boolean[]> acting = new ArrayList<>();
    for (Node node : staged ? root.get("stages").items() : List.of(root)) {
      if (staged) {
        node.allow("name", "time", "states", "actions", "derivatives", "updates");
        node.get("time").allow("step", "end");
      }
      int steps = extend(times, node.get("time"));
      if (node.find("updates").isPresent() && steps > 1) {
        throw node.get("time").error("updates happen once. Make this stage one step long.");
      }
      var stage =
          new Stage(
              node.get("name").text(),
              times.get(times.size() - 1),
              staged ? names(node, "states", states) : states,
              staged ? names(node, "actions", actions) : actions);
      stages.add(stage);
      for (int t = 0; t < steps; t++) {
        present.add(mask(states, stage.states()));
        acting.add(mask(actions, stage.actions()));
      }
    }
    if (stages.isEmpty()) {
      throw root.get("stages").error("the list is empty. Add a stage.");
    }
    return new StageSchedule(
        new Grid(times.stream().mapToDouble(Double::doubleValue).toArray()),
        List.copyOf(stages),
        present.toArray(boolean[][]::new),
        acting.toArray(boolean[][]::new));
  }

  /** Adds a stage's points to the grid, and returns how many. */
  private static int extend(List<Double> times, Node time) {
    time.allow("step", "end", "cost");
    double start = times.get(times.size() - 1);
    double length = time.get("end").number() - start;
    if (length <= 0) {
      throw time.get("end").error("it must come after hour " + Numbers.text(start) + ".");
    }
    double exact = length / time.get("step").positive();
    if (times.size() - 1 + exact > MOST_STEPS + 0.5) {
      throw time.get("step").error("this makes more than 10,000 steps. Lengthen it.");
    }
    int steps = (int) Math.max(1, Math.round(exact));
    // A third of an hour may be written as 0.3333.
    if (Math.abs(exact - steps) > 1e-3 * steps || Math.abs(exact - steps) > 0.1) {
      throw time.get("step")
          .error(
              "it does not divide %s hours evenly. Try %s."
                  .formatted(Numbers.text(length), Numbers.text(length / steps, 6)));
    }
    for (int t = 1; t <= steps; t++) {
      times.add(Numbers.round(start + length * t / steps, 14));
    }
    return steps;
  }

  private static List<String> names(Node stage, String key, List<String> valid) {
    return stage.get(key).items().stream().map(item -> item.oneOf(valid)).toList();
  }

  private static boolean[] mask(List<String> all, List<String> chosen) {
    boolean[] mask = new boolean[all.size()];
    chosen.forEach(name -> mask[all.indexOf(name)] = true);
    return mask;
  }
}
