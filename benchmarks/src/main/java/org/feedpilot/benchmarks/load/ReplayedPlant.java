package org.feedpilot.benchmarks.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.kafka.TopicClients;

/**
 * Many reactors on Kafka, cheaply: each replays one simulated batch with fresh noise, whatever it
 * is fed. It keeps its schedule however slow the answers are, and times each from when its deciding
 * reading was due, so a stall anywhere is counted in full.
 */
final class ReplayedPlant implements AutoCloseable {
  private static final long TICK = MILLISECONDS.toNanos(5);
  private static final double NOISE = 0.02;

  /** A record holds one scan of one reactor. Reactors are {@code staggered} or all in step. */
  record LoadSchedule(int reactors, double recordsPerSecond, int scansPerStep, boolean staggered) {}

  private final Bioprocess process;
  private final SimulatedBatch batch;
  private final LoadSchedule schedule;
  private final TopicClients clients;
  private final Producer<String, String> producer;
  private final Thread sender = new Thread(this::send, "plant-send");
  private final Thread receiver;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<String, Long> unanswered = new ConcurrentHashMap<>();
  private final Latencies roundTrips = new Latencies();
  private volatile boolean measuring;
  private volatile boolean closed;

  ReplayedPlant(
      Bioprocess process, SimulatedBatch batch, LoadSchedule schedule, TopicClients clients)
      throws InterruptedException {
    this.process = process;
    this.batch = batch;
    this.schedule = schedule;
    this.clients = clients;
    producer = clients.producer();
    Consumer<String, String> consumer = clients.consumer(clients.commands());
    receiver = new Thread(() -> receive(consumer), "plant-read");
    receiver.start();
    sender.start();
  }

  void measure(boolean on) {
    measuring = on;
  }

  Latencies roundTrips() {
    return roundTrips;
  }

  /** Deciding readings, sent while measuring, whose setpoint has not come. */
  int unanswered() {
    return unanswered.size();
  }

  private void send() {
    long start = System.nanoTime();
    for (long tick = start, next = 0; !closed; tick += TICK) {
      LockSupport.parkNanos(tick - System.nanoTime());
      while (next < (tick - start) / 1e9 * schedule.recordsPerSecond()) {
        scan((int) (next % schedule.reactors()), next / schedule.reactors(), tick);
        next++;
      }
    }
  }

  private void scan(int index, long round, long due) {
    int perStep = schedule.scansPerStep();
    int perBatch = process.grid().steps() * perStep + 1;
    // A prime stride spreads reactors over the scans of a step and over the steps of a batch.
    long scans = round + (schedule.staggered() ? index * 7919L % perBatch : 0);
    int scan = (int) (scans % perBatch);
    int step = Math.min(scan / perStep, process.grid().steps() - 1);
    double fraction = (scan - step * perStep) / (double) perStep;
    double hours = process.grid().time(step) + fraction * process.grid().duration(step);
    String reactor = "BR" + (index + 1);
    String id = reactor + "-" + scans / perBatch;

    var values = new StringJoiner(",");
    for (int s = 0; s < process.states().size(); s++) {
      if (process.states().get(s).measured()) {
        double truth =
            (1 - fraction) * batch.states()[step][s] + fraction * batch.states()[step + 1][s];
        float reading = (float) (truth * (1 + NOISE * random.nextGaussian()));
        values.add("\"" + process.states().get(s).name() + "\":" + reading);
      }
    }
    String state = fraction < 1 ? "running" : "complete";
    String json =
        envelope("readings", reactor)
            + (",\"batch\":{\"id\":\""
                + id
                + "\",\"hours\":"
                + hours
                + ",\"state\":\""
                + state
                + "\"}")
            + (",\"values\":{" + values + "},\"heartbeat\":" + round + "}");
    var record = new ProducerRecord<>(clients.readings(), reactor, json);
    if (fraction == 0) {
      String answer =
          envelope("setpoint", reactor)
              + (",\"epoch\":1,\"sequence\":1,\"batch\":\"" + id + "\",\"hours\":" + hours + "}");
      record.headers().add(BareLoop.ANSWER, answer.getBytes(UTF_8));
      if (measuring) {
        unanswered.put(id + "@" + hours, due);
      }
    }
    var unused = producer.send(record);
  }

  private static String envelope(String type, String reactor) {
    return ("{\"format\":1,\"type\":\"" + type + "\",\"reactor\":\"" + reactor + "\"")
        + (",\"time\":\"" + Instant.now() + "\"");
  }

  private void receive(Consumer<String, String> consumer) {
    try (consumer) {
      while (!closed) {
        for (var record : consumer.poll(Duration.ofMillis(50))) {
          if (record.value().contains("\"setpoint\"")) {
            answered(record.key(), Node.parseJson(record.value(), "setpoint"));
          }
        }
      }
    }
  }

  private void answered(String reactor, Node setpoint) {
    Long due =
        unanswered.remove(setpoint.get("batch").text() + "@" + setpoint.get("hours").number());
    if (due != null) {
      roundTrips.add(System.nanoTime() - due);
    }
    String receipt =
        envelope("receipt", reactor)
            + (",\"epoch\":" + setpoint.get("epoch").text())
            + (",\"sequence\":" + setpoint.get("sequence").text() + ",\"accepted\":true}");
    var unused = producer.send(new ProducerRecord<>(clients.readings(), reactor, receipt));
  }

  @Override
  public void close() {
    closed = true;
    try {
      sender.join();
      receiver.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    producer.close();
  }
}
