package org.feedpilot.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.kafka.Cluster;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KafkaSectionTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/yarrowia.yaml"));
  private static final Map<String, String> ENVIRONMENT =
      Map.of("SERVERS", "a:1, b:2", "WORD", "p\"$1\\w");

  private final KafkaRoutes routes = new KafkaRoutes(Topics.under("site"));

  private static Cluster cluster(String yaml) {
    Path folder = Path.of("config");
    var config = new ConnectionConfig("bus", Node.parse(yaml, "a.yaml"), List.of(), folder, folder);
    return new KafkaSection(config, ENVIRONMENT::get).cluster();
  }

  private Route route(String reactor, String yaml) {
    return routes.read(new ReactorConnection(reactor, PROCESS, Node.parse(yaml, "a.yaml")));
  }

  @Test
  void theShippedFileReads() {
    assertThat(AgentFile.read(Path.of("config/agent-kafka.yaml")).links()).containsKey("plant");
  }

  @Test
  void secretsComeFromTheEnvironmentAndFilesFromTheFolder() {
    Cluster cluster =
        cluster(
            """
            servers: ${SERVERS}
            client:
              sasl.jaas.config: 'M required username="u" password="${WORD}";'
              ssl.key.password: ${WORD}
              ssl.truststore.location: agent.yaml
            """);

    assertThat(cluster).hasToString("a:1,b:2");
    assertThat(cluster.client())
        .containsEntry("sasl.jaas.config", "M required username=\"u\" password=\"p\\\"$1\\\\w\";")
        .containsEntry("ssl.key.password", "p\"$1\\w")
        .containsEntry(
            "ssl.truststore.location", Path.of("config/agent.yaml").toAbsolutePath().toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {servers: kafka1}                                                | hosts with ports
          {servers: 'a:99999'}                                             | hosts with ports
          {servers: '${NONE}'}                                             | NONE is not set
          {servers: 'a:1', topics: a/b}                                    | only ASCII letters
          {servers: 'a:1', topics: {readings: t, events: t}}               | named twice
          {servers: 'a:1', member: one}                                    | Add "fleet: NAME"
          {servers: 'a:1', client: {security.protocl: SSL}}                | security.protocol
          {servers: 'a:1', client: {security.protocol: TLS}}               | SASL_SSL
          {servers: 'a:1', client: {enable.auto.commit: true}}             | enable.auto.commit
          {servers: 'a:1', client: {delivery.timeout.ms: 100}}             | at least linger.ms
          {servers: 'a:1', client: {ssl.key.password: hunter2}}            | does not belong
          {servers: 'a:1', client: {sasl.jaas.config: 'password="hunter2"'}} | does not belong
          {servers: 'a:1', client: {ssl.keystore.location: none.p12}}      | there is no file
          """)
  void aWrongSettingIsRefusedWithoutShowingASecret(String yaml, String words) {
    assertThatThrownBy(() -> cluster(yaml))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("a.yaml", words)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aGatewaysFieldIsConvertedToTheProcessUnit() {
    Route route =
        route(
            "BR1",
            "gateways: [{shape: kepware, topic: k, read_backs: {feed: {field: F, unit: mL/min}}}]");
    assertThat(route.gateways().get(0).fields().get(0).scale()).isCloseTo(0.06, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {key: BR1}                                                           | has the key
          gateways: [{shape: kepware, topic: k, readings: {oil: Oil}}]         | reads the same
          gateways: [{shape: pubsub, topic: k, readings: {oil: B}}]            | another shape
          gateways: [{shape: pubsub, topic: site.readings, readings: {oil: B}}] | another shape
          gateways: [{shape: kepware, topic: k, readings: {oli: B}}]           | oil
          gateways: [{shape: kepware, topic: k}]                               | no fields
          """)
  void aSecondReactorMayNotBeConfusedWithTheFirst(String yaml, String words) {
    route("BR1", "gateways: [{shape: kepware, topic: k, readings: {oil: Oil}}]");
    assertThatThrownBy(() -> route("BR2", yaml))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(words);
  }

  private static FleetConfig fleet(String keys) {
    Path folder = Path.of("config");
    Node section = Node.parse("{servers: 'a:1', " + keys + "}", "a.yaml");
    return new KafkaSection(
            new ConnectionConfig("bus", section, List.of(), folder, folder), ENVIRONMENT::get)
        .fleet();
  }

  @Test
  void aFleetsTopicFollowsThePrefixOrIsNamed() {
    assertThat(fleet("fleet: site").topic().name()).isEqualTo("feedpilot.fleet");
    assertThat(fleet("fleet: site, topics: lab").topic().name()).isEqualTo("lab.fleet");
    assertThat(fleet("fleet: site, topics: {readings: in, fleet: all}").topic().name())
        .isEqualTo("all");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          fleet: a b                                      | only ASCII letters
          fleet: site, topics: {readings: in}             | a fleet needs a topic
          fleet: site, topics: {readings: in, fleet: in}  | named twice
          fleet: site, member: a/b                        | up to 64 letters
          fleet: site, console_url: 'javascript:alert(1)' | expected an address
          """)
  void aWrongFleetIsRefused(String keys, String message) {
    assertThatThrownBy(() -> fleet(keys))
        .hasMessageContaining("a.yaml line 1")
        .hasMessageContaining(message);
  }
}
