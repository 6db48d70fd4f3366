package org.feedpilot.sandbox.kafka;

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
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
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
  /**
   * Not the agent's default topics, so that a simulation on a site's cluster moves no real pump.
   */
  public static final String TOPICS = "feedpilot-sandbox";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaPlantServer.class);

  private static final Duration GRACE = Duration.ofSeconds(1);
  private static final int POLL_MILLIS = 100;
  private static final int MAX_BYTES = 256 * 1024;

  private record QueuedMessage(String reactor, Map<String, Object> fields) {}

  private final TopicClients clients;
  private final Map<String, CommandReceiver> receivers = new HashMap<>();
  private final BlockingQueue<QueuedMessage> unsent = new ArrayBlockingQueue<>(20_000);

  private final List<Thread> threads;
  private volatile boolean closed;

  /** Creates the prefix's topics if they are missing, and returns once it receives commands. */
  public KafkaPlantServer(Plant plant, String servers, String prefix) {
    clients = new TopicClients(servers, prefix);
    Consumer<String, String> consumer;
    try {
      clients.createTopics();
      // It starts at the end: no command from before the plant's start may move a pump.
      consumer = clients.consumer(clients.commands());
    } catch (KafkaException | ExecutionException e) {
      Throwable cause = Optional.ofNullable(e.getCause()).orElse(e);
      throw new InputException(
          ("Cannot use the Kafka cluster at %s: %s. Name one as HOST:PORT that needs no login and"
                  + " lets topics be created.")
              .formatted(Documents.quote(servers), cause.getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while creating topics", e);
    }
    for (SimulatedReactor reactor : plant.reactors()) {
      var publisher =
          new ReadingPublisher(reactor, fields -> queue(new QueuedMessage(reactor.name(), fields)));
      receivers.put(reactor.name(), new CommandReceiver(reactor, publisher));
      reactor.watch(publisher);
    }
    var sender = new Thread(this::send, "sandbox-kafka-send");
    threads = List.of(sender, new Thread(() -> receive(consumer), "sandbox-kafka-read"));
    threads.forEach(thread -> thread.setDaemon(true));
    threads.forEach(Thread::start);
  }

  /**
   * The plant never waits for the cluster. When the queue is full, its oldest message is dropped.
   */
  private void queue(QueuedMessage message) {
    while (!closed && !unsent.offer(message)) {
      unsent.poll();
    }
  }

  private void send() {
    Producer<String, String> producer = clients.producer();
    try {
      while (!closed || !unsent.isEmpty()) {
        QueuedMessage message = unsent.poll(POLL_MILLIS, MILLISECONDS);
        if (message != null) {
          String value = Json.line(message.fields());
          var unused =
              producer.send(new ProducerRecord<>(clients.readings(), message.reactor(), value));
        }
      }
    } catch (InterruptedException | KafkaException e) {
      stopped(e);
    } finally {
      producer.close(GRACE);
    }
  }

  private void receive(Consumer<String, String> consumer) {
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

  private void take(ConsumerRecord<String, String> record) {
    CommandReceiver receiver = receivers.get(record.key());
    if (receiver == null || record.value() == null || record.serializedValueSize() > MAX_BYTES) {
      return;
    }
    try {
      receiver.take(Node.parseJson(record.value(), "command"), Instant.now());
    } catch (InputException | DateTimeException | NumberFormatException e) {
      // A malformed command is ignored, and gets no receipt.
    }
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
