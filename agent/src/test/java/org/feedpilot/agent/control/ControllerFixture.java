package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/** A controller on the {@link TankProcess}, with ten frames an hour and a second between frames. */
final class ControllerFixture {
  final List<Effect> effects = new ArrayList<>();

  /** What a sensor or the read-back shows in place of the truth. NaN is a bad reading. */
  final Map<String, Double> shows = new HashMap<>();

  final Controller controller;
  NamedPolicy policy = TankProcess.POLICY;
  String batch = "b1";
  BatchState state = BatchState.RUNNING;
  double setpoint = 0.02;
  double delivery = 1;
  double sugar = 10;
  double volume = 1;
  int tenths;

  /** Whether the plant answers writes and shows its setpoint. */
  boolean showsSetpoint;

  /** The time that the plant shows, by the true one. */
  DoubleUnaryOperator clock = hours -> hours;

  /** What a totaliser shows in place of the flow, by the amount fed. */
  DoubleUnaryOperator counter;

  private long millis;

  ControllerFixture(Mode mode) {
    this(mode, "{}");
  }

  ControllerFixture(Mode mode, String settings) {
    this(mode, settings, TankProcess.PROCESS);
  }

  ControllerFixture(Mode mode, String settings, Bioprocess process) {
    controller = new Controller(process, ControllerSettings.parse(settings, process), mode);
  }

  static Bioprocess tankWith(String old, String changed) {
    return ProcessFile.parse(TankProcess.TEXT.replace(old, changed), "tank.yaml");
  }

  ControllerFixture runTo(double hours) {
    frame();
    while (tenths < Math.round(hours * 10)) {
      sugar = Math.max(0, sugar + (100 * flow() - 2) / 10);
      volume += flow() / 10;
      tenths++;
      frame();
    }
    return this;
  }

  private double flow() {
    return state == BatchState.RUNNING ? setpoint * delivery : 0;
  }

  void frame() {
    double hours = tenths / 10.0;
    List<Signal> frame = new ArrayList<>();
    if (showsSetpoint && !writes().isEmpty()) {
      long sequence = writes().get(writes().size() - 1).sequence();
      frame.add(new Signal.Written(sequence, Signal.Outcome.ACCEPTED, ""));
      frame.add(new Signal.InForce("feed", setpoint));
    }
    frame.add(reading("sugar", sugar));
    frame.add(reading("product", 1 + hours));
    frame.add(reading("volume", volume));
    frame.add(
        counter == null
            ? new Signal.ReadBack("feed", shows.getOrDefault("feed", flow()))
            : new Signal.Total("feed", counter.applyAsDouble(volume - 1)));
    frame.add(new Signal.BatchStatus(batch, state, clock.applyAsDouble(hours)));
    receive(frame.toArray(Signal[]::new));
  }

  private Signal reading(String name, double truth) {
    double value = shows.getOrDefault(name, truth);
    return new Signal.Reading(
        name, value, Double.isNaN(value) ? Quality.BAD : Quality.GOOD, Sampled.NOW);
  }

  void receive(Signal... frame) {
    millis += 1000;
    controller.eventsFor(List.of(frame), () -> Optional.ofNullable(policy)).forEach(this::handle);
  }

  List<Effect> handle(Event event) {
    List<Effect> now = controller.handle(millis, event);
    effects.addAll(now);
    writes(now).forEach(decision -> setpoint = decision.guarded().values()[0]);
    return now;
  }

  /** Lets seconds pass, and says whether the heartbeat goes on. */
  boolean heartbeatAfter(int seconds) {
    millis += 1000L * seconds;
    return handle(new Event.Tick()).contains(new Effect.Heartbeat());
  }

  /** The refusal, or nothing. */
  String order(Order order) {
    return handle(new Event.Operate("ana", "a test", order)).stream()
        .filter(Effect.Refused.class::isInstance)
        .map(refused -> ((Effect.Refused) refused).reason())
        .findFirst()
        .orElse("");
  }

  <T> List<T> all(Class<T> kind) {
    return effects.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  List<Decision> writes() {
    return writes(effects);
  }

  private static List<Decision> writes(List<Effect> effects) {
    return effects.stream()
        .filter(Effect.Decided.class::isInstance)
        .map(decided -> ((Effect.Decided) decided).decision())
        .filter(decision -> decision.setpoint().isPresent())
        .toList();
  }

  ControllerStatus.Batch status() {
    return controller.status().batch().orElseThrow();
  }

  Decision last() {
    return status().decision().orElseThrow();
  }

  double estimate(int index) {
    return status().estimate().orElseThrow().state()[index];
  }

  Mode mode() {
    return controller.status().mode();
  }

  /** The active alarms, as in "sensor:sugar HIGH". */
  List<String> alarms() {
    return controller.status().alarms().stream()
        .filter(Alarm::active)
        .map(alarm -> alarm.id() + " " + alarm.priority())
        .toList();
  }
}
