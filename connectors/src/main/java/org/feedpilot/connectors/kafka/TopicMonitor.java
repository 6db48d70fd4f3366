package org.feedpilot.connectors.kafka;

import static java.util.stream.Collectors.toMap;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsResult;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Detects two faults that look like an idle topic to a consumer: a topic that was deleted and
 * created again, and a transaction left open, past which it may not read. One thread uses it.
 */
final class TopicMonitor implements AutoCloseable {
  /** A topic has the name, but not the id, that it had when the session began. */
  static final class TopicRecreated extends KafkaException {
    private static final long serialVersionUID = 1;

    TopicRecreated(String topic) {
      super("The topic " + topic + " was deleted and created again. Reading it from its start.");
    }
  }

  private record PendingQuery(
      Set<TopicPartition> partitions,
      DescribeTopicsResult topics,
      ListOffsetsResult readable,
      ListOffsetsResult written) {
    boolean isDone() {
      return topics.topicNameValues().values().stream().allMatch(Future::isDone)
          && readable.all().isDone()
          && written.all().isDone();
    }
  }

  /** A partition's last stable offset lies before its end, and has stood still since then. */
  private record OpenTransaction(long offset, long sinceNanos) {}

  private final Cluster cluster;
  private final Collection<String> topics;
  private final Admin admin;
  private final Map<String, String> ids = new HashMap<>();
  private final Map<TopicPartition, OpenTransaction> open = new HashMap<>();
  private @Nullable PendingQuery query;
  private long answeredAt;
  private boolean answered;

  TopicMonitor(Cluster cluster, Collection<String> topics) {
    this.cluster = cluster;
    this.topics = topics;
    admin = Admin.create(cluster.settings(Map.of()));
  }

  /** Fetches the topics' ids. The first call waits for the cluster. */
  void identify() {
    if (ids.isEmpty()) {
      try {
        var found = describe().allTopicNames().get();
        found.forEach((name, it) -> ids.put(name, it.topicId().toString()));
      } catch (ExecutionException e) {
        throw new KafkaException(e);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  String id(String topic) {
    return ids.getOrDefault(topic, "");
  }

  /**
   * Takes the cluster's last answers, if they have come, and asks again. It never waits.
   *
   * @throws TopicRecreated if a topic is no longer the one that was identified
   */
  void update(Set<TopicPartition> partitions) {
    if (query != null) {
      if (!query.isDone()) {
        return;
      }
      take(query);
    }
    DescribeTopicsResult described = describe();
    ListOffsetsResult readable = ends(partitions, cluster.isolation());
    ListOffsetsResult written = ends(partitions, IsolationLevel.READ_UNCOMMITTED);
    query = new PendingQuery(Set.copyOf(partitions), described, readable, written);
  }

  /** Whether the cluster has answered, and has shown no open transaction. */
  boolean isClear() {
    return answered && open.isEmpty();
  }

  /** The partitions that one open transaction has been seen to block for so long. */
  Set<TopicPartition> blockedFor(Duration time) {
    return open.entrySet().stream()
        .filter(entry -> answeredAt - entry.getValue().sinceNanos() >= time.toNanos())
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  private void take(PendingQuery done) {
    for (var topic : done.topics().topicNameValues().entrySet()) {
      Optional<String> id = answer(topic.getValue()).map(it -> it.topicId().toString());
      if (id.isPresent() && !id.get().equals(id(topic.getKey()))) {
        throw new TopicRecreated(topic.getKey());
      }
    }
    answered = true;
    answeredAt = System.nanoTime();
    for (TopicPartition partition : done.partitions()) {
      var readable = answer(done.readable().partitionResult(partition));
      var written = answer(done.written().partitionResult(partition));
      if (readable.isPresent() && written.isPresent()) {
        trackTransaction(partition, readable.get().offset(), written.get().offset());
      }
    }
  }

  private void trackTransaction(TopicPartition partition, long readable, long written) {
    OpenTransaction known = open.get(partition);
    if (readable >= written) {
      open.remove(partition);
    } else if (known == null || known.offset() != readable) {
      open.put(partition, new OpenTransaction(readable, answeredAt));
    }
  }

  /** A failed query is ignored. The consumer detects outages. */
  private static <T> Optional<T> answer(Future<T> future) {
    try {
      return future.isDone() ? Optional.of(future.get()) : Optional.empty();
    } catch (ExecutionException e) {
      return Optional.empty();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  private DescribeTopicsResult describe() {
    return admin.describeTopics(topics, new DescribeTopicsOptions().timeoutMs(cluster.millis()));
  }

  private ListOffsetsResult ends(Set<TopicPartition> partitions, IsolationLevel isolation) {
    return admin.listOffsets(
        partitions.stream().collect(toMap(partition -> partition, unused -> OffsetSpec.latest())),
        new ListOffsetsOptions(isolation).timeoutMs(cluster.millis()));
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
