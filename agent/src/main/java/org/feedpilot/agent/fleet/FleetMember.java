package org.feedpilot.agent.fleet;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.FleetConfig;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.ReconnectLoop;
import org.feedpilot.connectors.kafka.FleetGroup;
import org.feedpilot.connectors.kafka.FleetLog;
import org.feedpilot.connectors.kafka.FleetTopic;
import org.feedpilot.engine.document.Documents;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An agent's part in its fleet. One thread reads the topic, and between reads appends for the
 * partitions that the group assigns. After any failure it gives them all up, and connects again.
 */
public final class FleetMember implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FleetMember.class);
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration REPORT_INTERVAL = Duration.ofMillis(250);

  /** A member that reads not even its own announcements for so long has lost the cluster. */
  private static final Duration SILENCE = Roster.INTERVAL.multipliedBy(5);

  /**
   * A member that has missed entries listens for so long, to learn which of those batches go on.
   */
  private static final Duration LISTENING = Duration.ofSeconds(3);

  /** A member that stops takes at most so long to hand its reactors over. */
  private static final Duration HANDOVER = Duration.ofSeconds(2);

  private static final int NAMES_SHOWN = 3;

  private final FleetConfig config;
  private final Clock wall;
  private final Consumer<List<AlarmCondition>> alarms;
  private final JournalMirror mirror;
  private final Roster roster;
  private final List<PartitionReplica> partitions;
  private final String process = UUID.randomUUID().toString();
  private final ReconnectLoop loop =
      new ReconnectLoop("fleet", Duration.ofSeconds(2), this::attempt);
  private volatile FleetStatus status;

  // Set before the thread starts.
  private String name;
  private Optional<String> console;

  /** Connects to nothing yet. {@code alarms} hears all that is wrong, whenever that changes. */
  public FleetMember(
      AgentFile file,
      Journal journal,
      ReactorHost host,
      Consumer<List<AlarmCondition>> alarms,
      Clock wall) {
    this.config = file.fleet().orElseThrow();
    this.wall = wall;
    this.alarms = alarms;
    List<ReactorConfig> shared =
        file.reactors().stream().filter(it -> config.shares(it.name())).toList();
    mirror =
        new JournalMirror(config, journal, new JournalReader(file.store()), host::mirror, wall);
    roster = new Roster(shared);
    partitions =
        IntStream.range(0, FleetTopic.PARTITIONS)
            .mapToObj(
                p ->
                    new PartitionReplica(
                        p,
                        shared.stream()
                            .map(ReactorConfig::name)
                            .filter(it -> FleetTopic.partitionOf(it) == p)
                            .toList(),
                        mirror,
                        host,
                        wall))
            .toList();
    name = config.member().orElseGet(FleetMember::hostName);
    console = config.console();
    status = disconnected(List.of());
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "localhost";
    }
  }

  /**
   * Tells the others where this agent's console is, unless the file does. Call it before the start.
   */
  public void advertise(String address, int port) {
    name = config.member().orElseGet(() -> hostName() + ":" + port);
    console = config.console().or(() -> Optional.of(address));
    status = disconnected(List.of());
  }

  public void start() {
    loop.start();
  }

  public FleetStatus status() {
    return status;
  }

  private String id() {
    return name + "/" + process;
  }

  private void attempt() throws InterruptedException {
    try {
      mirror.keepPace();
      try (var session = new Session(new FleetLog(config.topic()))) {
        session.run();
      }
    } catch (RuntimeException e) {
      LOG.debug("The fleet's session has failed", e);
      if (!loop.isStopped()) {
        String text = "This member runs none of the fleet's reactors. " + config.topic().explain(e);
        report(disconnected(List.of(problem("topic", Priority.HIGH, text))));
        loop.backOff();
      }
    }
  }

  private FleetStatus disconnected(List<AlarmCondition> problems) {
    var self = new FleetStatus.Member(name, console, MemberRole.STANDBY);
    return new FleetStatus(config.topic().fleet(), self, false, List.of(), Map.of(), problems);
  }

  private void report(FleetStatus now) {
    FleetStatus before = status;
    status = now;
    if (!now.problems().equals(before.problems())) {
      now.problems().stream()
          .filter(it -> !before.problems().contains(it))
          .forEach(it -> LOG.warn("Fleet {}: {}", now.fleet(), it.text()));
      alarms.accept(now.problems());
    }
    if (now.connected() && (!before.connected() || now.self().role() != before.self().role())) {
      LOG.info(
          "Fleet {}: {} is {}.",
          now.fleet(),
          name,
          now.self().role() == MemberRole.ACTIVE ? "an active member" : "standing by");
    }
  }

  private static AlarmCondition problem(String subject, Priority priority, String text) {
    return new AlarmCondition(AlarmKind.FLEET, subject, priority, text, 0);
  }

  private static String listed(List<String> names) {
    String first = String.join(", ", names.subList(0, Math.min(NAMES_SHOWN, names.size())));
    return names.size() > NAMES_SHOWN
        ? first + " and " + (names.size() - NAMES_SHOWN) + " more"
        : first;
  }

  /** Hands the reactors over, if the cluster answers. */
  @Override
  public void close() {
    loop.stop();
    loop.join(HANDOVER, Duration.ofSeconds(1));
  }

  /** One connection to the topic. */
  private final class Session implements AutoCloseable {
    private final FleetLog log;
    private @Nullable FleetGroup group;
    private Deadline silence = Deadline.in(SILENCE);
    private Deadline listened = Deadline.now();
    private Deadline nextAnnouncement = Deadline.now();
    private Deadline nextReport = Deadline.now();

    Session(FleetLog log) {
      this.log = log;
    }

    void run() {
      partitions.forEach(partition -> partition.connect(log));
      long[] ends =
          IntStream.range(0, partitions.size()).mapToLong(p -> log.extent(p).end()).toArray();
      while (!loop.isStopped()
          && !IntStream.range(0, ends.length).allMatch(p -> partitions.get(p).hasReadTo(ends[p]))) {
        read();
      }
      loop.resetBackOff();
      loop.setConnected(true);
      if (config.reactors().stream().anyMatch(mirror::isIncomplete)) {
        listened = Deadline.in(LISTENING);
      }
      while (!loop.isStopped()) {
        read();
        step();
        if (nextReport.passed()) {
          nextReport = Deadline.in(REPORT_INTERVAL);
          joinIfFit();
          report(status());
        }
        if (nextAnnouncement.passed()) {
          announce(role());
        }
      }
      handOver();
    }

    private void read() {
      mirror.keepPace();
      for (FleetLog.LoggedRecord logged : log.poll(POLL)) {
        silence = Deadline.in(SILENCE);
        Optional<FleetRecord> record = FleetRecord.decode(logged.value());
        partitions.get(logged.partition()).read(logged.offset(), record);
        if (record.orElse(null) instanceof FleetRecord.Announcement announcement) {
          roster.take(announcement, Duration.between(logged.time(), wall.instant()));
        }
        mirror.keepPace();
      }
      if (silence.passed()) {
        throw new IllegalStateException(
            "Nothing has come from the topic "
                + config.topic().name()
                + " for "
                + SILENCE.toSeconds()
                + " s. Connecting again.");
      }
    }

    private void step() {
      for (int p = 0; p < partitions.size(); p++) {
        partitions.get(p).step(log, id(), group != null && group.isAssigned(p));
      }
    }

    private MemberRole role() {
      return group == null ? MemberRole.STANDBY : MemberRole.ACTIVE;
    }

    private void announce(MemberRole role) {
      nextAnnouncement = Deadline.in(Roster.INTERVAL);
      log.append(0, roster.announcement(id(), console.orElse(""), role).encode());
    }

    /**
     * A member that would put running batches in advisory mode joins only if no other is active.
     */
    private void joinIfFit() {
      if (group != null) {
        return;
      }
      List<FleetRecord.Announcement> active =
          roster.members().stream()
              .filter(it -> it.role() == MemberRole.ACTIVE && !it.member().equals(id()))
              .toList();
      boolean fit =
          listened.passed()
              && mirror.runningUnseen().isEmpty()
              && active.stream().allMatch(it -> roster.difference(it).isEmpty());
      if (fit || active.isEmpty()) {
        group = new FleetGroup(config.topic());
        nextAnnouncement = Deadline.now();
      }
    }

    private FleetStatus status() {
      var self = new FleetStatus.Member(name, console, role());
      Map<String, FleetStatus.Member> members = new TreeMap<>();
      for (FleetRecord.Announcement it : roster.members()) {
        Optional<String> url =
            Optional.of(it.console()).filter(text -> text.matches("https?://\\p{Graph}+"));
        members.put(
            it.member(),
            new FleetStatus.Member(Documents.printable(Claim.nameOf(it.member())), url, it.role()));
      }
      members.put(id(), self);
      Map<Integer, FleetStatus.Member> holders = new HashMap<>();
      for (int p = 0; p < partitions.size(); p++) {
        int partition = p;
        partitions
            .get(p)
            .holder()
            .map(members::get)
            .ifPresent(member -> holders.put(partition, member));
      }
      return new FleetStatus(
          config.topic().fleet(), self, true, List.copyOf(members.values()), holders, problems());
    }

    private List<AlarmCondition> problems() {
      List<AlarmCondition> found = new ArrayList<>();
      roster.members().stream()
          .flatMap(other -> roster.difference(other).stream())
          .findFirst()
          .map(text -> text + " Give all members the same. Until then, the later one stands by.")
          .ifPresent(text -> found.add(problem("members", Priority.MEDIUM, text)));
      List<String> unseen = mirror.runningUnseen();
      List<String> cut =
          partitions.stream().flatMap(partition -> partition.cutShort(log)).sorted().toList();
      if (!unseen.isEmpty() || !cut.isEmpty()) {
        String text =
            unseen.isEmpty()
                ? "The topic %s no longer holds the start of the running batches of %s, so a new member could not take them over."
                : "The topic %s was cut short before this member read it, so it could not take over the running batches of %s.";
        String cure = " Raise the topic's retention above a batch's length.";
        found.add(
            problem(
                "retention",
                Priority.MEDIUM,
                text.formatted(config.topic().name(), listed(unseen.isEmpty() ? cut : unseen))
                    + cure));
      }
      return found;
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
      } while (!end.passed()
          && partitions.stream().anyMatch(partition -> partition.tenure().isPresent()));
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
}
