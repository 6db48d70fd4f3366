package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.kafka.Cluster;
import org.feedpilot.connectors.kafka.KafkaLink;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.connectors.kafka.format.Route;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class KafkaSecurityTest extends KafkaFixture {
  private Link secure(String password, boolean trusting) throws Exception {
    var client = new HashMap<String, String>();
    client.put("security.protocol", "SASL_SSL");
    client.put("sasl.mechanism", "PLAIN");
    client.put(
        "sasl.jaas.config",
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\";"
            .formatted(SharedBroker.USER, password));
    if (trusting) {
      var trusted = Files.writeString(folder.resolve("ca.pem"), SharedBroker.get().certificate);
      client.put("ssl.truststore.type", "PEM");
      client.put("ssl.truststore.location", trusted.toString());
    }
    Duration minute = Duration.ofMinutes(1);
    String secureServers = SharedBroker.get().secureServers;
    var cluster =
        new Cluster(
            secureServers,
            client,
            Set.of(password),
            Topics.under(prefix),
            prefix,
            false,
            minute,
            minute);
    var route = new Route("BR1", "BR1", Set.of("oil"), Set.of("feed"), true, List.of());
    return closeAfter(new KafkaLink("bus", cluster, List.of(route)));
  }

  @Test
  void readingsAndSetpointsPassWithSaslOverTls() throws Exception {
    Link link = secure(SharedBroker.PASSWORD, true);
    List<Signal> received = listen(link);

    publish("readings", readings(Instant.now(), 4, 21.5));
    link.send(
        "BR1", new Command.Setpoint("b1", 4, Map.of("feed", 0.002), 1, 1, Duration.ofMinutes(1)));

    await().until(() -> received.contains(Signal.Reading.of("oil", 21.5)));
    await().until(() -> received.contains(new Signal.Written(1, Signal.Outcome.ACCEPTED, "")));
    assertThat(log("commands", "setpoint")).hasSize(1);
  }

  @Test
  void aWrongPasswordIsReportedAndNotShown() throws Exception {
    var received = new CopyOnWriteArrayList<Signal>();
    secure("hunter2", true).start((reactor, frame) -> received.addAll(frame));

    await().until(() -> !received.isEmpty());
    assertThat(received.get(0)).isInstanceOf(Signal.LinkDown.class);
    assertThat(received.get(0).toString()).contains("refused the login").doesNotContain("hunter2");
  }

  @Test
  void anUntrustedBrokerIsRefused() throws Exception {
    assertThat(secure(SharedBroker.PASSWORD, false).check())
        .singleElement()
        .matches(result -> result.level() == CheckResult.Level.FAULT)
        .matches(result -> result.text().contains("TLS handshake failed"));
  }
}
