package org.feedpilot.agent.control;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.ToDoubleFunction;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Grid;

/**
 * Holds the plant's batch clock against the monotonic one.
 *
 * <p>A time that steps back, or leaps further than the clock's pace allows, is rejected. If the
 * clock then runs on from there, it was reset, and batch hours go on from where they were at an
 * offset. Time that the clock drops is counted, because the pumps ran in it.
 */
final class BatchClock {
  /** In steps: how far a plant's clock may step back and be taken to stand still. */
  static final double JITTER = 0.05;

  /** A leap is accepted up to so many times what the pace explains, and a little more. */
  private static final double PACE_MARGIN = 4;

  /** That little, in hours. A simulator may change its speed, so it gets so many steps. */
  private static final double LEAP_HOURS = 0.1;

  private static final double LEAP_STEPS = 1.5;

  /**
   * Leaps are judged after so many whole advances. The pace is a median, so one leap does not move
   * it.
   */
  private static final int STEADY = 4;

  private static final int TICKS_KEPT = 9;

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

  private record Advance(double hours, double seconds) {}

  private static final Jump NONE = new Jump(Double.NaN, Double.NaN, Double.NaN, 0);

  private final Grid grid;
  private double offset;
  private double hours = Double.NaN;
  private double movedAt;
  private Jump jump = NONE;
  private final Deque<Advance> ticks = new ArrayDeque<>();
  private boolean advanceSeen;
  private boolean steady;
  private Advance usual = new Advance(0, 0);
  private double fastest;
  private double lag;

  BatchClock(Grid grid) {
    this.grid = grid;
  }

  /** The batch hour that the plant's time stands for, or NaN if it is rejected. */
  double read(double shown, boolean running, double seconds) {
    if (offset != 0 && !plausible(shown + offset, seconds) && plausible(shown, seconds)) {
      offset = 0;
    }
    if (!plausible(shown + offset, seconds)) {
      trackJump(shown, seconds);
      if (!jumpConfirmed(seconds)) {
        return Double.NaN;
      }
      double passed = Math.max(pace() * (seconds - movedAt), steady ? 0 : shown - jump.first);
      offset = hours + passed - shown;
    }
    jump = NONE;
    advance(shown + offset, running, seconds);
    return hours;
  }

  private boolean plausible(double time, double seconds) {
    if (Double.isNaN(hours)) {
      return true;
    }
    double step = grid.duration(grid.stepAt(hours));
    double explained = PACE_MARGIN * Math.max(fastest, REAL_TIME) * (seconds - movedAt);
    double slack = fastest > PACE_MARGIN * REAL_TIME ? LEAP_STEPS * step : LEAP_HOURS + usual.hours;
    // A simulator that reports about once a step may well skip some.
    boolean skips = fastest > PACE_MARGIN * REAL_TIME && usual.hours >= step / 2;
    double furthest =
        steady && !skips ? hours + explained + slack : Math.max(grid.end(), hours) + grid.end();
    return time >= hours - JITTER * step && time <= furthest;
  }

  private void trackJump(double shown, double seconds) {
    double step = grid.duration(grid.stepAt(hours));
    if (!(shown >= jump.latest && shown <= jump.latest + LEAP_STEPS * step)) {
      jump = new Jump(shown, shown, seconds, 0);
    } else if (shown > jump.latest) {
      jump = new Jump(jump.first, shown, jump.sinceSeconds, jump.advances + 1);
    }
  }

  private boolean jumpConfirmed(double seconds) {
    return jump.advances >= CONFIRMATIONS && seconds - jump.sinceSeconds >= CONFIRMATIONS;
  }

  private void advance(double time, boolean running, double seconds) {
    double moved = time - hours;
    double tick = seconds - movedAt;
    if (moved > 0 && running) {
      lag = stalled(seconds) ? lag : Math.max(0, lag + REAL_TIME * tick - moved);
      // The first advance that is seen may have begun long before the agent looked.
      if (advanceSeen) {
        updatePace(new Advance(moved, tick));
      }
      advanceSeen = true;
    }
    if (!(moved <= 0) || !running) {
      movedAt = seconds;
      hours = moved <= 0 ? hours : time;
    }
  }

  private void updatePace(Advance tick) {
    ticks.addFirst(tick);
    if (ticks.size() > TICKS_KEPT) {
      ticks.removeLast();
    }
    steady = ticks.size() >= STEADY;
    usual =
        new Advance(
            median(Advance::hours, (ticks.size() - 1) / 2),
            median(Advance::seconds, ticks.size() / 2));
    fastest = steady ? Math.max(fastest, pace()) : fastest;
  }

  private double median(ToDoubleFunction<Advance> part, int middle) {
    return Vectors.sorted(ticks, part)[middle];
  }

  /**
   * In batch hours a second. Frames may come in a burst, which says only that the clock is fast.
   */
  double pace() {
    double pace = usual.hours / Math.max(usual.seconds, 1e-3);
    return pace > PACE_MARGIN * REAL_TIME ? pace : REAL_TIME;
  }

  private boolean stalled(double seconds) {
    return seconds - movedAt > Math.max(STALL_SECONDS, STALL_TICKS * usual.seconds);
  }

  /**
   * The hours that a stalled clock will probably be behind by its next tick. It may yet catch up.
   */
  double pending(double seconds) {
    return !Double.isNaN(hours) && stalled(seconds)
        ? pace() * (seconds - movedAt + usual.seconds)
        : 0;
  }

  /** Takes the hours that a slow clock has dropped since the last call. */
  double takeDropped() {
    double dropped = lag >= LEAST_LAG ? lag : 0;
    lag -= dropped;
    return dropped;
  }

  /** The monotonic clock has missed some time, so a leap proves nothing. */
  void forgetPace() {
    steady = false;
    advanceSeen = false;
  }

  /** The real hours since the clock last moved, which a coarse or silent one has not shown yet. */
  double sinceMoved(double seconds) {
    return Double.isNaN(hours) ? 0 : REAL_TIME * (seconds - movedAt);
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
