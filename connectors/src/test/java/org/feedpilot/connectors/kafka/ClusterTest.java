package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Test;

class ClusterTest {
  private static long linger(String topic, Map<String, String> client) {
    Duration time = Duration.ofSeconds(5);
    var cluster =
        new Cluster("127.0.0.1:1", client, Set.of(), Topics.under("p"), "g", true, time, time);
    return new ProducerConfig(cluster.producer(topic)).getLong("linger.ms");
  }

  @Test
  void onlyEventsWaitToShareARequest() {
    assertThat(linger("p.commands", Map.of())).isZero();
    assertThat(linger("p.events", Map.of())).isEqualTo(100);
  }

  @Test
  void theUsersSettingsOutrankThatWait() {
    assertThat(linger("p.events", Map.of("linger.ms", "7"))).isEqualTo(7);
    assertThat(linger("p.events", Map.of("delivery.timeout.ms", "5000"))).isZero();
  }
}
