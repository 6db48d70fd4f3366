package org.feedpilot.connectors.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.feedpilot.connectors.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a fleet's topic, up to its first failure. It reads every partition, and appends
 * to any. One thread uses it, and any call may throw what {@link FleetTopic#explain} explains.
 */
public final class FleetLog implements AutoCloseable {
  /** The most that a record may hold: half of what a broker takes by default. */
  public static final int MAX_RECORD_BYTES = 512 << 10;

  private static final Duration SURVEY_INTERVAL = Duration.ofSeconds(2);

  /** A record. One that is not this fleet's has an empty value. */
  @SuppressWarnings("ArrayRecordComponent")
  public record LoggedRecord(int partition, long offset, Instant time, byte[] value) {}

  /** A partition holds the offsets from {@code start} up to {@code end}. */
  public record Extent(long start, long end) {}

  private final FleetTopic topic;
  private final byte[] key;
  private final List<TopicPartition> partitions;
  private final Admin admin;
  private final String id;
  private final boolean replacement;
  private final Consumer<byte[], byte[]> consumer;
  private final Producer<byte[], byte[]> producer;
  private volatile List<Extent> extents;
  private volatile @Nullable RuntimeException failure;
  private CompletableFuture<Void> survey = CompletableFuture.completedFuture(null);
  private Deadline nextSurvey = Deadline.in(SURVEY_INTERVAL);

  /** Connects, and waits for the cluster. */
  public FleetLog(FleetTopic topic) {
    this.topic = topic;
    key = topic.fleet().getBytes(UTF_8);
    partitions =
        IntStream.range(0, FleetTopic.PARTITIONS)
            .mapToObj(p -> new TopicPartition(topic.name(), p))
            .toList();
    admin = Admin.create(topic.cluster().settings(Map.of()));
    Consumer<byte[], byte[]> opened = null;
    try {
      id = topic.describe(admin).topicId().toString();
      replacement = topic.lastId(admin).filter(last -> !last.equals(id)).isPresent();
      extents = askExtents();
      opened = new KafkaConsumer<>(consumerSettings(topic.cluster()));
      opened.assign(partitions);
      consumer = opened;
      producer = new KafkaProducer<>(producerSettings(topic));
    } catch (RuntimeException e) {
      admin.close(Duration.ZERO);
      if (opened != null) {
        opened.close(CloseOptions.timeout(Duration.ZERO));
      }
      throw e;
    }
  }

  private static Map<String, Object> consumerSettings(Cluster cluster) {
    Map<String, Object> settings = cluster.consumer();
    settings.keySet().removeAll(List.of("group.id", "group.instance.id", "fetch.min.bytes"));
    return settings;
  }

  /** A record must be on all replicas, once and in order, whatever the user's settings say. */
  private static Map<String, Object> producerSettings(FleetTopic topic) {
    Map<String, Object> settings = topic.cluster().producer(topic.name());
    settings
        .keySet()
        .removeAll(List.of("retries", "max.in.flight.requests.per.connection", "max.request.size"));
    settings.putAll(Map.of("acks", "all", "enable.idempotence", true, "buffer.memory", 32 << 20));
    settings.putIfAbsent("compression.type", "lz4");
    return settings;
  }

  /** Tells this topic from an earlier one of its name, whose offsets meant other records. */
  public String id() {
    return id;
  }

  /**
   * Whether the fleet has used an earlier topic of this name. That looks like no loss to a new
   * member.
   */
  public boolean isReplacement() {
    return replacement;
  }

  /** Starts joining the fleet's group. */
  public FleetGroup join() {
    return new FleetGroup(topic, id, replacement);
  }

  /** As it was within the last seconds. */
  public Extent extent(int partition) {
    return extents.get(partition);
  }

  /** If the partition lacks this offset, reading goes on from its start. */
  public void seek(int partition, long offset) {
    consumer.seek(partitions.get(partition), offset);
  }

  /** The next records, or none after this wait or a {@link #wake}. */
  public List<LoggedRecord> poll(Duration wait) {
    RuntimeException failed = failure;
    if (failed != null) {
      throw failed;
    } else if (nextSurvey.passed() && survey.isDone()) {
      nextSurvey = Deadline.in(SURVEY_INTERVAL);
      survey = CompletableFuture.runAsync(this::survey);
    }
    List<LoggedRecord> records = new ArrayList<>();
    try {
      for (ConsumerRecord<byte[], byte[]> it : consumer.poll(wait)) {
        byte[] value =
            Arrays.equals(it.key(), key) && it.value() != null ? it.value() : new byte[0];
        records.add(
            new LoggedRecord(
                it.partition(), it.offset(), Instant.ofEpochMilli(it.timestamp()), value));
      }
    } catch (WakeupException e) {
      // The caller has something to append.
    }
    return records;
  }

  /** Ends the wait of the present or next poll. Any thread may call it. */
  public void wake() {
    consumer.wakeup();
  }

  /** Sends a record. It is in the topic once a poll has returned it. */
  public void append(int partition, byte[] value) {
    var unused =
        producer.send(
            new ProducerRecord<>(topic.name(), partition, key, value),
            (metadata, cause) -> {
              if (cause != null) {
                failure = new KafkaException(cause);
              }
            });
  }

  /** To a consumer, a topic that was deleted looks like an idle one. */
  private void survey() {
    try {
      if (!topic.describe(admin).topicId().toString().equals(id)) {
        throw new TopicMonitor.TopicRecreated(topic.name());
      }
      extents = askExtents();
    } catch (RetriableException e) {
      // The caller notices an outage by the silence.
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  private List<Extent> askExtents() {
    var starts = offsets(OffsetSpec.earliest());
    var ends = offsets(OffsetSpec.latest());
    return partitions.stream()
        .map(
            it ->
                new Extent(
                    requireNonNull(starts.get(it)).offset(), requireNonNull(ends.get(it)).offset()))
        .toList();
  }

  private Map<TopicPartition, ListOffsetsResult.ListOffsetsResultInfo> offsets(OffsetSpec which) {
    var asked = partitions.stream().collect(Collectors.toMap(it -> it, it -> which));
    var options = new ListOffsetsOptions().timeoutMs(topic.cluster().millis());
    return FleetTopic.await(admin.listOffsets(asked, options).all());
  }

  /** Records that are still unsent are dropped. */
  @Override
  public void close() {
    try {
      producer.close(Duration.ZERO);
    } finally {
      admin.close(Duration.ZERO);
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
