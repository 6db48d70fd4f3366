package org.feedpilot.connectors.kafka;

import static java.util.concurrent.TimeUnit.SECONDS;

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

/**
 * One spell of reading, from connecting to the first failure. It takes every partition of its
 * topics by assignment, so that agents never share records out and no rebalance pauses them.
 *
 * <p>One thread uses it. Any method may throw a {@code KafkaException}.
 */
final class ConsumerSession implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final long CHORES = SECONDS.toNanos(1);

  private final Cluster cluster;
  private final Collection<String> topics;
  private final Consumer<byte[], byte[]> consumer;
  private final TopicMonitor monitor;
  private final Map<TopicPartition, OffsetAndMetadata> positions;

  /** Where each partition ended when it was taken up. */
  private final Map<TopicPartition, Long> horizons = new HashMap<>();

  private final Map<TopicPartition, OffsetAndMetadata> unnoted = new HashMap<>();
  private long choresAt = System.nanoTime();
  private boolean heard;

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

  /** Takes up new partitions: where the last session or agent stopped, or else at their ends. */
  void follow() {
    boolean first = positions.isEmpty();
    Set<TopicPartition> added = assignNew();
    var unplaced = new HashSet<>(added);
    unplaced.removeAll(positions.keySet());
    if (!unplaced.isEmpty()) {
      Map<TopicPartition, OffsetAndMetadata> noted =
          consumer.committed(unplaced, cluster.timeout());
      for (TopicPartition partition : unplaced) {
        OffsetAndMetadata offset = noted.get(partition);
        // Other agents' old commands are of no use. A partition that is added later starts empty.
        boolean resumes = !isCommands(partition);
        long otherwise = first ? horizons.getOrDefault(partition, 0L) : 0;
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
    unnoted.put(partition, position);
  }

  /** Takes up the partitions so many records before their ends, and notes nothing. */
  void lookBack(long records) {
    follow();
    horizons.forEach((partition, end) -> seek(partition, Math.max(0, end - records)));
  }

  private Set<TopicPartition> assignNew() {
    var added = new HashSet<>(partitions(topics));
    added.removeAll(horizons.keySet());
    if (!added.isEmpty()) {
      monitor.identify();
      horizons.putAll(consumer.endOffsets(added, cluster.timeout()));
      consumer.assign(Set.copyOf(horizons.keySet()));
    }
    return added;
  }

  private boolean isCommands(TopicPartition partition) {
    return cluster.topics().commands().filter(partition.topic()::equals).isPresent();
  }

  /** The next records, or none after a short wait. */
  ConsumerRecords<byte[], byte[]> poll() {
    ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
    heard |= !records.isEmpty();
    records.nextOffsets().forEach((partition, next) -> readTo(partition, next.offset()));
    return records;
  }

  private void readTo(TopicPartition partition, long next) {
    OffsetAndMetadata before = positions.get(partition);
    if (before != null && next < before.offset()) {
      // The log has been cut or replaced, so its old end no longer tells which records waited.
      horizons.put(partition, 0L);
    }
    advance(partition, next);
  }

  /** Whether a record was already in the log when this session came. */
  boolean waited(ConsumerRecord<?, ?> record) {
    var partition = new TopicPartition(record.topic(), record.partition());
    return record.offset() < horizons.getOrDefault(partition, 0L);
  }

  /** Whether all the records that waited have been read. */
  boolean caughtUp() {
    return horizons.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), cluster.timeout()) >= end.getValue());
  }

  TopicMonitor monitor() {
    return monitor;
  }

  /** Brings the monitor up to date, without waiting. */
  void watch() {
    monitor.update(horizons.keySet());
  }

  /**
   * Once a second: notes how far it has read, and makes sure that silence is not an outage. Says
   * whether it was time.
   */
  boolean chores() {
    if (System.nanoTime() - choresAt < CHORES) {
      return false;
    }
    watch();
    if (!heard) {
      // A poll hides a lost broker, and this call cannot.
      var unused = consumer.endOffsets(partitions(topics), cluster.timeout());
    }
    follow();
    if (!unnoted.isEmpty()) {
      consumer.commitAsync(Map.copyOf(unnoted), (offsets, failure) -> {});
      unnoted.clear();
    }
    heard = false;
    choresAt = System.nanoTime();
    return true;
  }

  /** Notes how far it has read, for the next agent. */
  void note(Duration patience) {
    unnoted.putAll(positions);
    unnoted.keySet().retainAll(horizons.keySet());
    consumer.commitSync(unnoted, patience);
  }

  @Override
  public void close() {
    try (monitor) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
