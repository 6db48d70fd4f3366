package org.feedpilot.agent.fleet;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.ReconnectLoop;
import org.feedpilot.connectors.kafka.FleetGroup;
import org.feedpilot.connectors.kafka.FleetLog;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a fleet's topic: it catches up, joins the group, serves its partitions, and
 * hands them over when the member stops. One thread uses it, and it ends at its first failure.
 */
final class FleetSession implements AutoCloseable {
  /** A member that stops takes at most so long to hand its reactors over. */
  static final Duration HANDOVER = Duration.ofSeconds(2);

  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration REPORT_INTERVAL = Duration.ofMillis(250);

  /** From one standby replay to the next, which bounds what a takeover has left to replay. */
  private static final Duration LEAST_REPLAY_INTERVAL = Duration.ofSeconds(10);

  /** Each replay also queries the journal for a few milliseconds, which must stay a small share. */
  private static final Duration REPLAY_INTERVAL_PER_REACTOR = Duration.ofMillis(100);

  /** A member that reads not even its own announcements for so long has lost the cluster. */
  private static final Duration SILENCE = Roster.INTERVAL.multipliedBy(5);

  /**
   * A member that has missed entries listens for so long, to learn which of those batches go on.
   */
  private static final Duration LISTENING = Duration.ofSeconds(3);

  private final FleetReplica replica;
  private final List<PartitionReplica> partitions;
  private final Roster roster;
  private final JournalMirror mirror;
  private final FleetLog log;
  private final ReconnectLoop loop;
  private @Nullable FleetGroup group;
  private Deadline silence = Deadline.in(SILENCE);
  private Deadline nextAnnouncement = Deadline.now();

  FleetSession(FleetReplica replica, FleetLog log, ReconnectLoop loop) {
    this.replica = replica;
    this.partitions = replica.partitions();
    this.roster = replica.roster();
    this.mirror = replica.mirror();
    this.log = log;
    this.loop = loop;
  }

  void run(Consumer<FleetStatus> report) {
    catchUp();
    loop.resetBackOff();
    loop.setConnected(true);
    roster.renew();
    Deadline listened =
        replica.config().reactors().stream().anyMatch(mirror::isIncomplete)
            ? Deadline.in(LISTENING)
            : Deadline.now();
    CompletableFuture<Void> prepared = replica.host().prepare(/* paced= */ false);
    CompletableFuture<Void> replayed = prepared;
    Duration replayInterval =
        Collections.max(
            List.of(
                LEAST_REPLAY_INTERVAL,
                REPLAY_INTERVAL_PER_REACTOR.multipliedBy(replica.config().reactors().size())));
    Deadline nextReplay = Deadline.in(replayInterval);
    Deadline nextReport = Deadline.now();
    while (!loop.isStopped()) {
      read();
      step();
      if (nextReport.passed()) {
        nextReport = Deadline.in(REPORT_INTERVAL);
        joinIf(listened.passed() && prepared.isDone() && mirror.runningUnseen().isEmpty());
        report.accept(replica.status(role(), log));
      }
      if (nextAnnouncement.passed()) {
        announce(role());
      }
      if (nextReplay.passed() && replayed.isDone()) {
        nextReplay = Deadline.in(replayInterval);
        replayed = replica.host().prepare(/* paced= */ true);
      }
    }
    handOver();
  }

  private void catchUp() {
    partitions.forEach(partition -> partition.connect(log));
    long[] ends =
        IntStream.range(0, partitions.size()).mapToLong(p -> log.extent(p).end()).toArray();
    while (!loop.isStopped()
        && !IntStream.range(0, ends.length).allMatch(p -> partitions.get(p).hasReadTo(ends[p]))) {
      read();
    }
  }

  private void read() {
    mirror.keepPace();
    for (FleetLog.LoggedRecord logged : log.poll(POLL)) {
      Optional<FleetRecord> record = FleetRecord.decode(logged.value());
      partitions.get(logged.partition()).read(logged.offset(), record);
      if (record.orElse(null) instanceof FleetRecord.Announcement announcement) {
        hear(announcement, Duration.between(logged.time(), replica.wall().instant()));
      }
      mirror.keepPace();
      silence = Deadline.in(SILENCE);
    }
    if (silence.passed()) {
      throw new IllegalStateException(
          "Nothing has come from the topic "
              + replica.config().topic().name()
              + " for "
              + SILENCE.toSeconds()
              + " s. Connecting again.");
    }
  }

  private void hear(FleetRecord.Announcement announcement, Duration age) {
    if (!announcement.member().equals(roster.id())) {
      roster.take(announcement, age);
    } else if (roster.takeOwn(announcement.role()) && group != null) {
      group.leave();
      group = null;
      nextAnnouncement = Deadline.now();
    }
  }

  private void step() {
    for (int p = 0; p < partitions.size(); p++) {
      partitions.get(p).step(log, roster.id(), group != null && group.isAssigned(p));
    }
  }

  private MemberRole role() {
    return group == null ? MemberRole.STANDBY : MemberRole.ACTIVE;
  }

  private void announce(MemberRole role) {
    nextAnnouncement = Deadline.in(Roster.INTERVAL);
    log.append(0, roster.announcement(role).encode());
  }

  private void joinIf(boolean ready) {
    if (group == null && roster.mayJoin(ready)) {
      group = log.join();
      nextAnnouncement = Deadline.now();
    }
  }

  private void handOver() {
    if (group != null) {
      group.leave();
    }
    announce(MemberRole.LEFT);
    Deadline end = Deadline.in(HANDOVER);
    do {
      step();
      read();
    } while (!end.passed() && partitions.stream().anyMatch(PartitionReplica::hasTenure));
  }

  @Override
  public void close() {
    partitions.forEach(PartitionReplica::end);
    loop.setConnected(false);
    try (log) {
      if (group != null) {
        group.close();
      }
    }
  }
}
