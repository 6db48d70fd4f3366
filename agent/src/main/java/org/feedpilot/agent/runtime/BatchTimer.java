package org.feedpilot.agent.runtime;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.engine.document.Numbers;

/**
 * The agent's own batch clock. It runs by the monotonic clock, so a jump of the wall clock changes
 * nothing. The wall clock only measures how long the agent was down, from an anchor in the journal
 * that is renewed after each such jump.
 */
final class BatchTimer {
  private static final double NANOS_PER_HOUR = 3.6e12;

  /** In hours: the two clocks may drift apart by so much before the anchor is renewed. */
  private static final double DRIFT = 1 / 60.0;

  private static final String CURE = " If the batch is older than it is shown, set its clock.";

  private final Clock wall;
  private final LongSupplier monotonic;
  private final Consumer<ClockAnchor> journal;
  private final Consumer<String> alarm;
  private ClockAnchor anchor = new ClockAnchor("", 0, Instant.EPOCH, Optional.empty(), false);
  private long anchoredAt;
  private boolean downtimeUnknown;

  BatchTimer(
      Clock wall, LongSupplier monotonic, Consumer<ClockAnchor> journal, Consumer<String> alarm) {
    this.wall = wall;
    this.monotonic = monotonic;
    this.journal = journal;
    this.alarm = alarm;
  }

  /** The batch is so many hours old now. */
  void set(String batch, double hours, Optional<Instant> started) {
    anchor(batch, hours, started, false);
  }

  /** Records that an operator has ended the batch. */
  void end() {
    anchor(anchor.batch(), hours(), anchor.started(), true);
  }

  private void anchor(String batch, double hours, Optional<Instant> started, boolean ended) {
    anchoredAt = monotonic.getAsLong();
    anchor = new ClockAnchor(batch, hours, wall.instant(), started, ended);
    downtimeUnknown = false;
    journal.accept(anchor);
  }

  /**
   * Goes on after a restart. A downtime that is negative, or longer than a whole batch, is not
   * believed.
   *
   * @param known the latest batch hour in the journal
   */
  void resume(ClockAnchor stored, double known, double longest) {
    double byWall = stored.hours() + hoursSince(stored.time());
    if (stored.ended() || (byWall > known - DRIFT && byWall < known + longest)) {
      anchoredAt = monotonic.getAsLong();
      anchor =
          new ClockAnchor(
              stored.batch(),
              Math.max(known, byWall),
              wall.instant(),
              stored.started(),
              stored.ended());
    } else {
      set(stored.batch(), known, stored.started());
      downtimeUnknown = true;
    }
  }

  /** A batch that was running before the agent saw it counts from now. */
  void warnOfUnknownAge() {
    alarm.accept("The batch was found running, and its hours count from then." + CURE);
  }

  double hours() {
    return hoursAt(monotonic.getAsLong());
  }

  double hoursAt(long nanos) {
    return anchor.hours() + (nanos - anchoredAt) / NANOS_PER_HOUR;
  }

  /** By the wall clock. */
  double hoursSince(Instant time) {
    return Duration.between(time, wall.instant()).toMillis() / 3.6e6;
  }

  /** The plant's time of inoculation that the hours count from, if they do. */
  Optional<Instant> started() {
    return anchor.started();
  }

  /**
   * Renews the anchor if the wall clock has jumped. A computer that has slept looks the same, so it
   * says so.
   */
  void checkWallClock() {
    if (downtimeUnknown) {
      downtimeUnknown = false;
      alarm.accept(
          "The computer's clock cannot tell how long the agent was down, so the batch goes on from "
              + Numbers.text(anchor.hours(), 4)
              + " h."
              + CURE);
    }
    double jump = anchor.hours() + hoursSince(anchor.time()) - hours();
    if (Math.abs(jump) > DRIFT) {
      set(anchor.batch(), hours(), anchor.started());
      if (jump > 0) {
        alarm.accept(
            "The computer's clock has jumped %s h ahead, or the computer has slept. The batch's hours have not moved."
                    .formatted(Numbers.text(jump, 3))
                + CURE);
      }
    }
  }

  /** A name for a batch of this age: the local time of its start. */
  String nameFor(double hours) {
    Instant began = wall.instant().minusMillis(Math.round(hours * 3.6e6));
    return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
        .format(began.atZone(ZoneId.systemDefault()));
  }
}
