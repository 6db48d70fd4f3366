package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.LogEntry.Source;
import org.feedpilot.agent.guard.GuardInput.DoseProgress;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.connectors.Signal;

/**
 * The doses of one batch. What goes to the guard is a decision's whole dose, and what it allows is
 * the rest. A person gives that, or a {@link DosePump} turns it into a rate.
 */
final class Dosing {
  /** One dose's pump, if the settings give it one, and the whole dose that was last decided. */
  private final class Channel {
    final int action;
    final String name;
    final DosePump pump;
    final DoseStop stop;
    int decidedFor = -1;
    double decided;

    Channel(int action) {
      this.action = action;
      this.name = batch.process.actions().get(action).name();
      this.pump = new DosePump(batch, action);
      this.stop = new DoseStop(batch.inherited.filter(it -> it.flows()[action] > 0).isPresent());
    }

    boolean isPumped() {
      return batch.settings().pumpsDose(action);
    }

    boolean needsStop() {
      return isPumped()
          && batch.pumps.inForce() == null
          && (pump.meter.isOn() || stop.isDue(seconds));
    }
  }

  private final ActiveBatch batch;
  private final Map<Integer, Channel> channels = new LinkedHashMap<>();
  private double seconds;

  Dosing(ActiveBatch batch) {
    this.batch = batch;
    IntStream.range(0, batch.process.actions().size())
        .filter(a -> batch.process.actions().get(a).dose())
        .forEach(a -> channels.put(a, new Channel(a)));
  }

  /** Sets the time of the event in hand, by the monotonic clock. */
  void at(double now) {
    seconds = now;
  }

  private double now() {
    return batch.hours() + batch.clock.sinceMoved(seconds);
  }

  DosePump pump(int action) {
    return Objects.requireNonNull(channels.get(action)).pump;
  }

  /** Meters the pumps. Only a frame that is {@code timed} shows how long they ran. */
  void take(List<Signal> frame, boolean timed) {
    for (Channel channel : channels.values()) {
      if (channel.isPumped()) {
        DoseMeter meter = channel.pump.meter;
        meter.take(frame, batch.settings().doseRates()[channel.action], now());
        channel.stop.take(frame, meter.showsStop());
        double pace = batch.clock.pace();
        if (timed) {
          meter
              .settle(
                  now(),
                  pace * batch.settings().watchdogSeconds(),
                  pace * ControllerSettings.WATCHDOG_SECONDS)
              .ifPresent(metered -> channel.pump.take(metered, now()));
        }
      }
    }
  }

  /** The plant has not been heard for a while, and may have been {@code disconnected}. */
  void interrupt(boolean disconnected) {
    for (Channel channel : channels.values()) {
      channel.pump.meter.interrupt(disconnected);
      channel.stop.reconnected();
    }
  }

  /** A delivery that is under way waits for an operator or the policy. */
  void hold() {
    channels.values().forEach(channel -> channel.pump.hold());
  }

  /** Completes the log of a batch that has ended. */
  void finish() {
    channels.values().forEach(channel -> channel.pump.closeEntry());
  }

  DoseProgress progress() {
    int m = batch.process.actions().size();
    var progress =
        new DoseProgress(batch.schedule.step(batch.hours()), new double[m], new boolean[m]);
    channels.forEach(
        (a, channel) -> {
          progress.given()[a] = channel.pump.given(now());
          progress.begun()[a] = channel.pump.isOpen();
        });
    return progress;
  }

  /** By action, what a pump may have given beyond the log. */
  double[] unmetered() {
    return replaced(
        new double[batch.process.actions().size()], channel -> channel.pump.unmetered());
  }

  /**
   * The selected values, with the doses that are due or on their way. A pump never starts early by
   * itself.
   */
  double[] wanted(double[] selected, Mode mode) {
    boolean mayStart =
        (mode == Mode.AUTOMATIC || mode == Mode.FALLBACK) && !batch.schedule.isEarly(batch.hours());
    return replaced(
        selected,
        channel -> {
          double due = ifDue(selected[channel.action]);
          return channel.isPumped()
              ? channel.pump.wanted(mayStart && !isConfirmed(channel) ? due : 0, mode, now())
              : due;
        });
  }

  /** The same for advice, whatever the mode. */
  double[] advised(double[] advice) {
    return replaced(
        advice, channel -> channel.pump.outstanding(ifDue(advice[channel.action]), now()));
  }

  private double ifDue(double amount) {
    return batch.schedule.isDue(batch.hours()) ? amount : 0;
  }

