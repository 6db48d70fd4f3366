package org.feedpilot.benchmarks.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.feedpilot.sandbox.kafka.TopicClients;

/** The least that any agent must do: take every reading, and answer those that decide. */
final class BareLoop {
  /** A deciding record carries a ready-made setpoint under this header, so nothing is parsed. */
  static final String ANSWER = "answer";

  private BareLoop() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    var clients = new TopicClients(arguments[0], arguments[1]);
    Consumer<String, String> consumer = clients.consumer(clients.readings());
    Producer<String, String> producer = clients.producer();
    var loop = new Thread(() -> answer(consumer, producer, clients.commands()));
    loop.setDaemon(true);
    loop.start();
    while (!MeasuredProcess.nextCommand().isEmpty()) {
      // It has nothing of its own to measure.
    }
  }

  private static void answer(
      Consumer<String, String> in, Producer<String, String> out, String topic) {
    while (true) {
      for (ConsumerRecord<String, String> record : in.poll(Duration.ofMillis(50))) {
        Header answer = record.headers().lastHeader(ANSWER);
        if (answer != null) {
          String setpoint = new String(answer.value(), UTF_8);
          var unused = out.send(new ProducerRecord<>(topic, record.key(), setpoint));
        }
      }
    }
  }
}
