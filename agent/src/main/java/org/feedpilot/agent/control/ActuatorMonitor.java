package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * Compares the last setpoint with what the plant shows, in every frame of one batch.
 *
 * <pre>
 * The plant shows                   At first     If it persists
 * another setpoint                  send again   hand over: someone else wants the pump
 * a pump that runs after a stop     send again   a high alarm, then hand over to the watchdog
 * far more flow than was asked      send again   the same, unless the plant shows our setpoint
 * no flow                           send again   a high alarm; the meter may be what failed
 * </pre>
 */
final class ActuatorMonitor {
  /** A second change of the setpoint within so many seconds is taken for a person's. */
  private static final double REPEAT_SECONDS = 600;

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
  sealed interface Response {}

  record Resend(String reason) implements Response {}

  record HandOver(AlarmKind kind, String subject, String text) implements Response {}

  private enum Delivery {
    AS_ASKED,
    NONE,
    DEVIATING,
    EXCESSIVE,
    RUNNING_ON
  }

  /** One action's setpoint, and what has been seen of it. */
  private static final class Channel {
    boolean monitored;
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
    double tolerated = Double.NaN;
  }

  private final ActiveBatch batch;
  private final List<Channel> channels;

  private int resends;
  private int resendPoint;
  private double restoredAt = Double.NEGATIVE_INFINITY;
  private String restored = "";

  ActuatorMonitor(ActiveBatch batch) {
    this.batch = batch;
    this.channels = batch.process.actions().stream().map(action -> new Channel()).toList();
  }

  /** Takes a setpoint before {@link PumpState} does. */
  void sending(double[] values, double seconds) {
    for (int a = 0; a < values.length; a++) {
      Channel channel = channels.get(a);
      if (!channel.monitored || values[a] != target(a)) {
        channel.before = channel.monitored ? target(a) : Double.NaN;
        channel.monitored = true;
        channel.changedAtHours = batch.hours();
        channel.changedAtSeconds = seconds;
        channel.shownOld = false;
      }
    }
  }

  /** The plant has the pumps. */
  void release() {
    for (Channel channel : channels) {
      channel.monitored = false;
      channel.flow = Delivery.AS_ASKED;
      channel.alarming = false;
    }
  }

  /** What the frame calls for, if anything. Another setpoint may be {@code excused}. */
  @Nullable Response check(List<Signal> frame, double seconds, boolean excused) {
    Response found = null;
    for (Signal signal : frame) {
      Response response = null;
      if (signal instanceof Signal.InForce shown) {
        int a = batch.process.actionIndex(shown.action());
        response = monitors(a) ? setpoint(a, shown.value(), seconds, excused) : null;
      } else if (signal instanceof Signal.ReadBack back) {
        int a = batch.process.actionIndex(back.action());
        response = monitors(a) ? readBack(a, back.value(), seconds) : null;
      }
      if (response instanceof HandOver) {
        return response;
      }
      found = response != null ? response : found;
    }
    return found;
  }

  private boolean monitors(int a) {
    return a >= 0 && channels.get(a).monitored;
  }

  private double target(int a) {
    return batch.pumps.lastSent()[a];
  }

  private @Nullable Response setpoint(int a, double value, double seconds, boolean excused) {
    Channel channel = channels.get(a);
    channel.shown = true;
    if (same(a, value, target(a)) || excused || !batch.open()) {
      return null;
    }
    // One report of the old value may have crossed the write on its way.
    if (same(a, value, channel.before) && !channel.shownOld) {
      channel.shownOld = true;
      return null;
    }
    // The channels of one frame count as one change.
    boolean repeated = seconds > restoredAt && seconds - restoredAt < REPEAT_SECONDS;
    restoredAt = seconds;
    restored =
        "The plant's %s setpoint was changed from %s to %s"
            .formatted(name(a), amount(a, target(a)), amount(a, value));
    return repeated
        ? new HandOver(AlarmKind.OVERRIDE, "", restored + " again, so it is left there.")
        : new Resend("setpoint restored");
  }

  private boolean same(int a, double shown, double sent) {
    return Math.abs(shown - sent) <= ROUNDING * range(a) + 0.02 * Math.abs(sent);
  }