  /**
   * Whether a person has said what was given, since the decision's time or its latest sample, or
   * the dose was given before this record began.
   */
  private boolean isConfirmed(Channel channel) {
    int window = batch.schedule.window(batch.hours());
    double since = batch.process.grid().time(window);
    List<LogEntry> entries =
        batch.records.log().entries().stream()
            .filter(entry -> batch.schedule.window(entry.hours()) == window)
            .toList();
    double sampled =
        entries.stream()
            .filter(entry -> entry.kind() == Kind.SAMPLE)
            .mapToDouble(LogEntry::hours)
            .max()
            .orElse(since);
    return entries.stream()
        .filter(entry -> entry.kind() == Kind.DOSE && entry.name().equals(channel.name))
        .anyMatch(
            entry ->
                entry.source() == Source.PRESUMED
                    || (entry.source() == Source.PUMP
                        && batch.inherited.filter(it -> it.log().contains(entry)).isPresent())
                    || (entry.source() == Source.OPERATOR
                        && entry.hours() > sampled - Assays.SAME_TIME));
  }

  /** Whether a pump that the agent has started is left without a setpoint in force. */
  boolean needsStop() {
    return !channels.isEmpty() && channels.values().stream().anyMatch(Channel::needsStop);
  }

  /**
   * Takes a decision's setpoint, and returns it as the pumps get it: a dose is a rate, or 0 if it
   * is given by hand.
   */
  double[] send(GuardResult setpoint, Mode mode, long sequence) {
    return replaced(
        setpoint.values(),
        channel -> {
          if (!channel.isPumped()) {
            return 0;
          }
          boolean wasOn = channel.pump.meter.isOn();
          double rate = channel.pump.follow(setpoint, mode, now());
          channel.stop.sent(rate > 0, wasOn, sequence, seconds);
          return rate;
        });
  }

  /** No link carries a dose that has no pump. */
  Map<String, Double> withoutThoseByHand(Map<String, Double> outputs) {
    channels.values().stream()
        .filter(channel -> !channel.isPumped())
        .forEach(channel -> outputs.remove(channel.name));
    return outputs;
  }

  /** Takes a decision with no setpoint, and returns the stops that must go out all the same. */
  Map<String, Double> sendStops(long sequence) {
    var stops = new LinkedHashMap<String, Double>();
    for (Channel channel : channels.values()) {
      if (channel.needsStop()) {
        channel.stop.sent(false, channel.pump.meter.isOn(), sequence, seconds);
        channel.pump.set(0, now());
        stops.put(channel.name, 0.0);
      }
    }
    return stops;
  }

  /** Takes what a decision has left to give. */
  void decided(double[] rest) {
    channels.forEach(
        (a, channel) -> {
          channel.decidedFor = channel.pump.window();
          channel.decided = rest[a] > 0 ? channel.pump.given(now()) + rest[a] : 0;
        });
  }

  List<DoseStatus> status(Mode mode) {
    return channels.isEmpty()
        ? List.of()
        : channels.values().stream().map(channel -> status(channel, mode)).toList();
  }

  private DoseStatus status(Channel channel, Mode mode) {
    DosePump pump = channel.pump;
    double whole = channel.decidedFor == pump.window() ? ifDue(channel.decided) : 0;
    double rest =
        batch.open() ? progress().rest(channel.action, pump.outstanding(whole, now())) : 0;
    double due =
        pump.isOpen() || rest >= batch.process.actions().get(channel.action).smallest() * (1 - 1e-9)
            ? rest
            : 0;
    boolean pumping = pump.meter.isOn();
    boolean byPerson = !channel.isPumped() || mode == Mode.ADVISORY || mode == Mode.MANUAL;
    return new DoseStatus(
        channel.action,
        batch.process.grid().time(pump.window()),
        due,
        pump.given(now()),
        due > 0 && byPerson && !pumping && !isConfirmed(channel),
        pumping);
  }

  List<AlarmCondition> conditions() {
    List<AlarmCondition> found = new ArrayList<>();
    for (Channel channel : channels.values()) {
      boolean mayRun =
          channel.isPumped() && batch.pumps.inForce() == null && channel.stop.hasFailed(seconds);
      Optional<String> text =
          mayRun
              ? Optional.of(
                  "The " + channel.name + " pump may still be running. Stop it at the plant.")
              : channel.pump.shortfall(now());
      text.ifPresent(
          it -> found.add(new AlarmCondition(AlarmKind.DOSE, channel.name, Priority.HIGH, it, 0)));
    }
    return found;
  }

  private double[] replaced(double[] values, ToDoubleFunction<Channel> dose) {
    double[] replaced = channels.isEmpty() ? values : values.clone();
    channels.forEach((a, channel) -> replaced[a] = dose.applyAsDouble(channel));
    return replaced;
  }
}
