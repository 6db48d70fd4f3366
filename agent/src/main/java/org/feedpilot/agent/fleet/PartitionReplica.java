package org.feedpilot.agent.fleet;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.kafka.FleetLog;
import org.jspecify.annotations.Nullable;

/** One partition on this member: it follows its records, and holds it while the group says so. */
final class PartitionReplica {
  /** A position that brings no entries is saved only so often. */
  private static final Duration SAVE_INTERVAL = Duration.ofSeconds(10);

  /** A reactor that could not be started is tried again so often. */
  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(5);

  private final int partition;
  private final List<String> reactors;
  private final JournalMirror mirror;
  private final ReactorHost host;
  private final Clock wall;
  private final PartitionState state;
  private @Nullable Tenure tenure;
  private CompletableFuture<Void> stopped = new CompletableFuture<>();
  private Deadline nextSave = Deadline.now();
  private Deadline nextRetry = Deadline.now();
  private long firstPartAt;

  PartitionReplica(
      int partition, List<String> reactors, JournalMirror mirror, ReactorHost host, Clock wall) {
    this.partition = partition;
    this.reactors = reactors;
    this.mirror = mirror;
    this.host = host;
    this.wall = wall;
    state = new PartitionState(mirror.savedPosition(partition), System::nanoTime);
  }

  void connect(FleetLog log) {
    if (!state.continuesIn(log.id(), log.extent(partition))
        || (state.isNew() && log.isReplacement())) {
      missRecords();
    }
    state.connect(log.id(), log.extent(partition));
    save(Optional.empty());
    log.seek(partition, state.next());
  }

  private void missRecords() {
    end();
    state.loseTrack();
    reactors.forEach(mirror::miss);
  }

  /** Takes the partition's next record, with what it was decoded to. */
  void read(long offset, Optional<FleetRecord> record) {
    if (!state.advance(offset)
        || record.filter(FleetRecord.OfNewerRelease.class::isInstance).isPresent()) {
      missRecords();
    }
    Optional<Journal.CommitCallback> done = Optional.empty();
    boolean released = false;
    if (record.orElse(null) instanceof FleetRecord.Part part) {
      firstPartAt = part.index() == 0 ? offset : firstPartAt;
      Optional<byte[]> bytes = state.take(part);
      bytes.ifPresent(
          all ->
              EntryCodec.read(all)
                  .ifPresentOrElse(
                      entries -> mirror.take(entries, firstPartAt), this::missRecords));
      released = bytes.isPresent() && part.released();
      Tenure own = tenure;
      if (own != null && own.claim().is(state.holder())) {
        done = bytes.flatMap(unused -> own.readBack(state));
      } else if (own != null && state.holder().term() >= own.claim().term()) {
        end();
      }
    }
    state.settle();
    if (done.isPresent() || released || mirror.hasPending() || nextSave.passed()) {
      save(done);
    }
  }

  private void save(Optional<Journal.CommitCallback> done) {
    mirror.save(partition, state, done);
    nextSave = Deadline.in(SAVE_INTERVAL);
  }

  /** Claims, starts, renews or gives up the partition, according to whether it is assigned here. */
  void step(FleetLog log, String member, boolean assigned) {
    if (tenure != null && (tenure.hasEnded() || tenure.isReleased())) {
      end();
    }
    if (tenure == null && assigned && state.isVacant() && !reactors.isEmpty()) {
      String predecessor = Claim.nameOf(state.holder().member());
      tenure =
          new Tenure(
              state.nextClaim(member, wall.millis()),
              predecessor,
              wall,
              System::nanoTime,
              log::wake);
      stopped = new CompletableFuture<>();
    }
    Tenure own = tenure;
    if (own == null) {
      return;
    } else if (!assigned && own.revoke()) {
      stopped = stopReactors();
    } else if (own.begin()) {
      start(reactors.stream(), own);
    } else if (own.isHeld() && nextRetry.passed()) {
      start(reactors.stream().filter(host.failures()::containsKey), own);
    }
    // A release tells the successor that it need not wait, for this member or any before it.
    boolean release = stopped.isDone() && reactors.stream().noneMatch(host::mayStillWrite);
    own.nextAppend(release).forEach(part -> log.append(partition, part.encode()));
  }

  private void start(Stream<String> names, Tenure own) {
    nextRetry = Deadline.in(RETRY_INTERVAL);
    names.forEach(reactor -> host.start(reactor, own, mirror.isIncomplete(reactor)));
  }

  private CompletableFuture<Void> stopReactors() {
    return CompletableFuture.allOf(
        reactors.stream().map(host::stop).toArray(CompletableFuture<?>[]::new));
  }

  /** Ends this member's tenure at once, if it has one. */
  void end() {
    if (tenure != null) {
      tenure.end();
      tenure = null;
      var unused = stopReactors();
    }
  }

  boolean hasTenure() {
    return tenure != null;
  }

  boolean hasReadTo(long offset) {
    return state.next() >= offset;
  }

  /** The member that holds it. */
  Optional<String> holder() {
    return Optional.of(state.holder().member())
        .filter(member -> !member.isEmpty() && !state.isVacant());
  }

  /** The reactors whose running batches began in records that the topic no longer holds. */
  Stream<String> cutShort(FleetLog log) {
    return reactors.stream()
        .filter(reactor -> mirror.beganBefore(reactor, log.extent(partition).start()));
  }
}
