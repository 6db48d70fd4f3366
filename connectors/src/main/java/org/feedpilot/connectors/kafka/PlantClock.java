package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.LongSupplier;

/**
 * The wall time that the agent shares with the plant, which ages records and expires commands. It
 * runs on the monotonic clock. It follows this machine's wall clock as that drifts, but follows a
 * step only once a record shows that the plant's clock has made it too.
 */
final class PlantClock {
  private static final Duration DRIFT = Duration.ofSeconds(1);

  private final InstantSource wall;
  private final LongSupplier nanos;
  private final Duration tolerance;
  private Instant origin;

  PlantClock(InstantSource wall, LongSupplier nanos, Duration tolerance) {
    this.wall = wall;
    this.nanos = nanos;
    this.tolerance = tolerance;
    origin = wall.instant().minusNanos(nanos.getAsLong());
  }

  /** Monotonic, for deadlines. */
  long nanos() {
    return nanos.getAsLong();
  }

  /** How far a record's time may be from now, and still count as current. */
  Duration tolerance() {
    return tolerance;
  }

  synchronized Instant now() {
    Instant steady = origin.plusNanos(nanos());
    Instant local = wall.instant();
    return within(DRIFT, steady, local) ? follow(local) : steady;
  }

  /** The time now, given the time on a record that has just been written. */
  synchronized Instant now(Instant stamp) {
    Instant now = now();
    return !within(tolerance, stamp, now) && within(tolerance, stamp, wall.instant())
        ? follow(wall.instant())
        : now;
  }

  private Instant follow(Instant local) {
    origin = local.minusNanos(nanos());
    return local;
  }

  private static boolean within(Duration span, Instant one, Instant other) {
    return !one.isBefore(other.minus(span)) && !one.isAfter(other.plus(span));
  }
}
