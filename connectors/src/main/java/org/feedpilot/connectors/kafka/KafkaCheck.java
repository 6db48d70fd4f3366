package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;
import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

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
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.kafka.format.RecordRouter;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.connectors.kafka.format.UnreadableRecordException;

/**
 * A dry run of a link: its topics and access rights, its clients as a running link builds them, and
 * the content of recent records. It writes nothing.
 */
final class KafkaCheck {
  /** How many of each partition's latest records are read. */
  private static final int RECORDS = 2_000;

  private final Cluster cluster;
  private final Collection<String> inputs;
  private final Collection<String> outputs;
  private final RecordRouter router;
  private final Map<String, ObservedTraffic> traffic = new LinkedHashMap<>();
  private final List<CheckResult> results = new ArrayList<>();
  private int unreadable;
  private String lastUnreadable = "";

  KafkaCheck(Cluster cluster, List<Route> routes) {
    this.cluster = cluster;
    inputs = cluster.topics().inputs(routes);
    outputs = cluster.topics().outputs(routes);
    router = new RecordRouter(routes);
    routes.forEach(
        route -> traffic.put(route.reactor(), new ObservedTraffic(route, cluster.maxAge())));
  }

  List<CheckResult> run() {
    try {
      checkTopics();
      if (results.stream().noneMatch(result -> result.level() == FAULT)) {
        outputs.forEach(topic -> TopicPublisher.producer(cluster, topic).close(Duration.ZERO));
        readRecentRecords();
      }
    } catch (KafkaException | ExecutionException e) {
      results.add(new CheckResult(FAULT, "cluster", KafkaErrors.of(e, cluster)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      results.add(new CheckResult(FAULT, "cluster", "The check was interrupted."));
    }
    return results;
  }

  private void checkTopics() throws ExecutionException, InterruptedException {
    var names = new TreeSet<>(inputs);
    names.addAll(outputs);
    var options =
        new DescribeTopicsOptions().includeAuthorizedOperations(true).timeoutMs(cluster.millis());
    Admin admin = Admin.create(cluster.settings(Map.of()));
    try {
      for (String topic : names) {
        try {
          var answer = admin.describeTopics(List.of(topic), options).allTopicNames().get();
          results.add(
              access(
                  requireNonNull(answer.get(topic)),
                  inputs.contains(topic),
                  outputs.contains(topic)));
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
            throw e;
          }
          String text = "The cluster has no such topic. Create it, or correct its name.";
          results.add(new CheckResult(FAULT, topic, text));
        }
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  static CheckResult access(TopicDescription topic, boolean reads, boolean writes) {
    var lacking = new ArrayList<String>();
    Set<AclOperation> rights = topic.authorizedOperations();
    if (reads && rights != null && !rights.contains(AclOperation.READ)) {
      lacking.add("read");
    }
    if (writes && rights != null && !rights.contains(AclOperation.WRITE)) {
      lacking.add("write");
    }
    if (!lacking.isEmpty()) {
      String text = "This login may not " + String.join(" or ", lacking) + " it. Grant that.";
      return new CheckResult(FAULT, topic.name(), text);
    }
    int partitions = topic.partitions().size();
    return new CheckResult(
        OK, topic.name(), partitions + (partitions == 1 ? " partition" : " partitions"));
  }

  /** Reads the latest records, then waits up to the timeout for reactors without a recent one. */
  private void readRecentRecords() {
    try (var session = new ConsumerSession(cluster, inputs, new HashMap<>())) {
      session.lookBack(RECORDS);
      Deadline end = Deadline.in(cluster.timeout());
      while (!end.passed() && !isComplete(session)) {
        session.poll().forEach(this::take);
        session.updateMonitor();
      }
      session.monitor().blockedFor(cluster.timeout().dividedBy(2)).stream()
          .sorted(Comparator.comparing(TopicPartition::toString))
          .forEach(partition -> results.add(blocked(partition)));
    }
    if (unreadable > 0) {
      String text = unreadable + " would be skipped, such as " + lastUnreadable + ".";
      results.add(new CheckResult(WARNING, "records", text));
    }
    traffic.values().forEach(observed -> results.addAll(observed.results()));
  }

  private boolean isComplete(ConsumerSession session) {
    return session.monitor().isClear()
        && session.caughtUp()
        && traffic.values().stream().allMatch(ObservedTraffic::live);
  }

  /** A transaction may stay open for max_age, which can be longer than the check waits. */
  private CheckResult blocked(TopicPartition partition) {
    boolean certain = cluster.timeout().compareTo(cluster.maxAge()) >= 0;
    return new CheckResult(
        certain ? FAULT : WARNING, partition.topic(), KafkaErrors.blocked(partition));
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    Instant recorded = Instant.ofEpochMilli(record.timestamp());
    try {
      router.route(record, (reactor, n) -> requireNonNull(traffic.get(reactor)).take(n, recorded));
    } catch (UnreadableRecordException e) {
      unreadable++;
      lastUnreadable = KafkaLink.describe(record) + ": " + e.reason();
    }
  }
}
