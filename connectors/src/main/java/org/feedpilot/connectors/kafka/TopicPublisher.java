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
import org.jspecify.annotations.Nullable;

/**
 * Carries parcels to one topic. A producer's {@code send} may block, so only the courier's own
 * thread calls it. Between sessions parcels wait in a bounded queue, and the oldest go first.
 */
final class TopicPublisher {
  /** Something to send. It is opened at the last moment, so that it is as new as can be. */
  @FunctionalInterface
  interface Parcel {
    List<Letter> open();
  }

  /** A record, and who wants to know whether the broker took it. */
  record Letter(String key, byte[] value, Consumer<Boolean> delivered) {}

  private final String topic;
  private final int capacity;
  private final Cluster cluster;
  private final DropCounter losses;
  private final Deque<Parcel> parcels = new ArrayDeque<>();
  private @Nullable Producer<byte[], byte[]> producer;
  private boolean busy;

  TopicPublisher(String topic, int capacity, Cluster cluster, DropCounter losses) {
    this.topic = topic;
    this.capacity = capacity;
    this.cluster = cluster;
    this.losses = losses;
  }

  synchronized void offer(Parcel parcel) {
    if (parcels.size() == capacity) {
      parcels.remove();
      losses.count("a record for " + topic, "too many are waiting for the cluster");
    }
    parcels.add(parcel);
    notifyAll();
  }

  /** A new producer that has found its topic. */
  static Producer<byte[], byte[]> producer(Cluster cluster, String topic) {
    var fresh = new KafkaProducer<byte[], byte[]>(cluster.producer());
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
      long end = System.nanoTime() + grace.toNanos();
      while (producer != null && (busy || !parcels.isEmpty()) && end - System.nanoTime() > 0) {
        if (!pause(10)) {
          break;
        }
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
      // The producer has closed all the same, and the link's other courier must get its turn.
      Thread.currentThread().interrupt();
    }
  }

  private void run(Producer<byte[], byte[]> mine) {
    for (Parcel parcel = next(mine); parcel != null; parcel = next(mine)) {
      try {
        parcel.open().forEach(letter -> post(mine, letter));
      } catch (RuntimeException e) {
        losses.count("a record for " + topic, KafkaErrors.of(e, cluster));
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized @Nullable Parcel next(Producer<byte[], byte[]> mine) {
    busy = false;
    while (producer == mine && parcels.isEmpty()) {
      if (!pause(0)) {
        return null;
      }
    }
    busy = producer == mine;
    return busy ? parcels.remove() : null;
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

  private void post(Producer<byte[], byte[]> mine, Letter letter) {
    var record = new ProducerRecord<>(topic, letter.key().getBytes(UTF_8), letter.value());
    var unused =
        mine.send(
            record,
            (metadata, failure) -> {
              if (failure != null) {
                losses.count("a record for " + topic, KafkaErrors.of(failure, cluster));
              }
              letter.delivered().accept(failure == null);
            });
  }
}
