package org.feedpilot.agent.control;

import java.util.EnumSet;
import java.util.Optional;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.LogEntry.Source;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.document.Numbers;
import org.jspecify.annotations.Nullable;

/**
 * Pumps one action's doses, each exactly once.
 *
 * <p>A delivery's target is fixed when the pump first starts, and the pump runs while the log holds
 * less than that. Both follow from the journal's events, so a replay after a crash finds the same
 * rest. A stop by extrapolation is provisional, until the plant's own figures bear it out.
 */
final class DosePump {
  /** A weak pump may run for so many times the dose's nominal time. */
  private static final double LONGEST = 1.5;

  /**
   * A meter that shows less than this share has failed, or the bottle is empty: time alone ends the
   * dose.
   */
  private static final double DEAD = 0.1;

  /** The pump is not started again for this share of a dose. */
  private static final double TOLERANCE = 0.01;

  /** A plant may count in single precision. */
  private static final double ROUNDING = 1e-5;

  /** In hours: flow within this time of the last belongs to the same entry of the log. */
  private static final double LINGER = 1 / 60.0;

  /** One dose on its way. Amounts count all that its window has had. */
  private static final class Delivery {
    final int window;
    final double start;
    double target;
    double asked;
    double metered;
    boolean open = true;

    /** Whether it waits for an operator, unless the policy is in control. */
    boolean held;

    Delivery(int window, double start, double target) {
      this.window = window;
      this.start = start;
      this.target = target;
    }
  }

  final DoseMeter meter;
  private final ActiveBatch batch;
  private final int action;
  private final String name;
  private Delivery delivery = new Delivery(-1, 0, 0);
  private int advisedFor = -1;
  private double requested = Double.NaN;
  private boolean requestIsAdvice;

  /** What earlier deliveries asked for beyond what was metered. */
  private double unmetered;

  // The log's entry that takes what flows, its amount, and when the pump last ran.
  private @Nullable LogEntry entry;
  private double amount;
  private double ranAt;

  DosePump(ActiveBatch batch, int action) {
    this.batch = batch;
    this.action = action;
    this.name = batch.process.actions().get(action).name();
    this.meter = new DoseMeter(batch.process.actions().get(action));
    delivery.open = false;
  }

  /** Whether a delivery has begun and is not settled. */
  boolean isOpen() {
    return delivery.open;
  }

  /** What the open delivery's window has had, or else the present one. */
  double given(double now) {
    return delivery.open
        ? batch.givenFor(delivery.window, action) + meter.unsettled(now)
        : batch.givenFor(window(), action);
  }

  int window() {
    return delivery.open ? delivery.window : batch.schedule.window(batch.hours());
  }

  /**
   * The whole dose that is still to be completed, or 0: the open delivery's, else this one if none
   * was pumped for its decision.
   */
  double outstanding(double advised, double now) {
    if (delivery.open) {
      return given(now) >= delivery.target * (1 - ROUNDING) || ranTooLong(now)
          ? 0
          : delivery.target;
    }
    return advisedFor == window() ? 0 : advised;
  }

  private boolean ranTooLong(double now) {
    double asked = delivery.asked + meter.unsettledAsked(now);
    double limit = delivery.metered < DEAD * delivery.asked ? 1 : LONGEST;
    return asked >= limit * (delivery.target - delivery.start);
  }

  /**
   * The whole dose that the pump should work towards. {@code advised} is 0 unless the agent may
   * start one itself.
   */
  double wanted(double advised, Mode mode, double now) {
    if (!Double.isNaN(requested)) {
      return delivery.open ? outstanding(0, now) : requested > 0 ? given(now) + requested : 0;
    }
    boolean goesOn =
        switch (mode) {
          case AUTOMATIC -> true;
          case FALLBACK -> batch.settings().fallback() != ControllerSettings.FallbackFeed.STOP;
          case ADVISORY, MANUAL -> !delivery.held;
        };
    return goesOn ? outstanding(advised, now) : 0;
  }

  /**
   * Takes an operator's amount for the next setpoint. Accepted advice goes on with an open
   * delivery, and any other amount replaces it.
   */
  void request(double more, boolean isAdvice) {
    requested = more;
    requestIsAdvice = isAdvice;
    delivery.open &= isAdvice;
  }

  /** The agent has left the pumps to the plant. */
  void hold() {
    delivery.held = true;
    requested = Double.NaN;
  }

