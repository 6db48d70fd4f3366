package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.feedpilot.connectors.Deadline;

/**
 * One consumer, from connecting to the first failure. It is assigned every partition of its topics,
 * so that each agent gets all records and no rebalance pauses it.
 *
 * <p>One thread uses it. Any method may throw a {@code KafkaException}.
 */
final class ConsumerSession implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration MAINTENANCE_INTERVAL = Duration.ofSeconds(1);

  private final Cluster cluster;
  private final Collection<String> topics;
  private final Consumer<byte[], byte[]> consumer;
  private final TopicMonitor monitor;
  private final Map<TopicPartition, OffsetAndMetadata> positions;

  /** Each partition's end offset when it was assigned. */
  private final Map<TopicPartition, Long> initialEnds = new HashMap<>();

  private final Map<TopicPartition, OffsetAndMetadata> uncommitted = new HashMap<>();
  private Deadline nextMaintenance = Deadline.in(MAINTENANCE_INTERVAL);
  private boolean received;

  /**
   * {@code positions} says where to go on reading, and is kept up to date for the next session.
   * Each has its topic's id as metadata, since an offset means nothing in a later topic of that
   * name.
   */
  ConsumerSession(
      Cluster cluster,
      Collection<String> topics,
      Map<TopicPartition, OffsetAndMetadata> positions) {
    this.cluster = cluster;
    this.topics = topics;
    this.positions = positions;
    consumer = new KafkaConsumer<>(cluster.consumer());
    try {
      monitor = new TopicMonitor(cluster, topics);
    } catch (RuntimeException e) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      throw e;
    }
  }

  /** The partitions that have a leader. One without must not keep the others from being read. */
  List<TopicPartition> partitions(Collection<String> names) {
    var partitions = new ArrayList<TopicPartition>();
    for (String topic : names) {
      List<PartitionInfo> found = consumer.partitionsFor(topic, cluster.timeout());
      if (found.isEmpty()) {
        throw new UnknownTopicOrPartitionException("The cluster has no topic " + topic);
      }
      found.stream()
          .filter(info -> info.leader() != null && !info.leader().isEmpty())
          .forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
    }
    return partitions;
  }

  /**
   * Assigns new partitions, and seeks to where the last session or agent stopped, or else to their
   * ends.
   */
  void assignPartitions() {
    boolean first = positions.isEmpty();
    Set<TopicPartition> added = assignNew();
    var withoutPosition = new HashSet<>(added);
    withoutPosition.removeAll(positions.keySet());
    if (!withoutPosition.isEmpty()) {
      Map<TopicPartition, OffsetAndMetadata> committed =
          consumer.committed(withoutPosition, cluster.timeout());
      for (TopicPartition partition : withoutPosition) {
        OffsetAndMetadata offset = committed.get(partition);
        // Other agents' old commands are of no use. A partition that is added later starts empty.
        boolean resumes = !isCommands(partition);
        long otherwise = first ? initialEnds.getOrDefault(partition, 0L) : 0;
        positions.put(partition, offset != null && resumes ? offset : at(partition, otherwise));
      }
    }
    for (TopicPartition partition : added) {
      OffsetAndMetadata last = positions.getOrDefault(partition, at(partition, 0));
      boolean sameTopic =
          last.metadata().isEmpty() || last.metadata().equals(monitor.id(partition.topic()));
      seek(partition, sameTopic ? last.offset() : 0);
    }
  }

  private void seek(TopicPartition partition, long offset) {
    consumer.seek(partition, offset);
    advance(partition, offset);
  }

  private OffsetAndMetadata at(TopicPartition partition, long offset) {
    return new OffsetAndMetadata(offset, monitor.id(partition.topic()));
  }

  private void advance(TopicPartition partition, long offset) {
    OffsetAndMetadata position = at(partition, offset);
    positions.put(partition, position);
    uncommitted.put(partition, position);
  }

  /** Assigns the partitions, and seeks to so many records before their ends. Commits nothing. */
  void lookBack(long records) {
    assignPartitions();
    initialEnds.forEach((partition, end) -> seek(partition, Math.max(0, end - records)));
  }

  private Set<TopicPartition> assignNew() {
    var added = new HashSet<>(partitions(topics));
    added.removeAll(initialEnds.keySet());
    if (!added.isEmpty()) {
      monitor.identify();
      initialEnds.putAll(consumer.endOffsets(added, cluster.timeout()));
      consumer.assign(Set.copyOf(initialEnds.keySet()));
    }
    return added;
  }

  private boolean isCommands(TopicPartition partition) {
    return cluster.topics().commands().filter(partition.topic()::equals).isPresent();
  }

  /** The next records, or none after a short wait. */
  ConsumerRecords<byte[], byte[]> poll() {
    ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
    received |= !records.isEmpty();
    records.nextOffsets().forEach((partition, next) -> readTo(partition, next.offset()));
    return records;
  }

  private void readTo(TopicPartition partition, long next) {
    OffsetAndMetadata before = positions.get(partition);
    if (before != null && next < before.offset()) {
      // The log was truncated or replaced, so its old end no longer marks the backlog.
      initialEnds.put(partition, 0L);
    }
    advance(partition, next);
  }

  /** Whether a record was already in the log when this session began. */
  boolean isBacklog(ConsumerRecord<?, ?> record) {
    var partition = new TopicPartition(record.topic(), record.partition());
    return record.offset() < initialEnds.getOrDefault(partition, 0L);
  }

  /** Whether the whole backlog has been read. */
  boolean caughtUp() {
    return initialEnds.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), cluster.timeout()) >= end.getValue());
  }

  TopicMonitor monitor() {
    return monitor;
  }

  /** Brings the monitor up to date, without waiting. */
  void updateMonitor() {
    monitor.update(initialEnds.keySet());
  }

  /**
   * Once a second: commits offsets, looks for new partitions, and probes the broker if no record
   * has come. Returns whether it was due.
   */
  boolean maintain() {
    if (!nextMaintenance.passed()) {
      return false;
    }
    updateMonitor();
    if (!received) {
      // A poll does not fail when the broker is lost, but this call does.
      var unused = consumer.endOffsets(partitions(topics), cluster.timeout());
    }
    assignPartitions();
    if (!uncommitted.isEmpty()) {
      consumer.commitAsync(Map.copyOf(uncommitted), (offsets, failure) -> {});
      uncommitted.clear();
    }
    received = false;
    nextMaintenance = Deadline.in(MAINTENANCE_INTERVAL);
    return true;
  }

  /** Commits the offsets, for the next agent. */
  void commit(Duration timeout) {
    uncommitted.putAll(positions);
    uncommitted.keySet().retainAll(initialEnds.keySet());
    consumer.commitSync(uncommitted, timeout);
  }

  @Override
  public void close() {
    try (monitor) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
