package org.feedpilot.agent.fleet;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongSupplier;
import org.feedpilot.agent.journal.DatedEntry;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.connectors.Lease;
import org.jspecify.annotations.Nullable;

/**
 * This member's hold on one partition, from its claim to its end. It is the journal and the lease
 * of that partition's reactors.
 *
 * <p>One append is under way at a time, and takes all that has gathered. Nothing that depends on an
 * entry is sent until the member has read it back under its own claim. If the lease runs out first,
 * nobody knows whether the entry counted, so its callback is never called.
 */
public final class Tenure implements JournalWriter, Lease {
  /** Appends are at most so far apart. Readings and heartbeats wait for the next. */
  private static final Duration RENEWAL = Duration.ofMillis(500);

  private enum Phase {
    CLAIMING,
    RUNNING,
    /** Its reactors write no more, and their last entries are on the way. */
    RELEASING,
    RELEASED,
    ENDED
  }

  private record Append(long sentAt, List<Journal.CommitCallback> callbacks) {}

  private final String predecessor;
  private final Clock wall;
  private final LongSupplier nanos;
  private final Runnable wake;
  private final Queue<CompletableFuture<Void>> awaited = new ConcurrentLinkedQueue<>();
  private volatile Claim claim;
  private volatile Phase phase = Phase.CLAIMING;
  private volatile long leaseEnd;
  private volatile boolean claimRecorded;
  private volatile OptionalLong predecessorsEnd = OptionalLong.empty();

  // Guarded by this.
  private final List<DatedEntry> entries = new ArrayList<>();
  private final Set<String> documents = new HashSet<>();
  private final List<Journal.CommitCallback> callbacks = new ArrayList<>();

  private @Nullable Append underWay;
  private long renewalDue;
  private boolean urgent = true;

  /** {@code wake} is called when there is something to append at once. */
  Tenure(Claim claim, String predecessor, Clock wall, LongSupplier nanos, Runnable wake) {
    this.claim = claim;
    this.predecessor = predecessor;
    this.wall = wall;
    this.nanos = nanos;
    this.wake = wake;
    leaseEnd = nanos.getAsLong() + PartitionState.LEASE.toNanos();
    callbacks.add(unused -> claimRecorded = true);
  }

  Claim claim() {
    return claim;
  }

  /** What its reactors' commands carry. */
  public long epoch() {
    return claim.epoch();
  }

  /** The name of the member that held the partition before, or empty. */
  public String predecessor() {
    return predecessor;
  }

  public String member() {
    return Claim.nameOf(claim.member());
  }

  @Override
  public boolean isHeld() {
    return phase == Phase.RUNNING && nanos.getAsLong() - leaseEnd < 0;
  }

  @Override
  public boolean isClearOfPredecessors(Duration margin) {
    OptionalLong end = predecessorsEnd;
    return end.isEmpty() || nanos.getAsLong() - end.getAsLong() >= margin.toNanos();
  }

  boolean hasEnded() {
    return phase == Phase.ENDED || nanos.getAsLong() - leaseEnd >= 0;
  }

  @Override
  public void add(List<Entry> added) {
    if (!added.isEmpty()) {
      gather(added, null, /* atOnce= */ false);
    }
  }

  @Override
  public void commit(List<Entry> added, Journal.CommitCallback done) {
    gather(added, done, /* atOnce= */ true);
  }

  @Override
  public void commitSoon(List<Entry> added, Journal.CommitCallback done) {
    gather(added, done, /* atOnce= */ false);
  }

  /** Commits for a caller that must have an answer. It fails if the tenure ends first. */
  public CompletableFuture<Void> record(List<Entry> added) {
    var done = new CompletableFuture<Void>();
    awaited.removeIf(CompletableFuture::isDone);
    awaited.add(done);
    commit(added, unused -> done.complete(null));
    if (hasEnded()) {
      end();
    }
    return done;
  }

  /** A member whose journal fails gives its reactors up, so they never see that. */
  @Override
  public Optional<String> trouble() {
    return Optional.empty();
  }

  private synchronized void gather(
      List<Entry> added, Journal.@Nullable CommitCallback done, boolean atOnce) {
    if (hasEnded() || phase == Phase.RELEASED) {
      return;
    }
    Instant now = wall.instant();
    for (Entry entry : added) {
      // A reader may start at any append, so each has the documents of its own batches.
      if (!entry.kind().equals(Entry.DOCUMENT) || documents.add(entry.batch())) {
        entries.add(new DatedEntry(now, entry));
      }
    }
    if (done != null) {
      callbacks.add(done);
    }
    if (atOnce && !urgent && underWay == null) {
      wake.run();
    }
    urgent |= atOnce;
  }

  /**
   * The records to append now, if any are due.
   *
   * @param release whether they are to be the last
   */
  List<FleetRecord.Part> nextAppend(boolean release) {
    List<DatedEntry> taken;
    synchronized (this) {
      long now = nanos.getAsLong();
      if (underWay != null
          || hasEnded()
          || phase == Phase.RELEASED
          || !(urgent || release || now - renewalDue >= 0)) {
        return List.of();
      }
      phase = release ? Phase.RELEASED : phase;
      underWay = new Append(now, List.copyOf(callbacks));
      renewalDue = now + RENEWAL.toNanos();
      urgent = false;
      taken = List.copyOf(entries);
      entries.clear();
      documents.clear();
      callbacks.clear();
    }
    return FleetRecord.Part.of(claim, release, taken);
  }

  /**
   * The append has been read back, which renews the lease. Returns what the journal is to call once
   * it has those entries, unless nothing waits for them.
   */
  synchronized Optional<Journal.CommitCallback> readBack(PartitionState state) {
    Append append = underWay;
    if (append == null || hasEnded()) {
      return Optional.empty();
    }
    underWay = null;
    claim = state.holder();
    predecessorsEnd = state.predecessorsEnd();
    leaseEnd = append.sentAt() + PartitionState.LEASE.toNanos();
    return append.callbacks().isEmpty()
        ? Optional.empty()
        : Optional.of(failure -> recorded(append, failure));
  }

  private void recorded(Append append, Optional<String> failure) {
    if (failure.isPresent()) {
      end();
    } else if (!hasEnded()) {
      Journal.complete(append.callbacks(), failure);
    }
  }

  /**
   * Starts the lease, and says so, once the journal is up to date and no other lease can be
   * running.
   */
  synchronized boolean begin() {
    boolean begins =
        phase == Phase.CLAIMING
            && claimRecorded
            && isClearOfPredecessors(Duration.ZERO)
            && !hasEnded();
    phase = begins ? Phase.RUNNING : phase;
    return begins;
  }

  /** Ends the lease, and says whether that is news. Entries are still taken. */
  synchronized boolean revoke() {
    boolean news = phase == Phase.RUNNING;
    phase = news ? Phase.RELEASING : phase;
    return news;
  }

  /** Whether its last append has been read back. */
  synchronized boolean isReleased() {
    return phase == Phase.RELEASED && underWay == null;
  }

  /** Ends it at once. Others will wait until its lease would have run out. */
  void end() {
    synchronized (this) {
      phase = Phase.ENDED;
    }
    String text =
        "The reactor has left this member, and the change may or may not be recorded. Look at its events.";
    awaited.forEach(it -> it.completeExceptionally(new IllegalStateException(text)));
  }
}
