package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.feedpilot.connectors.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Membership of a fleet's consumer group, which divides the topic's partitions among its members.
 * Its consumer reads nothing. The assignor is sticky and cooperative, so a partition that need not
 * move is never taken away.
 */
public final class FleetGroup implements AutoCloseable {
  /** The least that a broker allows by default. */
  private static final int SESSION_MILLIS = 6000;

  /** A member learns of a rebalance with its next heartbeat. */
  private static final int HEARTBEAT_MILLIS = 500;

  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration LEAVING = Duration.ofSeconds(1);

  /** By then the members have written in a new topic that the old one's records are lost. */
  private static final Duration REPLACEMENT_NOTED = Duration.ofMinutes(1);

  /** A broker forgets an offset after a week. */
  private static final Duration COMMIT_INTERVAL = Duration.ofMinutes(1);

  private final Set<Integer> assigned = ConcurrentHashMap.newKeySet();
  private final Thread thread;
  private final String topicId;
  private Deadline nextCommit;
  private volatile @Nullable RuntimeException failure;
  private volatile boolean left;

  /** Starts joining, on a thread of its own. */
  FleetGroup(FleetTopic topic, String topicId, boolean replacement) {
    this.topicId = topicId;
    nextCommit = Deadline.in(replacement ? REPLACEMENT_NOTED : Duration.ZERO);
    thread = new Thread(() -> run(topic), "fleet-group");
    thread.setDaemon(true);
    thread.start();
  }

  private static Map<String, Object> settings(FleetTopic topic) {
    Map<String, Object> settings = topic.cluster().consumer();
    settings.keySet().removeAll(List.of("group.instance.id", "group.remote.assignor"));
    settings.put("group.id", topic.group());
    // Under the newer protocol only the broker sets the session's timeout, by default to 45 s.
    settings.put("group.protocol", "classic");
    settings.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
    settings.putIfAbsent("session.timeout.ms", SESSION_MILLIS);
    settings.putIfAbsent("heartbeat.interval.ms", HEARTBEAT_MILLIS);
    return settings;
  }

  private void run(FleetTopic topic) {
    try {
      Consumer<byte[], byte[]> consumer = new KafkaConsumer<>(settings(topic));
      try {
        consumer.subscribe(List.of(topic.name()), new Assignments(consumer));
        while (!left) {
          var unused = consumer.poll(POLL);
          if (!assigned.isEmpty() && nextCommit.passed()) {
            nextCommit = Deadline.in(COMMIT_INTERVAL);
            topic
                .idHolder()
                .ifPresent(
                    it ->
                        consumer.commitAsync(
                            Map.of(it, new OffsetAndMetadata(0, topicId)), (offsets, cause) -> {}));
          }
        }
      } finally {
        consumer.close(CloseOptions.timeout(LEAVING));
      }
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  /**
   * Whether the group has given this member the partition. After a freeze or an outage the answer
   * may be out of date, so it is no licence to write.
   */
  public boolean isAssigned(int partition) {
    RuntimeException failed = failure;
    if (failed != null && !left) {
      throw failed;
    }
    return !left && assigned.contains(partition);
  }

  /** Starts leaving, so that the others need not wait for the session's timeout. */
  public void leave() {
    left = true;
  }

  @Override
  public void close() {
    leave();
    try {
      thread.join(LEAVING.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private final class Assignments implements ConsumerRebalanceListener {
    private final Consumer<byte[], byte[]> consumer;

    Assignments(Consumer<byte[], byte[]> consumer) {
      this.consumer = consumer;
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> added) {
      consumer.pause(added);
      added.forEach(it -> assigned.add(it.partition()));
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> removed) {
      removed.forEach(it -> assigned.remove(it.partition()));
    }
  }
}
