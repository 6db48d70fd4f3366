package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;

/**
 * Compares what should be in force with what the plant shows, in every frame of one batch.
 *
 * <pre>
 * The plant shows                   At first     If it persists
 * another setpoint                  send again   hand over: someone else wants the pump
 * a pump that runs after a stop     send again   a high alarm, then hand over to the watchdog
 * far more flow than was asked      send again   the same, unless the plant shows our setpoint
 * no flow                           send again   a high alarm; the meter may be what failed
 * </pre>
 */
final class Reconciler {
  /** A second change of the setpoint within so many seconds is taken for a person's. */
  private static final double REPEAT_SECONDS = 600;

  /** A write that has had no answer for so long no longer excuses a difference. */
  private static final double ANSWER_SECONDS = 10;

  /** A pulsed pump or a slow meter is wrong for less than this; or else for half a step. */
  private static final double PULSE_SECONDS = 60;

  /** A read-back alone causes no more writes in a step, since it may be only noisy. */
  private static final int MOST_RESENDS = 2;

  /** Shares of an action's range: a rounding of a setpoint, a meter's noise, and its offset. */
  private static final double ROUNDING = 0.001;

  private static final double NOISE = 0.01;
  private static final double OFFSET = 0.05;

  /** A pump is still running down while its flow falls to this share of what it was. */
  private static final double FALLING = 0.8;

  /** What a frame calls for. */
  sealed interface Response {
    record Resend(String reason) implements Response {}

    record HandOver(AlarmKind kind, String subject, String text) implements Response {}
  }

  private enum Delivery {
    AS_ASKED,
    NONE,
    DEVIATING,
    EXCESSIVE,
    RUNNING_ON
  }

  /** One action's setpoint, and what has been seen of it. */
  private static final class Channel {
    double target = Double.NaN;
    double before = Double.NaN;
    double changedAtHours;
    double changedAtSeconds;
    boolean shown;
    boolean shownOld;
    Delivery flow = Delivery.AS_ASKED;
    Delivery resentFor = Delivery.AS_ASKED;
    int frames;
    double sinceSeconds;
    double sinceHours;
    double sinceValue;
    boolean alarming;

    /** A read-back that has led to a hand-over. An operator who goes on knows of it. */
    double excused = Double.NaN;
  }

  private final ActiveBatch run;
  private final List<Channel> channels;
  private long unanswered;
  private double sentAt;
  private int resends;
  private int resendPoint;
  private double restoredAt = Double.NEGATIVE_INFINITY;
  private String restored = "";

  Reconciler(ActiveBatch run) {
    this.run = run;
    this.channels = run.process.actions().stream().map(action -> new Channel()).toList();
  }

  void sent(long sequence, double[] values, double seconds) {
    unanswered = sequence;
    sentAt = seconds;
    for (int a = 0; a < values.length; a++) {
      Channel channel = channels.get(a);
      if (values[a] != channel.target) {
        channel.before = channel.target;
        channel.target = values[a];
        channel.changedAtHours = run.hours();
        channel.changedAtSeconds = seconds;
        channel.shownOld = false;
      }
    }
  }

  void accepted(long sequence) {
    unanswered = sequence >= unanswered ? 0 : unanswered;
  }

  /** The plant has the pumps. */
  void release() {
    for (Channel channel : channels) {
      channel.target = Double.NaN;
      channel.flow = Delivery.AS_ASKED;
      channel.alarming = false;
    }
  }

  /**
   * What the frame calls for, if anything.
   *
   * @param renewing whether a fresh setpoint is about to go anyway, as after a gap
   */
  Optional<Response> check(List<Signal> frame, double seconds, boolean renewing) {
    Optional<Response> found = Optional.empty();
    for (Signal signal : frame) {
      Optional<Response> response = Optional.empty();
      if (signal instanceof Signal.InForce shown && isOurs(shown.action())) {
        response =
            setpoint(run.process.actionIndex(shown.action()), shown.value(), seconds, renewing);
      } else if (signal instanceof Signal.ReadBack back && isOurs(back.action())) {
        response = readBack(run.process.actionIndex(back.action()), back.value(), seconds);
      }
      if (response.filter(Response.HandOver.class::isInstance).isPresent()) {
        return response;
      }
      found = response.isPresent() ? response : found;
    }
    return found;
  }

  private boolean isOurs(String action) {
    int a = run.process.actionIndex(action);
    return a >= 0 && !Double.isNaN(channels.get(a).target);
  }

  private Optional<Response> setpoint(int a, double value, double seconds, boolean renewing) {
    Channel channel = channels.get(a);
    channel.shown = true;
    boolean awaited = unanswered > 0 && seconds - sentAt < ANSWER_SECONDS;
    if (same(a, value, channel.target) || awaited || renewing || !run.open()) {
      return Optional.empty();
    }
    // One report of the old value may have crossed the write on its way.
    if (same(a, value, channel.before) && !channel.shownOld) {
      channel.shownOld = true;
      return Optional.empty();
    }
    // The channels of one frame count as one change.
    boolean repeated = seconds > restoredAt && seconds - restoredAt < REPEAT_SECONDS;
    restoredAt = seconds;
    restored =
        "The plant's %s setpoint was changed from %s to %s"
            .formatted(name(a), amount(a, channel.target), amount(a, value));
    return Optional.of(
        repeated
            ? new Response.HandOver(
                AlarmKind.OVERRIDE, "", restored + " again, so it is left there.")
            : new Response.Resend("setpoint restored"));
  }

