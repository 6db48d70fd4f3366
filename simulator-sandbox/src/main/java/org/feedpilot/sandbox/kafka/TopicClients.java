package org.feedpilot.sandbox.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.kafka.FleetTopic;
import org.feedpilot.connectors.kafka.Topics;

/** Plain Kafka clients of text, for the topics under one prefix on a cluster without login. */
public record TopicClients(String servers, String prefix) {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int PARTITIONS = 2;

  /** Longer than any batch at real speed. */
  private static final Duration FLEET_RETENTION = Duration.ofDays(30);

  public String readings() {
    return Topics.under(prefix).readings().orElseThrow();
  }

  public String commands() {
    return Topics.under(prefix).commands().orElseThrow();
  }

  /** Creates the topics that are missing, a fleet's too. */
  public void createTopics() throws ExecutionException, InterruptedException {
    int millis = Math.toIntExact(TIMEOUT.toMillis());
    try (Admin admin =
        Admin.create(Map.of("bootstrap.servers", servers, "default.api.timeout.ms", millis))) {
      List<NewTopic> wanted = new ArrayList<>();
      Topics.under(prefix)
          .all()
          .forEach(
              name -> wanted.add(new NewTopic(name, Optional.of(PARTITIONS), Optional.empty())));
      wanted.add(
          new NewTopic(
                  FleetTopic.under(prefix), Optional.of(FleetTopic.PARTITIONS), Optional.empty())
              .configs(Map.of("retention.ms", Long.toString(FLEET_RETENTION.toMillis()))));
      for (var created : admin.createTopics(wanted).values().values()) {
        try {
          created.get();
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof TopicExistsException)) {
            throw e;
          }
        }
      }
    }
  }

  public Producer<String, String> producer() {
    var text = new StringSerializer();
    return new KafkaProducer<>(Map.of("bootstrap.servers", servers, "linger.ms", 0), text, text);
  }

  /** A consumer of all of a topic's partitions, from their present ends. */
  public Consumer<String, String> consumer(String topic) throws InterruptedException {
    var text = new StringDeserializer();
    var consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", servers, "allow.auto.create.topics", false), text, text);
    try {
      // Brokers learn of a new topic a moment after its creation.
      Deadline end = Deadline.in(TIMEOUT);
      List<PartitionInfo> found = consumer.partitionsFor(topic, TIMEOUT);
      while (found.isEmpty()) {
        if (end.passed()) {
          throw new KafkaException("The topic " + topic + " does not appear");
        }
        Thread.sleep(100);
        found = consumer.partitionsFor(topic, TIMEOUT);
      }
      var partitions = found.stream().map(it -> new TopicPartition(topic, it.partition())).toList();
      consumer.assign(partitions);
      consumer.endOffsets(partitions, TIMEOUT).forEach(consumer::seek);
      return consumer;
    } catch (KafkaException | InterruptedException e) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      throw e;
    }
  }
}
