package org.feedpilot.agent.fleet;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.feedpilot.connectors.kafka.FleetLog;
import org.feedpilot.engine.document.Node;

/**
 * What a member has read of one partition: how far, and who holds it. Every member applies the same
 * rule to the same records: one counts only if it bears the highest claim so far, and of equal
 * terms the first. One thread uses this.
 */
final class PartitionState {
  /** A holder's lease runs for so long from when it sent a record that it has then read back. */
  static final Duration LEASE = Duration.ofSeconds(6);

  /** Others count from when they read that record, which is later, and add a margin. */
  private static final Duration SILENCE = LEASE.plusMillis(500);

  private final LongSupplier nanos;
  private final List<FleetRecord.Part> parts = new ArrayList<>();
  private String topicId = "";
  private Claim holder = Claim.NONE;
  private boolean released = true;

  /** The next offset to read, and the last that was not amid parts. */
  private long next;

  private long resumeAt;
  private long heardAt;
  private long lastClaimed;

  /** When the lease before the holder's runs out, unless it was given up. */
  private OptionalLong predecessorsEnd = OptionalLong.empty();

  PartitionState(Optional<Node> saved, LongSupplier nanos) {
    this.nanos = nanos;
    heardAt = nanos.getAsLong();
    if (saved.isPresent()) {
      topicId = saved.get().get("topic").text();
      resumeAt = (long) saved.get().get("offset").number();
      holder = Claim.read(saved.get());
      released = saved.get().get("released").flag();
    }
  }

  /** What to save with the entries so far. */
  Map<String, Object> fields() {
    Map<String, Object> fields = holder.fields();
    fields.putAll(Map.of("topic", topicId, "offset", resumeAt, "released", released));
    return fields;
  }

  /** Whether this member has never read the topic. */
  boolean isNew() {
    return topicId.isEmpty();
  }

  /** Whether the topic goes on where this has stopped. */
  boolean continuesIn(String id, FleetLog.Extent extent) {
    return (isNew() || topicId.equals(id))
        && resumeAt >= extent.start()
        && resumeAt <= extent.end();
  }

  /** Prepares to read on a new connection. */
  void connect(String id, FleetLog.Extent extent) {
    resumeAt = continuesIn(id, extent) ? resumeAt : extent.start();
    topicId = id;
    next = resumeAt;
    parts.clear();
  }

  long next() {
    return next;
  }

  /** Moves past a record. Returns whether it was the one that was due. */
  boolean advance(long offset) {
    boolean due = offset == next;
    next = offset + 1;
    return due;
  }

  /** Records were missed, so anyone may hold the partition, and for a whole lease from now. */
  void loseTrack() {
    holder = new Claim(0, holder.epoch(), "");
    released = false;
    heardAt = nanos.getAsLong();
    parts.clear();
  }

  /** Takes a part. Returns the bytes of all its parts, if it is their last and they count. */
  Optional<byte[]> take(FleetRecord.Part part) {
    if (part.claim().term() > holder.term()) {
      predecessorsEnd =
          released ? OptionalLong.empty() : OptionalLong.of(heardAt + SILENCE.toNanos());
      holder = part.claim().withEpochAtLeast(holder.epoch() + 1);
      parts.clear();
      released = false;
    } else if (part.claim().is(holder)) {
      holder = holder.withEpochAtLeast(part.claim().epoch());
    } else {
      return Optional.empty();
    }
    heardAt = nanos.getAsLong();
    if (part.index() != parts.size()) {
      parts.clear();
    }
    if (part.index() == parts.size()) {
      parts.add(part);
    }
    if (parts.size() < part.count()) {
      return Optional.empty();
    }
    var bytes = new ByteArrayOutputStream();
    parts.forEach(it -> bytes.writeBytes(it.bytes()));
    parts.clear();
    released = part.released();
    return Optional.of(bytes.toByteArray());
  }

  /** What has been read is taken care of, and need not be read again. */
  void settle() {
    resumeAt = parts.isEmpty() ? next : resumeAt;
  }

  Claim holder() {
    return holder;
  }

  /** Whether it was given up, or its holder has been silent for longer than a lease. */
  boolean isVacant() {
    return released || nanos.getAsLong() - heardAt >= SILENCE.toNanos();
  }

  /**
   * By the monotonic clock. A record of the last holder may come just before the next one's claim.
   */
  OptionalLong predecessorsEnd() {
    return predecessorsEnd;
  }

  /** No two are alike, or a record of the one could pass for the other's. */
  Claim nextClaim(String member, long wallMillis) {
    lastClaimed = Math.max(Math.max(holder.term(), next), lastClaimed) + 1;
    return new Claim(lastClaimed, wallMillis, member);
  }
}
