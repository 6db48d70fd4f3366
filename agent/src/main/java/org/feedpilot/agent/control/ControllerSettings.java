package org.feedpilot.agent.control;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;

/**
 * How one reactor is guarded, and how it degrades.
 *
 * @param staleHours how long a sensor may be silent before it is lost
 * @param coastHours how long the policy then runs on the estimate
 * @param optional the states whose sensors may be lost without a fallback
 * @param silenceSeconds how long the plant may send no batch time
 * @param pumpTolerance the share by which delivery may differ from the setpoint
 * @param pumpSeconds how long a pump may take to follow a setpoint
 * @param doseRates by action, the amount an hour at which a dose is pumped; else NaN
 * @param watchdogSeconds how long the plant lets a pump run on without the heartbeat
 * @param linked false if the reactor has no link, so that people take all readings and give all
 *     feeds
 * @param text these settings as JSON, which {@link #parse} reads back
 */
public record ControllerSettings(
    GuardLimits limits,
    FallbackFeed fallback,
    double staleHours,
    double coastHours,
    Set<Integer> optional,
    double silenceSeconds,
    double alarmDelaySeconds,
    double pumpTolerance,
    double pumpSeconds,
    double[] doseRates,
    double watchdogSeconds,
    boolean linked,
    String text) {

  /** The keys of a reactor's section that are read here. */
  public static final List<String> KEYS =
      List.of("guard", "fallback", "sensors", "alarms", "dose_rates", "watchdog_seconds");

  /** The key of {@link #text} for what the plant lacks, which follows from the reactor's links. */
  private static final String PLANT = "plant";

  /** What the manual asks of a plant. */
  static final double WATCHDOG_SECONDS = 10;

  private static final Node NOTHING = Node.parseJson("{}", "defaults");

  /** What feeds the batch when the policy cannot. */
  public enum FallbackFeed {
    RECIPE,
    HOLD,
    STOP
  }

  /** Reads a reactor's section of the agent file. */
  public static ControllerSettings read(Node reactor, Bioprocess process) {
    Node sensors = reactor.find("sensors").orElse(NOTHING);
    sensors.allow("stale_hours", "coast_hours", "optional", "silence_seconds");
    Node alarms = reactor.find("alarms").orElse(NOTHING);
    alarms.allow("delay_seconds", "pump_tolerance", "pump_seconds");
    double step = 0;
    for (int t = 0; t < process.grid().steps(); t++) {
      step = Math.max(step, process.grid().duration(t));
    }
    List<String> states = process.states().stream().map(State::name).toList();
    var text = new LinkedHashMap<String, Object>();
    KEYS.forEach(key -> reactor.find(key).ifPresent(node -> text.put(key, node.plain())));
    return new ControllerSettings(
        GuardLimits.read(reactor.find("guard").orElse(NOTHING), process),
        fallback(reactor, process),
        sensors.find("stale_hours").map(Node::positive).orElse(1.5 * step),
        sensors.find("coast_hours").map(Node::notNegative).orElse(2 * step),
        Set.copyOf(sensors.items("optional", name -> process.stateIndex(name.oneOf(states)))),
        sensors.find("silence_seconds").map(Node::positive).orElse(60.0),
        alarms.find("delay_seconds").map(Node::notNegative).orElse(3.0),
        alarms.find("pump_tolerance").map(Node::fraction).orElse(0.15),
        alarms.find("pump_seconds").map(Node::positive).orElse(5.0),
        doseRates(reactor.find("dose_rates").orElse(NOTHING), process),
        reactor.find("watchdog_seconds").map(Node::positive).orElse(WATCHDOG_SECONDS),
        true,
        Json.line(text));
  }

  /** Reads {@link #text}, or any YAML with the same keys. */
  public static ControllerSettings parse(String text, Bioprocess process) {
    Node node =
        Node.parse(text, "settings").allow(Stream.concat(KEYS.stream(), Stream.of(PLANT)).toList());
    ControllerSettings settings = read(node, process);
    return node.find(PLANT)
        .map(it -> settings.forPlant(it.get("linked").flag(), it.get("watchdog").flag()))
        .orElse(settings);
  }

  /** For a plant that may lack a watchdog, or any link. With none, nothing can fall silent. */
  public ControllerSettings forPlant(boolean hasLink, boolean hasWatchdog) {
    if (hasLink && hasWatchdog) {
      return this;
    }
    var fields = new LinkedHashMap<String, Object>();
    Node.parseJson(text, "settings")
        .entries()
        .forEach((key, node) -> fields.put(key, node.plain()));
    fields.put(PLANT, new TreeMap<>(Map.of("linked", hasLink, "watchdog", hasWatchdog)));
    double never = POSITIVE_INFINITY;
    return new ControllerSettings(
        limits,
        fallback,
        hasLink ? staleHours : never,
        coastHours,
        optional,
        hasLink ? silenceSeconds : never,
        alarmDelaySeconds,
        pumpTolerance,
        pumpSeconds,
        hasLink ? doseRates : NamedVectors.unknown(doseRates.length),
        never,
        hasLink,
        Json.line(fields));
  }

  /** Whether an action is a dose that a pump gives. */
  public boolean pumpsDose(int action) {
    return !Double.isNaN(doseRates[action]);
  }

  /** For a simulator, which has no sensors to lose and no pump to jolt. */
  public static ControllerSettings simulated(Bioprocess process) {
    double never = POSITIVE_INFINITY;
    FallbackFeed fallback = fallback(NOTHING, process);
    return new ControllerSettings(
        GuardLimits.of(process),
        fallback,
        never,
        never,
        Set.of(),
        never,
        0,
        1,
        never,
        doseRates(NOTHING, process),
        never,
        true,
        "{}");
  }

  /** Whether the batch time comes from a simulator or the agent itself, and is never checked. */
  boolean trustsTime() {
    return Double.isInfinite(silenceSeconds);
  }

  private static double[] doseRates(Node section, Bioprocess process) {
    section.allow(process.actions().stream().map(Action::name).toList());
    return process.actions().stream()
        .mapToDouble(
            action ->
                section
                    .find(action.name())
                    .map(rate -> doseRate(rate, action, process.grid()))
                    .orElse(Double.NaN))
        .toArray();
  }

  private static double doseRate(Node rate, Action dose, Grid grid) {
    if (!dose.dose()) {
      throw rate.error(
          dose.name()
              + " is no dose. Remove this line, or write \"dose: true\" in the process file.");
    }
    double least =
        2
            * dose.max()
            / IntStream.range(0, grid.steps()).mapToDouble(grid::duration).min().orElseThrow();
    if (rate.positive() < least) {
      throw rate.error(
          "the largest dose would take over half a step. Give at least %s %s an hour."
              .formatted(Numbers.text(least, 3), dose.unit()));
    }
    return rate.positive();
  }

  private static FallbackFeed fallback(Node reactor, Bioprocess process) {
    FallbackFeed usual = process.hasRecipe() ? FallbackFeed.RECIPE : FallbackFeed.STOP;
    FallbackFeed chosen =
        reactor.find("fallback").map(n -> n.choice(FallbackFeed.class)).orElse(usual);
    if (chosen == FallbackFeed.RECIPE && !process.hasRecipe()) {
      throw reactor
          .get("fallback")
          .error("the process has no recipe. Give each action one, or write hold or stop.");
    }
    return chosen;
  }
}
