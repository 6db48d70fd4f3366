package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Action;

/**
 * Meters what a dose's pump delivers: by the plant's total if it has one, else by the read-back,
 * else by the time that the pump was on. Between frames it extrapolates, so that the pump can be
 * stopped on time. Its times are batch hours that go on while the plant's clock is silent.
 */
final class DoseMeter {
  /** A read-back below this share of the pump's rate is noise. */
  private static final double FLOWING = 0.1;

  /** In hours: a total or read-back that has not come for so long is done without. */
  private static final double PATIENCE = 2 / 60.0;

  /**
   * A total that rises faster than so many times the rate has wrapped, or its bottle was lifted.
   */
  private static final double FASTEST = 2;

  /** A total's noise, as a share of the largest dose. */
  private static final double NOISE = 0.05;

  /**
   * What has flowed between two frames.
   *
   * @param asked what the pump should have given in the time that it was driven
   * @param flowing whether the read-back shows that it runs now
   */
  record Metered(double amount, double asked, boolean flowing) {}

  private final Action dose;
  private double rate;
  private double settledAt = Double.NaN;

  // The hours that the pump has been on since then: before its last switch, and since.
  private double onBefore;
  private double onSince = Double.NaN;

  private double readBack = Double.NaN;
  private double readAt;
  private double flow;
  private boolean wasFlowing;

  private double total = Double.NaN;
  private double settledTotal = Double.NaN;
  private double totalMovedAt;

  private boolean gap;
  private boolean disconnected;

  DoseMeter(Action dose) {
    this.dose = dose;
  }

  /** The pump is set to this rate, or to 0. */
  void set(double setpoint, double now) {
    if (isOn() != (setpoint > 0)) {
      onBefore = onHours(now);
      onSince = setpoint > 0 ? now : Double.NaN;
      flow = setpoint > 0 ? setpoint : flow;
      readBack = Double.NaN;
    }
  }

  /** Whether the last setpoint that went out runs the pump. */
  boolean isOn() {
    return !Double.isNaN(onSince);
  }

  private double onHours(double now) {
    return onBefore + (isOn() ? Math.max(0, now - onSince) : 0);
  }

  /**
   * The plant has not been heard. If it was {@code disconnected}, it has had no heartbeat either.
   */
  void interrupt(boolean wasDisconnected) {
    gap = true;
    disconnected |= wasDisconnected;
    readBack = Double.NaN;
  }

  void take(List<Signal> frame, double pumpRate, double now) {
    rate = pumpRate;
    for (Signal signal : frame) {
      if (signal instanceof Signal.ReadBack back && back.action().equals(dose.name())) {
        readBack = back.value() <= FASTEST * rate ? back.value() : Double.NaN;
        readAt = now;
      } else if (signal instanceof Signal.Total counted && counted.action().equals(dose.name())) {
        total = counted.amount();
      }
    }
  }

  /** Whether a read-back since the last switch shows that the pump stands. */
  boolean showsStop() {
    return readBack <= FLOWING * rate;
  }

  /** The amount by which a total may move with nothing flowing. */
  double noise() {
    return NOISE * dose.max();
  }

  /** What has probably flowed since the last {@link #settle}. */
  double unsettled(double now) {
    return flow * onHours(now);
  }

  /** What the pump should have given since then. */
  double unsettledAsked(double now) {
    return rate * onHours(now);
  }

  /**
   * What has flowed since the last call, unless the plant's next total is still awaited.
   *
   * @param watchdog the hours for which the pump runs on without the heartbeat, or infinity
   * @param usualWatchdog what counts in place of infinity, if the pump is seen to have stopped
   */
  Optional<Metered> settle(double now, double watchdog, double usualWatchdog) {
    double elapsed = now > settledAt ? now - settledAt : 0;
    if (Double.isNaN(total) && !Double.isNaN(settledTotal) && elapsed < PATIENCE) {
      return Optional.empty();
    }
    readBack = now - readAt > PATIENCE ? Double.NaN : readBack;
    boolean flowing = readBack > FLOWING * rate;
    double on = onHours(now);
    double ran;
    if (flowing) {
      flow = readBack;
      ran = wasFlowing || !isOn() ? elapsed : on;
    } else if (showsStop() && isOn() && !gap) {
      ran = 0;
    } else if (showsStop() && (isOn() || disconnected)) {
      ran = Math.min(on, Double.isInfinite(watchdog) ? usualWatchdog : watchdog);
    } else if (disconnected && on > 0) {
      // With no watchdog, a stop that was sent meanwhile has not arrived.
      ran = Double.isInfinite(watchdog) ? elapsed : Math.min(on, watchdog);
    } else {
      ran = on;
    }
    double amount = countedSince(now, elapsed).orElse(flow * ran);
    double asked = gap ? Math.min(rate * on, Math.max(0, amount)) : rate * on;

    settledAt = now > settledAt || Double.isNaN(settledAt) ? now : settledAt;
    onBefore = 0;
    onSince = isOn() ? settledAt : Double.NaN;
    wasFlowing = flowing;
    gap = false;
    disconnected = false;
    return Optional.of(new Metered(amount, asked, flowing));
  }

  /** The rise of the plant's total, if it has one that the pump could have made. */
  private OptionalDouble countedSince(double now, double elapsed) {
    double rise = total - settledTotal;
    // A total that is updated seldom has some time to catch up on.
    double span = Math.max(elapsed, Math.min(PATIENCE, now - totalMovedAt));
    double most = FASTEST * rate * span + noise();
    totalMovedAt = rise == 0 ? totalMovedAt : now;
    settledTotal = total;
    total = Double.NaN;
    return rise >= -noise() && rise <= most ? OptionalDouble.of(rise) : OptionalDouble.empty();
  }
}