  /** Takes a setpoint that is about to be sent, and returns the pump's rate for it. */
  double follow(GuardResult setpoint, Mode mode, double now) {
    double rest = setpoint.values()[action];
    boolean byOperator = !Double.isNaN(requested);
    if (rest > 0 && !delivery.open) {
      unmetered = unmetered();
      delivery = new Delivery(window(), given(now), given(now) + rest);
      advisedFor = byOperator && !requestIsAdvice ? advisedFor : delivery.window;
    } else if (delivery.open && setpoint.changes().stream().anyMatch(this::lacksRoom)) {
      delivery.target = given(now) + rest;
    }
    delivery.held =
        rest == 0 && (delivery.held || (mode == Mode.ADVISORY && setpoint.cuts(action)));
    requested = Double.NaN;
    double rate = rest > 0 ? batch.settings().doseRates()[action] : 0;
    set(rate, now);
    return rate;
  }

  /** Such a cut lasts. A hold or an interlock only pauses a delivery. */
  private boolean lacksRoom(GuardResult.Change change) {
    return change.action() == action
        && EnumSet.of(GuardRule.TOTAL, GuardRule.VOLUME, GuardRule.LIMIT).contains(change.rule());
  }

  void set(double rate, double now) {
    if (rate > 0 && (entry == null || batch.schedule.window(entry.hours()) != delivery.window)) {
      closeEntry();
      openEntry(0);
    } else if (rate == 0 && meter.isOn() && entry != null) {
      batch.records.enter(entry);
    }
    ranAt = rate > 0 || meter.isOn() ? now : ranAt;
    meter.set(rate, now);
  }

  /** Logs what has flowed, whoever ran the pump. */
  void take(DoseMeter.Metered metered, double now) {
    if (entry != null) {
      amount += metered.amount();
      delivery.asked += metered.asked();
      delivery.metered += metered.amount();
      ranAt = meter.isOn() || metered.flowing() || metered.amount() > meter.noise() ? now : ranAt;
    } else {
      amount = Math.max(-meter.noise(), amount + metered.amount());
      if (metered.flowing() || amount > meter.noise()) {
        openEntry(amount);
        ranAt = now;
      }
    }
    if (entry != null && entry.value() != Math.max(0, amount)) {
      entry = entry.withValue(Math.max(0, amount));
      batch.records.update(entry);
    }
    if (now - ranAt > LINGER) {
      closeEntry();
    }
    double tolerance = TOLERANCE * (delivery.target - delivery.start);
    boolean lapsed = delivery.window != batch.schedule.window(batch.hours());
    if (!meter.isOn() && (lapsed || outstanding(0, now) - given(now) <= tolerance)) {
      delivery.open = false;
    }
  }

  private void openEntry(double first) {
    amount = first + batch.records.log().doseAt(name, batch.hours());
    entry = new LogEntry(Kind.DOSE, name, batch.hours(), Math.max(0, amount), Source.PUMP);
    batch.records.enter(entry);
  }

  void closeEntry() {
    if (entry != null) {
      batch.records.enter(entry);
      entry = null;
      amount = 0;
    }
  }

  /** An operator is about to say what was really given. */
  void yieldToOperator() {
    if (!meter.isOn()) {
      closeEntry();
      delivery.asked = 0;
      delivery.metered = 0;
    }
  }

  /** Whether the pump is adding to the entry of this hour. */
  boolean isFilling(double hours) {
    return meter.isOn() && entry != null && entry.is(Kind.DOSE, name, hours);
  }

  /** What the pump was asked for beyond what was metered. The guard counts it. */
  double unmetered() {
    return unmetered + Math.max(0, delivery.asked - delivery.metered);
  }

  /** What an operator should know of a dose that time alone has ended. */
  Optional<String> shortfall(double now) {
    double dose = delivery.target - delivery.start;
    boolean isShort =
        !delivery.open
            && delivery.window == window()
            && delivery.asked > 0
            && ranTooLong(now)
            && delivery.metered < (1 - batch.settings().pumpTolerance()) * dose;
    return !isShort
        ? Optional.empty()
        : Optional.of(
            "The %s pump was stopped with only %s of %s %s metered. Check it and its bottle, and enter what was really given."
                .formatted(
                    name,
                    Numbers.text(Math.max(0, delivery.metered), 3),
                    Numbers.text(dose, 3),
                    batch.process.actions().get(action).unit()));
  }
}