  private boolean same(int a, double shown, double sent) {
    return Math.abs(shown - sent) <= ROUNDING * range(a) + 0.02 * Math.abs(sent);
  }

  private Optional<Response> readBack(int a, double value, double seconds) {
    Channel channel = channels.get(a);
    boolean early =
        run.state() == BatchState.RUNNING
            && run.hours() <= channel.changedAtHours
            && seconds - channel.changedAtSeconds < run.settings().pumpSeconds();
    if (early || !PumpState.believable(run.process.actions().get(a), value)) {
      return Optional.empty();
    }
    Delivery flow = classify(a, value);
    // A pump that has ignored a stop gets no more time because a little is asked of it again.
    if (flow == Delivery.EXCESSIVE && channel.flow == Delivery.RUNNING_ON) {
      channel.flow = flow;
    }
    if (flow != channel.flow
        || (flow == Delivery.RUNNING_ON && value < FALLING * channel.sinceValue)) {
      channel.flow = flow;
      channel.frames = 0;
      channel.sinceSeconds = seconds;
      channel.sinceHours = run.hours();
      channel.sinceValue = value;
    }
    channel.frames++;
    double lasted = seconds - channel.sinceSeconds;
    boolean settled = channel.frames > 2 && lasted >= run.settings().pumpSeconds();
    double halfStep = run.process.grid().duration(run.step()) / 2;
    boolean steady =
        settled && (lasted >= PULSE_SECONDS || run.hours() - channel.sinceHours >= halfStep);
    channel.alarming =
        (flow == Delivery.NONE && steady) || (flow == Delivery.RUNNING_ON && settled);
    if (Math.abs(value - channel.excused) > OFFSET * range(a)) {
      channel.excused = Double.NaN;
    }
    if (flow == Delivery.AS_ASKED) {
      channel.resentFor = flow;
      // After a batch, the plant may run the pump again for its own ends.
      channel.target = run.open() ? channel.target : Double.NaN;
    } else if (steady
        && Double.isNaN(channel.excused)
        && (flow == Delivery.RUNNING_ON
            || (flow == Delivery.EXCESSIVE && !channel.shown && run.open()))) {
      channel.excused = value;
      String text = "The %s pump delivers %s, though it was set to %s.";
      return Optional.of(
          new Response.HandOver(
              AlarmKind.PUMP,
              name(a),
              text.formatted(name(a), amount(a, value), amount(a, channel.target))));
    } else if (channel.frames > 1 && flow != channel.resentFor && mayResend(flow)) {
      channel.resentFor = flow;
      return Optional.of(new Response.Resend("read-back differs"));
    }
    return Optional.empty();
  }

  private Delivery classify(int a, double value) {
    Channel channel = channels.get(a);
    double noise = NOISE * range(a);
    if (!run.settings().limits().isFeed(a)) {
      boolean near = Math.abs(value - channel.target) <= tolerance(channel.target) + noise;
      return near ? Delivery.AS_ASKED : Delivery.DEVIATING;
    }
    if (channel.target == run.process.actions().get(a).idle()) {
      boolean asBefore =
          value > noise && Math.abs(value - channel.before) <= tolerance(channel.before);
      return asBefore || value - channel.target > OFFSET * range(a)
          ? Delivery.RUNNING_ON
          : Delivery.AS_ASKED;
    }
    if (Math.abs(value - channel.target) <= tolerance(channel.target) + noise) {
      return Delivery.AS_ASKED;
    }
    if (value <= noise) {
      return Delivery.NONE;
    }
    return value > 1.5 * channel.target + OFFSET * range(a)
        ? Delivery.EXCESSIVE
        : Delivery.DEVIATING;
  }

  private double tolerance(double target) {
    return run.settings().pumpTolerance() * Math.abs(target);
  }

  private boolean mayResend(Delivery flow) {
    resends = run.point() == resendPoint ? resends : 0;
    resendPoint = run.point();
    return run.open() && resends++ < MOST_RESENDS + (flow == Delivery.RUNNING_ON ? 1 : 0);
  }

  /** What an operator should know, short of a hand-over. */
  List<AlarmCondition> conditions(double seconds) {
    List<AlarmCondition> found = new ArrayList<>();
    if (seconds - restoredAt < REPEAT_SECONDS && isOurs(name(0)) && run.open()) {
      found.add(
          new AlarmCondition(
              AlarmKind.OVERRIDE, "", Priority.MEDIUM, restored + ", and was restored.", 0));
    }
    for (int a = 0; a < channels.size(); a++) {
      // After a batch, no more read-backs may come to clear it.
      if (channels.get(a).alarming
          && (run.open() || seconds - channels.get(a).sinceSeconds < 2 * PULSE_SECONDS)) {
        String text =
            channels.get(a).flow == Delivery.NONE
                ? "No " + name(a) + " is delivered. Check the pump, its bottle and its meter."
                : "The " + name(a) + " pump runs on after its stop.";
        found.add(new AlarmCondition(AlarmKind.PUMP, name(a), Priority.HIGH, text, 0));
      }
    }
    return found;
  }

  private double range(int a) {
    return run.process.actions().get(a).max() - run.process.actions().get(a).min();
  }

  private String name(int a) {
    return run.process.actions().get(a).name();
  }

  private String amount(int a, double value) {
    Action action = run.process.actions().get(a);
    return Numbers.text(value, 3) + " " + action.unit();
  }
}
