package org.feedpilot.connectors.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.InterruptException;
import org.feedpilot.connectors.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Publishes records to one topic. A producer's {@code send} may block, so only the publisher's own
 * thread calls it. Between sessions, sources wait in a bounded queue that drops its oldest.
 */
final class TopicPublisher {
  /** Supplies records. It is drained just before sending, so that they are up to date. */
  @FunctionalInterface
  interface RecordSource {
    List<OutgoingRecord> drain();
  }

  /** A record, and a callback that learns whether the broker acknowledged it. */
  record OutgoingRecord(String key, byte[] value, Consumer<Boolean> delivered) {}

  private final String topic;
  private final int capacity;
  private final Cluster cluster;
  private final DropCounter drops;
  private final Deque<RecordSource> sources = new ArrayDeque<>();
  private @Nullable Producer<byte[], byte[]> producer;
  private boolean busy;

  TopicPublisher(String topic, int capacity, Cluster cluster, DropCounter drops) {
    this.topic = topic;
    this.capacity = capacity;
    this.cluster = cluster;
    this.drops = drops;
  }

  synchronized void offer(RecordSource source) {
    if (sources.size() == capacity) {
      sources.remove();
      drops.count("a record for " + topic, "too many are waiting for the cluster");
    }
    sources.add(source);
    notifyAll();
  }

  /** A new producer that has found its topic. */
  static Producer<byte[], byte[]> producer(Cluster cluster, String topic) {
    var fresh = new KafkaProducer<byte[], byte[]>(cluster.producer(topic));
    try {
      var unused = fresh.partitionsFor(topic);
    } catch (RuntimeException e) {
      fresh.close(Duration.ZERO);
      throw e;
    }
    return fresh;
  }

  /** Starts sending through a new producer. */
  void connect() {
    Producer<byte[], byte[]> fresh = producer(cluster, topic);
    synchronized (this) {
      producer = fresh;
    }
    var thread = new Thread(() -> run(fresh), "kafka-send");
    thread.setDaemon(true);
    thread.start();
  }

  /** Stops sending, once all is delivered or twice the grace has passed. */
  void disconnect(Duration grace) {
    Producer<byte[], byte[]> old;
    synchronized (this) {
      Deadline end = Deadline.in(grace);
      boolean waiting = true;
      while (waiting && producer != null && (busy || !sources.isEmpty()) && !end.passed()) {
        waiting = pause(10);
      }
      old = producer;
      producer = null;
      notifyAll();
    }
    try {
      if (old != null) {
        old.close(grace);
      }
    } catch (InterruptException e) {
      // The producer has closed all the same, and the link's other publisher must close too.
      Thread.currentThread().interrupt();
    }
  }

  private void run(Producer<byte[], byte[]> current) {
    for (RecordSource source = next(current); source != null; source = next(current)) {
      try {
        source.drain().forEach(outgoing -> send(current, outgoing));
      } catch (RuntimeException e) {
        drops.count("a record for " + topic, KafkaErrors.of(e, cluster));
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized @Nullable RecordSource next(Producer<byte[], byte[]> current) {
    busy = false;
    while (producer == current && sources.isEmpty()) {
      if (!pause(0)) {
        return null;
      }
    }
    busy = producer == current;
    return busy ? sources.remove() : null;
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop.
  private synchronized boolean pause(long millis) {
    try {
      wait(millis);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void send(Producer<byte[], byte[]> current, OutgoingRecord outgoing) {
    var record = new ProducerRecord<>(topic, outgoing.key().getBytes(UTF_8), outgoing.value());
    var unused =
        current.send(
            record,
            (metadata, failure) -> {
              if (failure != null) {
                drops.count("a record for " + topic, KafkaErrors.of(failure, cluster));
              }
              outgoing.delivered().accept(failure == null);
            });
  }
}
