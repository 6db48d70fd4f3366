package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * One reactor's commands: the newest setpoint and heartbeat that are still to go, and the setpoint
 * that awaits its answer. Any thread may call it. Its lock is never held while Kafka is called.
 */
final class Outbox implements TopicPublisher.Parcel {
  /** A heartbeat that takes longer to reach the broker may have let the plant's watchdog act. */
  private static final Duration LATE = Duration.ofSeconds(3);

  private record Pending(Command.Setpoint setpoint, long deadline) {}

  private final String key;
  private final Cluster cluster;
  private final PlantClock clock;
  private final DropCounter losses;
  private final EpochFence fence = new EpochFence();

  private @Nullable Pending unsent;
  private @Nullable Pending unanswered;
  private Command.@Nullable Heartbeat beat;
  private long beatSince;

  /** The sequence of the setpoint that was accepted last, until it is put in doubt; or 0. */
  private long standing;

  private boolean queued;
  private boolean toTellFenced;
  private Signal.@Nullable Written outcome;

  Outbox(String key, Cluster cluster, PlantClock clock, DropCounter losses) {
    this.key = key;
    this.cluster = cluster;
    this.clock = clock;
    this.losses = losses;
  }

  /** Takes a setpoint, and says whether the courier must be called. */
  synchronized boolean offer(Command.Setpoint setpoint) {
    if (!admits(setpoint.epoch())) {
      return false;
    } else if (!setpoint.values().values().stream().allMatch(Double::isFinite)) {
      settle(setpoint.sequence(), Outcome.REFUSED, "The setpoint is not a finite number.");
      return false;
    } else if (unsent != null) {
      losses.count();
    }
    unsent = new Pending(setpoint, clock.nanos() + setpoint.lifetime().toNanos());
    return enqueue();
  }

  /** Takes a heartbeat, and says whether the courier must be called. */
  synchronized boolean offer(Command.Heartbeat heartbeat) {
    if (!admits(heartbeat.epoch())) {
      return false;
    }
    beatSince = beat == null ? clock.nanos() : beatSince;
    beat = heartbeat;
    return enqueue();
  }

  private boolean admits(long epoch) {
    toTellFenced = !fence.admits(epoch);
    return !toTellFenced;
  }

  private boolean enqueue() {
    boolean first = !queued;
    queued = true;
    return first;
  }

  @Override
  public synchronized List<TopicPublisher.Letter> open() {
    queued = false;
    expire();
    var letters = new ArrayList<TopicPublisher.Letter>();
    Instant now = clock.now();
    if (beat != null) {
      Instant expires = now.plus(cluster.maxAge());
      byte[] value = Messages.heartbeat(key, beat.counter(), fence.bid(), now, expires);
      long since = beatSince;
      letters.add(new TopicPublisher.Letter(key, value, delivered -> beaten(since, delivered)));
      beat = null;
    }
    if (unsent != null) {
      Command.Setpoint setpoint = unsent.setpoint();
      Instant expires = now.plusNanos(unsent.deadline() - clock.nanos());
      byte[] value = Messages.setpoint(key, setpoint, fence.bid(), now, expires);
      letters.add(new TopicPublisher.Letter(key, value, delivered -> posted(setpoint, delivered)));
      unanswered = new Pending(setpoint, clock.nanos() + cluster.timeout().toNanos());
      unsent = null;
    }
    return letters;
  }

  private synchronized void beaten(long since, boolean delivered) {
    boolean late = clock.nanos() - since > LATE.toNanos();
    if (delivered && late && standing > 0 && unsent == null && unanswered == null) {
      settle(
          standing,
          Outcome.UNKNOWN,
          "The heartbeat was held up, so the plant may have dropped it.");
    }
  }

  private synchronized void posted(Command.Setpoint setpoint, boolean delivered) {
    if (!delivered) {
      answer(setpoint.sequence(), Outcome.UNKNOWN, "The broker did not confirm the setpoint.");
    } else if (!cluster.receipts()) {
      answer(setpoint.sequence(), Outcome.ACCEPTED, "");
    }
  }

  synchronized void take(PlantReport.Receipt receipt) {
    saw(receipt.inForce());
    if (receipt.epoch() != fence.bid()) {
      return;
    } else if (receipt.accepted()) {
      answer(receipt.sequence(), Outcome.ACCEPTED, "");
    } else {
      answer(receipt.sequence(), Outcome.REFUSED, "The plant refused it: " + receipt.reason());
    }
  }

  /** Notes an epoch in which an agent has commanded the reactor. */
  synchronized void saw(long epoch) {
    if (fence.saw(epoch)) {
      toTellFenced = true;
      unsent = null;
      unanswered = null;
      beat = null;
    }
  }

  /** The link is down. A heartbeat from before would prove nothing once it is up again. */
  synchronized void lost() {
    beat = null;
    if (unanswered != null) {
      answer(unanswered.setpoint().sequence(), Outcome.UNKNOWN, "The cluster was lost.");
    }
  }

  /** Takes what no frame has carried yet. */
  synchronized List<Signal> news() {
    expire();
    var news = new ArrayList<Signal>();
    if (toTellFenced) {
      news.add(new Signal.Fenced(fence.reason()));
    }
    if (outcome != null) {
      news.add(outcome);
    }
    toTellFenced = false;
    outcome = null;
    return news;
  }

  private void expire() {
    if (unanswered != null && clock.nanos() - unanswered.deadline() > 0) {
      String silent = cluster.receipts() ? "The plant sent no receipt" : "The broker was silent";
      answer(unanswered.setpoint().sequence(), Outcome.UNKNOWN, silent + " for the setpoint.");
    }
    if (unsent != null && clock.nanos() - unsent.deadline() > 0) {
      settle(unsent.setpoint().sequence(), Outcome.REFUSED, "It expired before it could be sent.");
      unsent = null;
      losses.count();
    }
  }

  private void answer(long sequence, Outcome result, String reason) {
    if (unanswered != null && unanswered.setpoint().sequence() == sequence) {
      unanswered = null;
      settle(sequence, result, reason);
    }
  }

  private void settle(long sequence, Outcome result, String reason) {
    standing = result == Outcome.ACCEPTED ? sequence : 0;
    outcome = new Signal.Written(sequence, result, reason);
  }
}
