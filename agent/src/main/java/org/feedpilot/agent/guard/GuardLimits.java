package org.feedpilot.agent.guard;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
 * @param feeds for each action, whether it brings something into the culture
 * @param onStop for each action, its value in a hold and after the batch; NaN to leave it alone
 * @param maxOutflow the most volume that leaves the vessel in an hour, if it was given
 */
public record GuardLimits(
    double maxVolume,
    double[] maxTotal,
    double[] rise,
    double[] fall,
    List<Interlock> interlocks,
    boolean[] feeds,
    double[] onStop,
    OptionalDouble maxOutflow) {
  private static final double RAMP_STEPS = 0.25;

  /** The units of a small dosing pump, which a vessel's feeds may leave out. */
  private static final Pattern DOSING =
      Pattern.compile("(?i)[mµμuk]?(g|mol)(/L)?/(h|min|d)|[mµμu]L/h");

  /** The units of gas flows, stirrers, temperatures and the like. */
  private static final Pattern NO_FEED =
      Pattern.compile(
          "(?i)vvm|[sn]?lpm|[sn]?L/min|sccm|rpm|1/min|pH|(°|deg ?)[CF]|K|m?bar|k?Pa|psi");

  /** Reads a reactor's {@code guard} section. */
  public static GuardLimits read(Node section, Bioprocess process) {
    section.allow(
        "max_volume", "max_total", "ramp_up", "ramp_down", "interlocks", "on_stop", "max_outflow");
    double rampHours = RAMP_STEPS * process.grid().duration(0);
    double[] ramp = process.actions().stream().mapToDouble(a -> a.range() / rampHours).toArray();
    return new GuardLimits(
        section.find("max_volume").map(n -> maxVolume(n, process)).orElse(capacity(process)),
        byAction(section.find("max_total"), process, unlimited(process)),
        byAction(section.find("ramp_up"), process, ramp),
        byAction(section.find("ramp_down"), process, ramp),
        section.items("interlocks", item -> interlock(item, process)),
        feeds(process),
        onStop(section.find("on_stop"), process),
        section.find("max_outflow").stream().mapToDouble(Node::notNegative).findFirst());
  }

  public boolean isFeed(int action) {
    return feeds[action];
  }

  /** Whether a stop sets this action, as it does a feed. */
  public boolean isStopped(int action) {
    return !Double.isNaN(onStop[action]);
  }

  /** The same values after a stop. */
  public double[] stopped(double[] values) {
    double[] stopped = values.clone();
    Arrays.setAll(stopped, a -> isStopped(a) ? onStop[a] : values[a]);
    return stopped;
  }

  /** Whether these values run a feed that a stop would end. */
  public boolean feedsAny(double[] values) {
    return IntStream.range(0, values.length).anyMatch(a -> feeds[a] && values[a] > onStop[a]);
  }

  GuardLimits tightened(double share) {
    List<Interlock> narrower = interlocks.stream().map(it -> it.tightened(share)).toList();
    return new GuardLimits(
        (1 - share) * maxVolume, maxTotal, rise, fall, narrower, feeds, onStop, maxOutflow);
  }

  private static boolean[] feeds(Bioprocess process) {
    boolean[] feeds = new boolean[process.actions().size()];
    for (int a = 0; a < feeds.length; a++) {
      feeds[a] = isFeed(process, a);
    }
    return feeds;
  }

  /** What fills the vessel or brings a substance. With no balance, the unit decides. */
  private static boolean isFeed(Bioprocess process, int a) {
    Action action = process.actions().get(a);
    String unit = action.unit().strip();
    boolean byUnit =
        process.vessel().isPresent()
            ? DOSING.matcher(unit).matches()
            : !NO_FEED.matcher(unit).matches();
    return process.fills(a)
        || process.balance().map(balance -> balance.isFeed(a)).orElse(action.min() == 0 && byUnit);
  }

  private static double[] onStop(Optional<Node> section, Bioprocess process) {
    double[] values = process.idle();
    Arrays.setAll(values, a -> isFeed(process, a) ? values[a] : Double.NaN);
    for (var entry : byName(section, process).entrySet()) {
      int a = process.actionIndex(entry.getKey());
      values[a] = stopValue(entry.getValue(), process.actions().get(a));
      if (values[a] != 0 && process.actions().get(a).dose()) {
        throw entry.getValue().error("it is a dose, so a stop must stop it. Remove this line.");
      }
      if (values[a] != 0 && process.fills(a)) {
        throw entry
            .getValue()
            .error("it fills the vessel, so a stop must stop it. Remove this line.");
      }
    }
    return values;
  }

  private static double stopValue(Node node, Action action) {
    if (node.text().equals("keep")) {
      return Double.NaN;
    }
    boolean stop = node.text().equals("stop");
    if (!stop && node.text().chars().noneMatch(Character::isDigit)) {
      throw node.error("expected keep, stop or a number.");
    }
    double value = stop ? action.idle() : node.number();
    if (value < action.min() || value > action.max()) {
      throw node.error("this is outside its range. Give a value within it, keep or stop.");
    }
    return value;
  }

  /** No limits but the process's own. */
  public static GuardLimits of(Bioprocess process) {
    double[] none = unlimited(process);
    double[] onStop = onStop(Optional.empty(), process);
    var outflow = OptionalDouble.empty();
    return new GuardLimits(
        capacity(process), none, none, none, List.of(), feeds(process), onStop, outflow);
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
    byName(section, process).forEach((name, n) -> values[process.actionIndex(name)] = n.positive());
    return values;
  }

  private static Map<String, Node> byName(Optional<Node> section, Bioprocess process) {
    return section.map(map -> map.allow(actionNames(process)).entries()).orElse(Map.of());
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
