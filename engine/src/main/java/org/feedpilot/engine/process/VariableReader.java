package org.feedpilot.engine.process;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.series.SeriesReader;

/** Reads one state, action or measurement of a process file. */
final class VariableReader {
  private static final double SPREAD = 0.05;
  private static final double NOISE = 0.05;
  private static final double PUMP_DELIVERY = 0.1;

  private VariableReader() {}

  /** A volume's upper limit is at most its vessel's {@code capacity}. */
  static State state(String name, Node node, double capacity) {
    node.allow(
        "unit", "start", "measured", "signed", "min", "max", "spread", "noise", "gain_bounds");
    var state =
        new State(
            name,
            unit(node),
            node.get("start").number(),
            node.find("measured").map(Node::flag).orElse(true),
            node.find("signed").map(Node::flag).orElse(false) ? NEGATIVE_INFINITY : 0,
            node.find("min").map(Node::number).orElse(NEGATIVE_INFINITY),
            Math.min(capacity, node.find("max").map(Node::number).orElse(POSITIVE_INFINITY)),
            node.find("spread").map(Node::fraction).orElse(SPREAD),
            node.find("noise").map(Node::fraction).orElse(NOISE),
            node.find("gain_bounds").map(VariableReader::bounds));
    if (state.start() < state.floor()) {
      throw node.get("start").error("it is negative. If this state can be, add \"signed: true\".");
    }
    if (state.start() > capacity) {
      throw node.get("start").error("it is above the vessel's capacity. Check their units.");
    }
    if (state.max() <= Math.max(state.min(), state.floor())) {
      throw node.error("no value lies between its limits. Raise max.");
    }
    return state;
  }

  static Action action(String name, Node node, boolean fillsVessel) {
    node.allow("unit", "min", "max", "max_rise", "max_fall", "recipe", "delivery", "dose");
    boolean dose = node.find("dose").map(Node::flag).orElse(false);
    if (dose) {
      requireAmount(node);
    }
    double min = node.find("min").map(Node::number).orElse(0.0);
    double max = node.get("max").number();
    if (max <= min) {
      throw node.get("max").error("it must be above min, which is " + Numbers.text(min) + ".");
    }
    Optional<Series> recipe = node.find("recipe").map(VariableReader::recipe);
    if (recipe.stream()
        .flatMapToDouble(r -> Arrays.stream(r.values()))
        .anyMatch(v -> v > 10 * max && v > 0)) {
      throw node.get("recipe").error("it goes far above max. Give it in " + unit(node) + ".");
    }
    return new Action(
        name,
        unit(node),
        dose ? 0 : min,
        max,
        node.find("max_rise").map(Node::positive).orElse(POSITIVE_INFINITY),
        node.find("max_fall").map(Node::positive).orElse(POSITIVE_INFINITY),
        recipe,
        node.find("delivery").map(Node::fraction).orElse(fillsVessel && !dose ? PUMP_DELIVERY : 0),
        dose,
        dose ? min : 0);
  }

  static Measurement measurement(String name, Node node) {
    node.allow("unit", "noise", "cumulative");
    return new Measurement(
        name,
        unit(node),
        node.find("noise").map(Node::fraction).orElse(NOISE),
        node.find("cumulative").map(Node::flag).orElse(false));
  }

  private static void requireAmount(Node dose) {
    for (String key : List.of("max_rise", "max_fall")) {
      if (dose.find(key).isPresent()) {
        throw dose.get(key).error("a dose is given at once, and has no ramp. Remove this.");
      }
    }
    if (dose.find("min").filter(min -> min.number() < 0).isPresent()) {
      throw dose.get("min").error("it is the smallest dose that is practical. Give 0 or more.");
    }
  }

  private static String unit(Node variable) {
    return Documents.printable(variable.get("unit").text());
  }

  private static Series recipe(Node node) {
    return node.isMap()
        ? SeriesReader.read(node.allow("times", "values"))
        : Series.constant(node.number());
  }

  private static State.Bounds bounds(Node node) {
    double[] ends = node.numbers(2);
    if (ends[0] > ends[1]) {
      throw node.error("the lower bound comes first. Swap them.");
    }
    return new State.Bounds(ends[0], ends[1]);
  }
}
