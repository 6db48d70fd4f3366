package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;
import static org.feedpilot.connectors.Finding.Level.FAULT;
import static org.feedpilot.connectors.Finding.Level.OK;
import static org.feedpilot.connectors.Finding.Level.WARNING;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.feedpilot.connectors.Finding;

/**
 * A dry check of a link: its topics and rights, its clients as a running link builds them, and what
 * recent records say. It writes nothing.
 */
final class Inspection {
  /** How many of each partition's latest records are read. */
  private static final int RECORDS = 2_000;

  private final Cluster cluster;
  private final Collection<String> inputs;
  private final Collection<String> outputs;
  private final Sorter sorter;
  private final Map<String, Hearing> hearings = new LinkedHashMap<>();
  private final List<Finding> findings = new ArrayList<>();
  private int unreadable;
  private String lastUnreadable = "";

  Inspection(
      Cluster cluster, List<Route> routes, Collection<String> inputs, Collection<String> outputs) {
    this.cluster = cluster;
    this.inputs = inputs;
    this.outputs = outputs;
    sorter = new Sorter(routes);
    routes.forEach(route -> hearings.put(route.reactor(), new Hearing(route, cluster.maxAge())));
  }

  List<Finding> findings() {
    try {
      inspectTopics();
      if (findings.stream().noneMatch(finding -> finding.level() == FAULT)) {
        outputs.forEach(topic -> Courier.producer(cluster, topic).close(Duration.ZERO));
        listen();
      }
    } catch (KafkaException | ExecutionException e) {
      findings.add(new Finding(FAULT, "cluster", Reasons.of(e, cluster)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      findings.add(new Finding(FAULT, "cluster", "The check was interrupted."));
    }
    return findings;
  }

  private void inspectTopics() throws ExecutionException, InterruptedException {
    var names = new TreeSet<>(inputs);
    names.addAll(outputs);
    var options =
        new DescribeTopicsOptions().includeAuthorizedOperations(true).timeoutMs(cluster.millis());
    Admin admin = Admin.create(cluster.settings(Map.of()));
    try {
      for (String topic : names) {
        try {
          var answer = admin.describeTopics(List.of(topic), options).allTopicNames().get();
          findings.add(judge(requireNonNull(answer.get(topic))));
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
            throw e;
          }
          String cure = "The cluster has no such topic. Create it, or correct its name.";
          findings.add(new Finding(FAULT, topic, cure));
        }
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private Finding judge(TopicDescription topic) {
    var lacking = new ArrayList<String>();
    Set<AclOperation> rights = topic.authorizedOperations();
    if (inputs.contains(topic.name()) && rights != null && !rights.contains(AclOperation.READ)) {
      lacking.add("read");
    }
    if (outputs.contains(topic.name()) && rights != null && !rights.contains(AclOperation.WRITE)) {
      lacking.add("write");
    }
    if (!lacking.isEmpty()) {
      String text = "This login may not " + String.join(" or ", lacking) + " it. Grant that.";
      return new Finding(FAULT, topic.name(), text);
    }
    int partitions = topic.partitions().size();
    return new Finding(
        OK, topic.name(), partitions + (partitions == 1 ? " partition" : " partitions"));
  }

  /** Reads the latest records, then waits a while for the reactors that they do not show live. */
  private void listen() {
    try (var session = new Session(cluster, inputs, new HashMap<>())) {
      session.lookBack(RECORDS);
      long end = System.nanoTime() + cluster.timeout().toNanos();
      while (end - System.nanoTime() > 0 && !heardAll(session)) {
        session.poll().forEach(this::take);
        session.watch();
      }
      session.monitor().blockedFor(cluster.timeout().dividedBy(2)).stream()
          .sorted(Comparator.comparing(TopicPartition::toString))
          .forEach(partition -> findings.add(blocked(partition)));
    }
    if (unreadable > 0) {
      String text = unreadable + " would be skipped, such as " + lastUnreadable + ".";
      findings.add(new Finding(WARNING, "records", text));
    }
    hearings.values().forEach(hearing -> findings.addAll(hearing.findings()));
  }

  private boolean heardAll(Session session) {
    return session.monitor().clear()
        && session.caughtUp()
        && hearings.values().stream().allMatch(Hearing::live);
  }

  /** A transaction may rightly stay open for max_age, which can be longer than the check waits. */
  private Finding blocked(TopicPartition partition) {
    boolean certain = cluster.timeout().compareTo(cluster.maxAge()) >= 0;
    return new Finding(certain ? FAULT : WARNING, partition.topic(), Reasons.blocked(partition));
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    Instant recorded = Instant.ofEpochMilli(record.timestamp());
    try {
      sorter.sort(record, (reactor, n) -> requireNonNull(hearings.get(reactor)).take(n, recorded));
    } catch (Unreadable e) {
      unreadable++;
      lastUnreadable = KafkaLink.place(record) + ": " + e.reason();
    }
  }
}
