package org.feedpilot.sandbox.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves a plant on a Kafka cluster: readings and receipts out, setpoints and heartbeats in. */
public final class KafkaPlantServer implements AutoCloseable {
  /** Not the agent's usual topics, so that on a site's cluster a rehearsal moves no real pump. */
  public static final String TOPICS = "feedpilot-sandbox";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaPlantServer.class);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration GRACE = Duration.ofSeconds(1);
  private static final int POLL_MILLIS = 100;
  private static final int MOST_BYTES = 256 * 1024;

  private record Message(String reactor, Map<String, Object> fields) {}

  private final String readings;
  private final Map<String, CommandReceiver> receivers = new HashMap<>();
  private final BlockingQueue<Message> unsent = new ArrayBlockingQueue<>(20_000);
  private final LongAdder dropped = new LongAdder();
  private final List<Thread> threads;
  private volatile boolean closed;

  /** Creates the sandbox's topics if they are missing, and returns once it hears commands. */
  public KafkaPlantServer(Plant plant, String servers) {
    this(plant, servers, TOPICS);
  }

  /** The same, with topics under another prefix. */
  public KafkaPlantServer(Plant plant, String servers, String prefix) {
    Topics topics = Topics.under(prefix);
    readings = topics.readings().orElseThrow();
    Consumer<byte[], byte[]> consumer;
    try {
      create(topics, servers);
      consumer = listen(topics.commands().orElseThrow(), servers);
    } catch (KafkaException | ExecutionException e) {
      Throwable cause = Optional.ofNullable(e.getCause()).orElse(e);
      throw new InputException(
          "Cannot use the Kafka cluster at "
              + Documents.quote(servers)
              + ": "
              + cause.getMessage()
              + ". Name one as HOST:PORT that needs no login and lets topics be created.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while creating topics", e);
    }
    for (SimulatedReactor reactor : plant.reactors()) {
      var sender =
          new ReadingPublisher(reactor, fields -> queue(new Message(reactor.name(), fields)));
      receivers.put(reactor.name(), new CommandReceiver(reactor, sender));
      reactor.watch(sender);
    }
    threads =
        List.of(
            new Thread(() -> send(servers), "sandbox-kafka-send"),
            new Thread(() -> receive(consumer), "sandbox-kafka-read"));
    threads.forEach(thread -> thread.setDaemon(true));
    threads.forEach(Thread::start);
  }

  private static void create(Topics topics, String servers)
      throws ExecutionException, InterruptedException {
    int millis = Math.toIntExact(PATIENCE.toMillis());
    try (Admin admin =
        Admin.create(Map.of("bootstrap.servers", servers, "default.api.timeout.ms", millis))) {
      List<NewTopic> wanted =
          topics.all().stream()
              .map(name -> new NewTopic(name, Optional.of(2), Optional.empty()))
              .toList();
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

  /** Starts at the end: no command from before the plant's start may move a pump. */
  private static Consumer<byte[], byte[]> listen(String topic, String servers)
      throws InterruptedException {
    var bytes = new ByteArrayDeserializer();
    var consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", servers, "allow.auto.create.topics", false), bytes, bytes);
    try {
      int count = consumer.partitionsFor(topic, PATIENCE).size();
      // Brokers learn of a new topic a moment after its creation.
      for (long end = System.nanoTime() + PATIENCE.toNanos(); count == 0; ) {
        if (System.nanoTime() - end > 0) {
          throw new KafkaException("The topic " + topic + " does not appear");
        }
        Thread.sleep(POLL_MILLIS);
        count = consumer.partitionsFor(topic, PATIENCE).size();
      }
      List<TopicPartition> partitions =
          IntStream.range(0, count).mapToObj(p -> new TopicPartition(topic, p)).toList();
      consumer.assign(partitions);
      consumer.endOffsets(partitions, PATIENCE).forEach(consumer::seek);
      return consumer;
    } catch (KafkaException | InterruptedException e) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
      throw e;
    }
  }

  /** The plant never waits for the cluster. When too much has piled up, the oldest goes. */
  private void queue(Message message) {
    while (!closed && !unsent.offer(message)) {
      if (unsent.poll() != null) {
        dropped.increment();
      }
    }
  }

  private void send(String servers) {
    var bytes = new ByteArraySerializer();
    Producer<byte[], byte[]> producer =
        new KafkaProducer<>(Map.of("bootstrap.servers", servers, "linger.ms", 0), bytes, bytes);
    try {
      while (!closed || !unsent.isEmpty()) {
        Message message = unsent.poll(POLL_MILLIS, MILLISECONDS);
        if (message != null) {
          byte[] value = Json.line(message.fields()).getBytes(UTF_8);
          var unused =
              producer.send(
                  new ProducerRecord<>(readings, message.reactor().getBytes(UTF_8), value),
                  (metadata, failure) -> dropped.add(failure == null ? 0 : 1));
        }
      }
    } catch (InterruptedException | KafkaException e) {
      stopped(e);
    } finally {
      producer.close(GRACE);
    }
  }

  private void receive(Consumer<byte[], byte[]> consumer) {
    try {
      while (!closed) {
        consumer.poll(Duration.ofMillis(POLL_MILLIS)).forEach(this::take);
      }
    } catch (KafkaException e) {
      stopped(e);
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private void stopped(Exception cause) {
    if (!closed) {
      LOG.error("The sandbox has lost its Kafka cluster for good: {}", cause.getMessage());
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    CommandReceiver receiver =
        record.key() == null ? null : receivers.get(new String(record.key(), UTF_8));
    if (receiver == null) {
      return;
    } else if (record.value() == null || record.value().length > MOST_BYTES) {
      dropped.increment();
      return;
    }
    try {
      receiver.take(Node.parseJson(new String(record.value(), UTF_8), "command"), Instant.now());
    } catch (InputException | DateTimeException | NumberFormatException e) {
      dropped.increment();
    }
  }

  /** Counts the commands that could not be read, and the messages that could not be sent. */
  public long dropped() {
    return dropped.sum();
  }

  @Override
  public void close() {
    closed = true;
    try {
      for (Thread thread : threads) {
        thread.join(GRACE.multipliedBy(2).toMillis());
        thread.interrupt();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
