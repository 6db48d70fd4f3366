package org.feedpilot.agent.fleet;

import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.FleetConfig;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.connectors.kafka.FleetLog;
import org.feedpilot.connectors.kafka.FleetTopic;

/** All that a member knows of its fleet, and keeps from one connection to the next. */
record FleetReplica(
    FleetConfig config,
    ReactorHost host,
    JournalMirror mirror,
    Roster roster,
    List<PartitionReplica> partitions,
    Clock wall) {
  private static final int NAMES_SHOWN = 3;

  static FleetReplica of(AgentFile file, Journal journal, ReactorHost host, Clock wall) {
    FleetConfig config = file.fleet().orElseThrow();
    List<ReactorConfig> shared = file.sharedReactors();
    var mirror =
        new JournalMirror(config, journal, new JournalReader(file.store()), host::mirror, wall);
    Map<Integer, List<String>> names =
        shared.stream()
            .map(ReactorConfig::name)
            .collect(Collectors.groupingBy(FleetTopic::partitionOf));
    List<PartitionReplica> partitions =
        IntStream.range(0, FleetTopic.PARTITIONS)
            .mapToObj(
                p -> new PartitionReplica(p, names.getOrDefault(p, List.of()), mirror, host, wall))
            .toList();
    return new FleetReplica(config, host, mirror, new Roster(shared), partitions, wall);
  }

  FleetStatus status(MemberRole role, FleetLog log) {
    Map<String, FleetStatus.Member> members = roster.members(role);
    Map<Integer, FleetStatus.Member> holders = new HashMap<>();
    for (int p = 0; p < partitions.size(); p++) {
      int partition = p;
      partitions
          .get(p)
          .holder()
          .map(members::get)
          .ifPresent(member -> holders.put(partition, member));
    }
    List<AlarmCondition> problems =
        Stream.of(failedTakeover(), differingMember(), shortRetention(log))
            .flatMap(Optional::stream)
            .toList();
    return new FleetStatus(
        config.topic().fleet(),
        roster.self(role),
        true,
        List.copyOf(members.values()),
        holders,
        problems);
  }

  private Optional<AlarmCondition> differingMember() {
    return roster.others().stream()
        .flatMap(other -> roster.difference(other).stream())
        .findFirst()
        .map(
            text ->
                problem(
                    "members",
                    text + " Give all members the same. Until then, the later one stands by."));
  }

  private Optional<AlarmCondition> shortRetention(FleetLog log) {
    List<String> unseen = mirror.runningUnseen();
    List<String> cut =
        partitions.stream().flatMap(partition -> partition.cutShort(log)).sorted().toList();
    if (unseen.isEmpty() && cut.isEmpty()) {
      return Optional.empty();
    }
    String topic = config.topic().name();
    String text =
        unseen.isEmpty()
            ? "The topic %s no longer holds the start of the running batches of %s, so a new member could not take them over. Raise its retention above a batch's length."
                .formatted(topic, listed(cut))
            : "This member has missed the start of the running batches of %s, so it could not take them over. If the topic %s was cut short before this member read it, raise its retention above a batch's length."
                .formatted(listed(unseen), topic);
    return Optional.of(problem("retention", text));
  }

  private Optional<AlarmCondition> failedTakeover() {
    var failures = new TreeMap<>(host.failures());
    if (failures.isEmpty()) {
      return Optional.empty();
    }
    String text =
        "This member cannot start %s, and keeps trying. Stop it to let another take over. %s"
            .formatted(listed(List.copyOf(failures.keySet())), failures.firstEntry().getValue());
    return Optional.of(problem("takeover", text));
  }

  private static AlarmCondition problem(String subject, String text) {
    return new AlarmCondition(AlarmKind.FLEET, subject, Priority.MEDIUM, text, 0);
  }

  private static String listed(List<String> names) {
    String first = String.join(", ", names.subList(0, Math.min(NAMES_SHOWN, names.size())));
    return names.size() > NAMES_SHOWN
        ? first + " and " + (names.size() - NAMES_SHOWN) + " more"
        : first;
  }
}
