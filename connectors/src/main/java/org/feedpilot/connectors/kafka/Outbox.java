package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Outcome;
import org.feedpilot.connectors.kafka.TopicPublisher.OutgoingRecord;
import org.feedpilot.connectors.kafka.format.Messages;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.jspecify.annotations.Nullable;

/**
 * Turns one reactor's commands into records. It holds the newest unsent setpoint and heartbeat, and
 * the setpoint that awaits its receipt. Any thread may call it. Its lock is never held while Kafka
 * is called.
 */
final class Outbox implements TopicPublisher.RecordSource {
  /** A heartbeat that takes longer to reach the broker may have let the plant's watchdog act. */
  private static final Duration LATE = Duration.ofSeconds(3);

  private record TimedSetpoint(Command.Setpoint setpoint, long deadline) {}

  private final String key;
  private final Cluster cluster;
  private final PlantClock clock;
  private final DropCounter drops;
  private final Lease lease;
  private final EpochFence fence = new EpochFence();

  private @Nullable TimedSetpoint unsent;
  private @Nullable TimedSetpoint unanswered;
  private Command.@Nullable Heartbeat unsentHeartbeat;
  private long heartbeatQueuedAt;

  /** The sequence of the latest outcome's setpoint if that was accepted, or else 0. */
  private long acceptedSequence;

  private boolean queued;
  private boolean fencedUnreported;
  private Signal.@Nullable Written outcome;

  Outbox(String key, Cluster cluster, PlantClock clock, DropCounter drops, Lease lease) {
    this.lease = lease;
    this.key = key;
    this.cluster = cluster;
    this.clock = clock;
    this.drops = drops;
  }

  /** Takes a setpoint. Returns whether this outbox must be queued with the publisher. */
  synchronized boolean offer(Command.Setpoint setpoint) {
    if (!admits(setpoint.epoch())) {
      return false;
    } else if (!setpoint.values().values().stream().allMatch(Double::isFinite)) {
      setOutcome(setpoint.sequence(), Outcome.REFUSED, "The setpoint is not a finite number.");
      return false;
    } else if (unsent != null) {
      drops.count();
    }
    unsent = new TimedSetpoint(setpoint, clock.nanos() + setpoint.lifetime().toNanos());
    return enqueue();
  }

  /** Takes a heartbeat. Returns whether this outbox must be queued with the publisher. */
  synchronized boolean offer(Command.Heartbeat heartbeat) {
    if (!admits(heartbeat.epoch())) {
      return false;
    }
    heartbeatQueuedAt = unsentHeartbeat == null ? clock.nanos() : heartbeatQueuedAt;
    unsentHeartbeat = heartbeat;
    return enqueue();
  }

  private boolean admits(long epoch) {
    fencedUnreported = !fence.admits(epoch);
    return !fencedUnreported;
  }

  private boolean enqueue() {
    boolean first = !queued;
    queued = true;
    return first;
  }

  @Override
  public synchronized List<OutgoingRecord> drain() {
    queued = false;
    if (!lease.isHeld()) {
      return List.of();
    }
    expire();
    var records = new ArrayList<OutgoingRecord>();
    Instant now = clock.now();
    if (unsentHeartbeat != null) {
      Instant expires = now.plus(cluster.maxAge());
      byte[] value =
          Messages.heartbeat(key, unsentHeartbeat.counter(), fence.sentEpoch(), now, expires);
      long since = heartbeatQueuedAt;
      records.add(new OutgoingRecord(key, value, delivered -> heartbeatSent(since, delivered)));
      unsentHeartbeat = null;
    }
    if (unsent != null) {
      Command.Setpoint setpoint = unsent.setpoint();
      Instant expires = now.plusNanos(unsent.deadline() - clock.nanos());
      byte[] value = Messages.setpoint(key, setpoint, fence.sentEpoch(), now, expires);
      records.add(new OutgoingRecord(key, value, delivered -> setpointSent(setpoint, delivered)));
      unanswered = new TimedSetpoint(setpoint, clock.nanos() + cluster.timeout().toNanos());
      unsent = null;
    }
    return records;
  }

  private synchronized void heartbeatSent(long since, boolean delivered) {
    boolean late = clock.nanos() - since > LATE.toNanos();
    if (delivered && late && acceptedSequence > 0 && unsent == null && unanswered == null) {
      setOutcome(
          acceptedSequence,
          Outcome.UNKNOWN,
          "The heartbeat was held up, so the plant may have dropped it.");
    }
  }

  private synchronized void setpointSent(Command.Setpoint setpoint, boolean delivered) {
    if (!delivered) {
      answer(setpoint.sequence(), Outcome.UNKNOWN, "The broker did not confirm the setpoint.");
    } else if (!cluster.receipts()) {
      answer(setpoint.sequence(), Outcome.ACCEPTED, "");
    }
  }

  synchronized void take(PlantReport.SetpointReceipt receipt) {
    observeEpoch(receipt.inForce());
    if (receipt.epoch() != fence.sentEpoch()) {
      return;
    } else if (receipt.accepted()) {
      answer(receipt.sequence(), Outcome.ACCEPTED, "");
    } else {
      answer(receipt.sequence(), Outcome.REFUSED, "The plant refused it: " + receipt.reason());
    }
  }

  /** Records an epoch in which any agent has commanded the reactor. */
  synchronized void observeEpoch(long epoch) {
    if (fence.observeEpoch(epoch)) {
      fencedUnreported = true;
      unsent = null;
      unanswered = null;
      unsentHeartbeat = null;
    }
  }

  /** The link is down. A queued heartbeat is discarded, since it would be stale on reconnection. */
  synchronized void lost() {
    unsentHeartbeat = null;
    if (unanswered != null) {
      answer(unanswered.setpoint().sequence(), Outcome.UNKNOWN, "The cluster was lost.");
    }
  }

  /** Removes and returns the signals that have not been delivered yet. */
  synchronized List<Signal> drainSignals() {
    expire();
    var signals = new ArrayList<Signal>();
    if (fencedUnreported) {
      signals.add(new Signal.Fenced(fence.reason()));
    }
    if (outcome != null) {
      signals.add(outcome);
    }
    fencedUnreported = false;
    outcome = null;
    return signals;
  }

  private void expire() {
    if (unanswered != null && clock.nanos() - unanswered.deadline() > 0) {
      String silent = cluster.receipts() ? "The plant sent no receipt" : "The broker was silent";
      answer(unanswered.setpoint().sequence(), Outcome.UNKNOWN, silent + " for the setpoint.");
    }
    if (unsent != null && clock.nanos() - unsent.deadline() > 0) {
      setOutcome(
          unsent.setpoint().sequence(), Outcome.REFUSED, "It expired before it could be sent.");
      unsent = null;
      drops.count();
    }
  }

  private void answer(long sequence, Outcome result, String reason) {
    if (unanswered != null && unanswered.setpoint().sequence() == sequence) {
      unanswered = null;
      setOutcome(sequence, result, reason);
    }
  }

  private void setOutcome(long sequence, Outcome result, String reason) {
    acceptedSequence = result == Outcome.ACCEPTED ? sequence : 0;
    outcome = new Signal.Written(sequence, result, reason);
  }
}
