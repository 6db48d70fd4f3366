package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * How to reach a cluster, and how to treat what it delivers.
 *
 * @param client settings of Kafka's own clients, such as TLS and SASL, passed on as they are
 * @param secrets parts of those settings that no message may show
 * @param group under which the link commits its offsets. It joins no group: each agent reads every
 *     partition.
 * @param receipts whether the plant answers each setpoint; if not, the broker's acknowledgement
 *     counts
 * @param maxAge how far a record's time may be from ours and still count as current
 * @param timeout for each answer of the cluster, and for the plant's receipt
 */
public record Cluster(
    String servers,
    Map<String, String> client,
    Set<String> secrets,
    Topics topics,
    String group,
    boolean receipts,
    Duration maxAge,
    Duration timeout) {

  private static final Duration EVENT_LINGER = Duration.ofMillis(100);

  /** What the link depends on, and so sets itself. */
  private static final Set<String> RESERVED =
      Set.of(
          "bootstrap.servers",
          "group.id",
          "key.deserializer",
          "value.deserializer",
          "key.serializer",
          "value.serializer",
          "enable.auto.commit",
          "auto.offset.reset",
          "transactional.id",
          "partitioner.ignore.keys");

  public Cluster {
    client = Map.copyOf(client);
    secrets = Set.copyOf(secrets);
  }

  /** The names that {@link #client} may hold. */
  public static Set<String> clientSettings() {
    var names = new TreeSet<>(ConsumerConfig.configNames());
    names.addAll(ProducerConfig.configNames());
    names.removeAll(RESERVED);
    return names;
  }

  /**
   * Has Kafka's clients validate the settings, without connecting.
   *
   * @throws IllegalArgumentException with their error message
   */
  public void validate() {
    try {
      var unusedConsumer = new ConsumerConfig(consumer());
      var producer = new ProducerConfig(producer(""));
      long minimum = producer.getLong("linger.ms") + producer.getInt("request.timeout.ms");
      if (producer.getInt("delivery.timeout.ms") < minimum) {
        throw new ConfigException(
            "delivery.timeout.ms must be at least linger.ms + request.timeout.ms, which is "
                + minimum);
      }
    } catch (ConfigException e) {
      throw new IllegalArgumentException(withoutSecrets(String.valueOf(e.getMessage())));
    }
  }

  Map<String, Object> consumer() {
    var defaults = new HashMap<String, Object>();
    defaults.put("group.id", group);
    defaults.put("key.deserializer", ByteArrayDeserializer.class);
    defaults.put("value.deserializer", ByteArrayDeserializer.class);
    defaults.put("enable.auto.commit", false);
    defaults.put("auto.offset.reset", "earliest");
    defaults.put("allow.auto.create.topics", false);
    defaults.put("isolation.level", "read_committed");
    defaults.put("fetch.max.bytes", 8 << 20);
    defaults.put("metadata.max.age.ms", 10_000);
    return settings(defaults);
  }

  /**
   * Nothing waits for events, so they share requests, unless the user's timeout may not allow it.
   */
  Map<String, Object> producer(String topic) {
    boolean lingers =
        topics.events().equals(Optional.of(topic)) && !client.containsKey("delivery.timeout.ms");
    long linger = lingers ? EVENT_LINGER.toMillis() : 0;
    long attempt = given("linger.ms", linger) + given("request.timeout.ms", millis());
    long delivery = Math.min(Integer.MAX_VALUE, Math.max(2L * millis(), attempt));
    var defaults = new HashMap<String, Object>();
    defaults.put("key.serializer", ByteArraySerializer.class);
    defaults.put("value.serializer", ByteArraySerializer.class);
    defaults.put("linger.ms", linger);
    defaults.put("buffer.memory", 8 << 20);
    defaults.put("max.block.ms", millis());
    defaults.put("request.timeout.ms", millis());
    defaults.put("delivery.timeout.ms", (int) delivery);
    return settings(defaults);
  }

  /** A setting that is no number is left for Kafka to refuse. */
  private long given(String setting, long otherwise) {
    String text = client.getOrDefault(setting, "").strip();
    return text.matches("\\d{1,10}") ? Long.parseLong(text) : otherwise;
  }

  int millis() {
    return Math.toIntExact(timeout.toMillis());
  }

  IsolationLevel isolation() {
    return client.getOrDefault("isolation.level", "").strip().equals("read_uncommitted")
        ? IsolationLevel.READ_UNCOMMITTED
        : IsolationLevel.READ_COMMITTED;
  }

  Map<String, Object> settings(Map<String, ?> defaults) {
    var all = new HashMap<String, Object>(defaults);
    all.put("enable.metrics.push", false);
    all.put("metric.reporters", "");
    all.putAll(client);
    all.put("bootstrap.servers", servers);
    return all;
  }

  String withoutSecrets(String text) {
    String safe = text;
    for (String secret : secrets) {
      safe = safe.replace(secret, "***");
    }
    return safe;
  }

  @Override
  public String toString() {
    return servers;
  }
}
