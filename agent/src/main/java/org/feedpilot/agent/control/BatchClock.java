package org.feedpilot.agent.control;

import org.feedpilot.engine.process.Grid;

/**
 * Holds the plant's batch clock against the monotonic one.
 *
 * <p>A time that steps back, or leaps further than the clock's pace allows, is not believed. If the
 * clock then runs on from there, it was reset, and batch hours go on from where they were at an
 * offset. Time that the clock drops is counted, because the pumps ran in it.
 */
final class BatchClock {
  /** In steps: how far a plant's clock may step back and be taken to stand still. */
  static final double JITTER = 0.05;

  /** A leap is believed up to so many steps, plus so many times what the pace explains. */
  private static final double LEAP_STEPS = 1.5;

  private static final double PACE_MARGIN = 4;

  /** The pace is known after so many advances, and is a mean over about as many. */
  private static final int STEADY = 10;

  /** A clock that jumped is followed once it has advanced so often, over so many seconds. */
  private static final int CONFIRMATIONS = 3;

  /** A clock has stalled after so many seconds, if that is also so many of its usual ticks. */
  private static final double STALL_SECONDS = 2;

  private static final double STALL_TICKS = 1.5;

  /** In batch hours a second. Only a simulator is faster. */
  private static final double REAL_TIME = 1 / 3600.0;

  /** A lag of less than this, in hours, may be only the network's. */
  private static final double LEAST_LAG = 1 / 60.0;

  private record Jump(double first, double latest, double sinceSeconds, int advances) {}

  private static final Jump NONE = new Jump(Double.NaN, Double.NaN, Double.NaN, 0);

  private final Grid grid;
  private double offset;
  private double hours = Double.NaN;
  private double movedAt;
  private Jump jump = NONE;
  private int advances;
  private double meanAdvance;
  private double meanTick;
  private double fastest;
  private double lag;

  BatchClock(Grid grid) {
    this.grid = grid;
  }

  /** The batch hour that the plant's time stands for, or NaN if it is not believed. */
  double read(double shown, boolean running, double seconds) {
    if (offset != 0 && !fits(shown + offset, seconds) && fits(shown, seconds)) {
      offset = 0;
    }
    if (!fits(shown + offset, seconds)) {
      follow(shown, seconds);
      if (!runsOn(seconds)) {
        return Double.NaN;
      }
      double passed = advances < STEADY ? shown - jump.first : pace() * (seconds - movedAt);
      offset = hours + passed - shown;
    }
    jump = NONE;
    advance(shown + offset, running, seconds);
    return hours;
  }

  private boolean fits(double time, double seconds) {
    if (Double.isNaN(hours)) {
      return true;
    }
    double step = grid.duration(grid.stepAt(hours));
    double explained = PACE_MARGIN * Math.max(fastest, REAL_TIME) * (seconds - movedAt);
    double furthest =
        advances < STEADY ? Math.max(grid.end(), hours) + grid.end() : Double.POSITIVE_INFINITY;
    return time >= hours - JITTER * step
        && time <= furthest
        && (advances < STEADY || time <= hours + LEAP_STEPS * step + explained);
  }

  private void follow(double shown, double seconds) {
    double step = grid.duration(grid.stepAt(hours));
    if (!(shown >= jump.latest && shown <= jump.latest + LEAP_STEPS * step)) {
      jump = new Jump(shown, shown, seconds, 0);
    } else if (shown > jump.latest) {
      jump = new Jump(jump.first, shown, jump.sinceSeconds, jump.advances + 1);
    }
  }

  private boolean runsOn(double seconds) {
    return jump.advances >= CONFIRMATIONS && seconds - jump.sinceSeconds >= CONFIRMATIONS;
  }

  private void advance(double time, boolean running, double seconds) {
    double moved = time - hours;
    double tick = seconds - movedAt;
    if (moved > 0 && running) {
      lag = stalled(seconds) ? lag : Math.max(0, lag + REAL_TIME * tick - moved);
      double weight = 1.0 / Math.min(++advances, STEADY);
      meanAdvance += weight * (moved - meanAdvance);
      meanTick += weight * (tick - meanTick);
      fastest = Math.max(fastest, pace());
    }
    if (!(moved <= 0) || !running) {
      movedAt = seconds;
      hours = moved <= 0 ? hours : time;
    }
  }

  private double pace() {
    return meanTick > 0 ? Math.max(REAL_TIME, meanAdvance / meanTick) : REAL_TIME;
  }

  private boolean stalled(double seconds) {
    return seconds - movedAt > Math.max(STALL_SECONDS, STALL_TICKS * meanTick);
  }

  /** The hours that a stalled clock will probably owe by its next tick. It may yet catch up. */
  double pending(double seconds) {
    return !Double.isNaN(hours) && stalled(seconds) ? pace() * (seconds - movedAt + meanTick) : 0;
  }

  /** Takes the hours that a slow clock has dropped since the last call. */
  double takeDropped() {
    double dropped = lag >= LEAST_LAG ? lag : 0;
    lag -= dropped;
    return dropped;
  }

  /** The monotonic clock has missed some time, so a leap proves nothing. */
  void forgetPace() {
    advances = 0;
  }

  /** Whether the clock has jumped, and has advanced since. */
  boolean restarted() {
    return jump.advances > 0;
  }

  /** Batch hours less the plant's time. */
  double offset() {
    return offset;
  }
}
