package org.feedpilot.agent.control;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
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
    String text) {

  /** The keys of a reactor's section that are read here. */
  public static final List<String> KEYS =
      List.of("guard", "fallback", "sensors", "alarms", "dose_rates", "watchdog_seconds");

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
        reactor.find("watchdog_seconds").map(Node::positive).orElse(10.0),
        Json.line(text));
  }

  /** Reads {@link #text}, or any YAML with the same keys. */
  public static ControllerSettings parse(String text, Bioprocess process) {
    return read(Node.parse(text, "settings").allow(KEYS), process);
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
        "{}");
  }

  /** Whether these are {@link #simulated}: then the plant's time is never checked. */
  boolean isSimulated() {
    return Double.isInfinite(silenceSeconds);
  }

  private static double[] doseRates(Node section, Bioprocess process) {
    section.allow(process.actions().stream().map(Action::name).toList());
    return process.actions().stream()
        .mapToDouble(action -> section.find(action.name()).map(Node::positive).orElse(Double.NaN))
        .toArray();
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
