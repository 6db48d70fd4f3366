package org.feedpilot.benchmarks.load;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedpilot.connectors.kafka.Topics;

/** Plain Kafka clients for the topics under one prefix, set up as the agent's are. */
record Clients(String servers, String prefix) {
  private static final int PARTITIONS = 2;

  String readings() {
    return Topics.under(prefix).readings().orElseThrow();
  }

  String commands() {
    return Topics.under(prefix).commands().orElseThrow();
  }

  void createTopics() throws ExecutionException, InterruptedException {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      List<String> names = Topics.under(prefix).all();
      var topics = names.stream().map(name -> new NewTopic(name, PARTITIONS, (short) 1)).toList();
      admin.createTopics(topics).all().get();
    }
  }

  Producer<String, String> producer() {
    var text = new StringSerializer();
    return new KafkaProducer<>(Map.of("bootstrap.servers", servers, "linger.ms", 0), text, text);
  }

  Consumer<String, String> consumer(String topic) {
    var text = new StringDeserializer();
    var consumer = new KafkaConsumer<>(Map.of("bootstrap.servers", servers), text, text);
    var partitions =
        IntStream.range(0, PARTITIONS).mapToObj(p -> new TopicPartition(topic, p)).toList();
    consumer.assign(partitions);
    consumer.endOffsets(partitions).forEach(consumer::seek);
    return consumer;
  }
}