  private @Nullable Response readBack(int a, double value, double seconds) {
    Channel channel = channels.get(a);
    boolean early =
        batch.state() == BatchState.RUNNING
            && batch.hours() <= channel.changedAtHours
            && seconds - channel.changedAtSeconds < batch.settings().pumpSeconds();
    if (early || !PumpState.plausible(batch.pumps.pump(a), value)) {
      return null;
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
      channel.sinceHours = batch.hours();
      channel.sinceValue = value;
    }
    channel.frames++;
    double lasted = seconds - channel.sinceSeconds;
    boolean settled = channel.frames > 2 && lasted >= batch.settings().pumpSeconds();
    double halfStep = batch.stepHours() / 2;
    boolean steady =
        settled && (lasted >= PULSE_SECONDS || batch.hours() - channel.sinceHours >= halfStep);
    channel.alarming =
        (flow == Delivery.NONE && steady) || (flow == Delivery.RUNNING_ON && settled);
    if (Math.abs(value - channel.tolerated) > OFFSET * range(a)) {
      channel.tolerated = Double.NaN;
    }
    if (flow == Delivery.AS_ASKED) {
      channel.resentFor = flow;
      // After a batch, the plant may run the pump again for its own ends.
      channel.monitored = batch.open();
    } else if (steady
        && Double.isNaN(channel.tolerated)
        && (flow == Delivery.RUNNING_ON
            || (flow == Delivery.EXCESSIVE && !channel.shown && batch.open()))) {
      channel.tolerated = value;
      String text =
          "The %s pump delivers %s, though it was set to %s."
              .formatted(name(a), amount(a, value), amount(a, target(a)));
      return new HandOver(AlarmKind.PUMP, name(a), text);
    } else if (channel.frames > 1 && flow != channel.resentFor && mayResend(flow)) {
      channel.resentFor = flow;
      return new Resend("read-back differs");
    }
    return null;
  }

  private Delivery classify(int a, double value) {
    double noise = NOISE * range(a);
    boolean feed = batch.limits().isFeed(a);
    if (feed && target(a) == batch.pumps.pump(a).idle()) {
      double before = channels.get(a).before;
      boolean asBefore = value > noise && Math.abs(value - before) <= tolerance(before);
      return asBefore || value - target(a) > OFFSET * range(a)
          ? Delivery.RUNNING_ON
          : Delivery.AS_ASKED;
    }
    if (Math.abs(value - target(a)) <= tolerance(target(a)) + noise) {
      return Delivery.AS_ASKED;
    }
    if (feed && value <= noise) {
      return Delivery.NONE;
    }
    return feed && value > 1.5 * target(a) + OFFSET * range(a)
        ? Delivery.EXCESSIVE
        : Delivery.DEVIATING;
  }

  private double tolerance(double target) {
    return batch.settings().pumpTolerance() * Math.abs(target);
  }

  private boolean mayResend(Delivery flow) {
    resends = batch.point() == resendPoint ? resends : 0;
    resendPoint = batch.point();
    return batch.open() && resends++ < MOST_RESENDS + (flow == Delivery.RUNNING_ON ? 1 : 0);
  }

  /** What an operator should know, short of a hand-over. */
  List<AlarmCondition> conditions(double seconds) {
    List<AlarmCondition> found = new ArrayList<>();
    if (seconds - restoredAt < REPEAT_SECONDS && monitors(0) && batch.open()) {
      String text = restored + ", and was restored.";
      found.add(new AlarmCondition(AlarmKind.OVERRIDE, "", Priority.MEDIUM, text, 0));
    }
    for (int a = 0; a < channels.size(); a++) {
      // After a batch, no more read-backs may come to clear it.
      if (channels.get(a).alarming
          && (batch.open() || seconds - channels.get(a).sinceSeconds < 2 * PULSE_SECONDS)) {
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
    return batch.pumps.pump(a).range();
  }

  private String name(int a) {
    return batch.pumps.pump(a).name();
  }

  private String amount(int a, double value) {
    return Numbers.text(value, 3) + " " + batch.pumps.pump(a).unit();
  }
}
