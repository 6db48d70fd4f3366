package org.feedpilot.agent.guard;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/**
 * One reactor's limits, on top of its process's ranges and rate limits.
 *
 * @param maxTotal for each action, the most that a batch may be given
 * @param rise for each action, how fast it ramps up after a transfer, in its unit per hour
 * @param fall how fast it ramps down
 */
public record Limits(
    double maxVolume, double[] maxTotal, double[] rise, double[] fall, List<Interlock> interlocks) {
  private static final double RAMP_STEPS = 0.25;

  /** Reads a reactor's {@code guard} section. */
  public static Limits read(Node section, Bioprocess process) {
    section.allow("max_volume", "max_total", "ramp_up", "ramp_down", "interlocks");
    double rampHours = RAMP_STEPS * process.grid().duration(0);
    double[] ramp =
        process.actions().stream().mapToDouble(a -> (a.max() - a.min()) / rampHours).toArray();
    return new Limits(
        section.find("max_volume").map(n -> maxVolume(n, process)).orElse(capacity(process)),
        byAction(section.find("max_total"), process, unlimited(process)),
        byAction(section.find("ramp_up"), process, ramp),
        byAction(section.find("ramp_down"), process, ramp),
        section.find("interlocks").stream()
            .flatMap(list -> list.items().stream())
            .map(item -> interlock(item, process))
            .toList());
  }

  /** No limits but the process's own. */
  public static Limits of(Bioprocess process) {
    double[] none = unlimited(process);
    return new Limits(capacity(process), none, none, none, List.of());
  }

  private static double capacity(Bioprocess process) {
    return process.vessel().map(Vessel::capacity).orElse(POSITIVE_INFINITY);
  }

  private static double[] unlimited(Bioprocess process) {
    double[] none = new double[process.actions().size()];
    Arrays.fill(none, POSITIVE_INFINITY);
    return none;
  }

  private static double maxVolume(Node node, Bioprocess process) {
    if (process.vessel().isEmpty()) {
      throw node.error("the process has no vessel. Add \"vessel\" to the process file.");
    }
    if (node.positive() > capacity(process)) {
      throw node.error("the vessel holds only " + Numbers.text(capacity(process)) + ". Lower it.");
    }
    return node.positive();
  }

  private static double[] byAction(Optional<Node> section, Bioprocess process, double[] defaults) {
    double[] values = defaults.clone();
    section.ifPresent(
        map ->
            map.allow(actionNames(process))
                .entries()
                .forEach((name, value) -> values[process.actionIndex(name)] = value.positive()));
    return values;
  }

  private static Interlock interlock(Node node, Bioprocess process) {
    node.allow("reading", "below", "above", "stop");
    List<String> measured =
        process.states().stream().filter(State::measured).map(State::name).toList();
    int state = process.stateIndex(node.get("reading").oneOf(measured));
    double below = node.find("below").map(Node::number).orElse(NEGATIVE_INFINITY);
    double above = node.find("above").map(Node::number).orElse(POSITIVE_INFINITY);
    if (Double.isInfinite(below) && Double.isInfinite(above)) {
      throw node.error("this interlock has no limit. Add \"above\" or \"below\".");
    }
    if (below >= above) {
      throw node.error("this interlock would always trip. Make \"below\" less than \"above\".");
    }
    Node stop = node.get("stop");
    List<Integer> stops =
        (stop.isList() ? stop.items() : List.of(stop))
            .stream().map(name -> process.actionIndex(name.oneOf(actionNames(process)))).toList();
    if (stops.isEmpty()) {
      throw stop.error("this interlock stops nothing. Name an action.");
    }
    return new Interlock(state, below, above, stops);
  }

  private static List<String> actionNames(Bioprocess process) {
    return process.actions().stream().map(Action::name).toList();
  }
}
