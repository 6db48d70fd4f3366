package org.feedpilot.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.opcua.ReactorTags;
import org.feedpilot.connectors.opcua.ServerSettings;
import org.feedpilot.connectors.opcua.ServerSettings.SecurityMode;
import org.feedpilot.connectors.opcua.Tag;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpcUaSectionTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/yarrowia.yaml"));

  @ParameterizedTest
  @CsvSource({
    "opc.tcp://127.0.0.1:4840, NONE",
    "opc.tcp://LOCALHOST/plant, NONE",
    "opc.tcp://[::1]:4840, NONE",
    "opc.tcp://127.0.0.1.example:4840, ENCRYPT",
    "opc.tcp://127.0.0.999:4840, ENCRYPT",
    "opc.tcp://plc_1:4840, ENCRYPT"
  })
  void onlyLoopbackGoesWithoutSecurityUnasked(String endpoint, SecurityMode expected) {
    assertThat(server("endpoint: \"" + endpoint + "\"").security()).isEqualTo(expected);
  }

  @Test
  void settingsAreReadAndTheSecretComesFromTheEnvironment() {
    ServerSettings server =
        server(
            """
            endpoint: opc.tcp://plc:4840
            security: none
            login: {user: ann, password_env: SECRET}
            interval: 20ms
            timeout: 1.5 s
            """);
    assertThat(server.security()).isEqualTo(SecurityMode.NONE);
    assertThat(server.login()).isEqualTo(new ServerSettings.Login.Password("ann", "hunter2"));
    assertThat(server.toString()).doesNotContain("hunter2");
    assertThat(server.pki()).isEqualTo(Path.of("store/pki"));
    assertThat(server.timing().interval()).isEqualTo(Duration.ofMillis(20));
    assertThat(server.timing().timeout()).isEqualTo(Duration.ofMillis(1500));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          securty: none                          | security
          security: yes                          | is not known
          login: {user: ann, password: x}        | password_env
          login: {user: ann, password_env: NONE} | not set
          login: {user: ann, key: k.pem}         | either
          login: {certificate: c.der, key: k}    | no file
          timeout: 5                             | as in 250ms or 5s
          interval: 2s                           | longer than poll
          poll: 8s                               | heartbeat_timeout
          """)
  void aBadSettingIsRefusedWithItsPlaceAndRemedy(String setting, String remedy) {
    assertThatThrownBy(() -> server("endpoint: opc.tcp://plc\n" + setting))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("agent.yaml line", remedy);
  }

  @ParameterizedTest
  @CsvSource({
    "plc:4840",
    "http://plc",
    "opc.tcp://plc:99999",
    "opc.tcp://ann@plc",
    "opc.tcp://a b"
  })
  void aBadEndpointIsRefused(String endpoint) {
    assertThatThrownBy(() -> server("endpoint: " + endpoint))
        .hasMessageContaining("opc.tcp://plc1");
  }

  @Test
  void aPrefixStandsForEveryPartThatIsNotWrittenOut() {
    ReactorTags tags = tags("prefix: BR1\nheartbeat: {}\nread_backs: {feed: nsu=urn:pump;i=7}");
    assertThat(tags.sensors())
        .extracting(sensor -> sensor.tag().id())
        .contains("s=BR1.Sensors.oil")
        .doesNotContain("s=BR1.Sensors.lipid");
    assertThat(tags.batch().orElseThrow().time().orElseThrow().id()).isEqualTo("s=BR1.Batch.Time");
    assertThat(tags.readBacks().get(0).tag()).isEqualTo(new Tag("urn:pump", "i=7", 1, 0, "L/h"));
    assertThat(tags.plantHeartbeat()).isEmpty();
    assertThat(tags.decidedAt()).isPresent();
  }

  @Test
  void scaleAndOffsetApplyBeforeTheUnit() {
    Tag feed =
        tags("setpoints: {feed: {node: SP, scale: 0.1, offset: -4, unit: mL/min}}")
            .setpoints()
            .get(0)
            .tag();
    // 45 counts are 0.5 mL/min, or 0.03 L/h.
    assertThat(45 * feed.scale() + feed.offset()).isCloseTo(0.03, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    {node: T, kind: cumulative}                                    | 1
    {node: T, kind: cumulative, unit: mL}                          | 0.001
    {node: T, kind: cumulative, unit: L, scale: -0.002}            | -0.002
    {node: T, kind: cumulative, unit: kg, scale: -1, density: 1.25} | -0.8
    {node: T, unit: g/min, density: 1.2}                           | 0.05
    """)
  void aReadBackMayBeATotalOrAWeight(String yaml, double scale) {
    var readBack = tags("read_backs: {feed: " + yaml + "}").readBacks().get(0);
    assertThat(readBack.tag().scale()).isCloseTo(scale, within(1e-12));
    assertThat(readBack.cumulative()).isEqualTo(yaml.contains("cumulative"));
  }

  @Test
  void aBottleKeepsItsUnitForTheCheckAndForText() {
    var bottle =
        tags("read_backs: {feed: {node: T, kind: cumulative, unit: g, scale: -1, density: 1}}")
            .readBacks()
            .get(0)
            .tag();
    assertThat(bottle.encoding().number("+ 812.4 g", bottle.unit())).isEqualTo(812.4);
    assertThat(bottle.encoding().number("0.8 kg", bottle.unit())).isNaN();
  }

  @Test
  void eachBatchTagIsOptionalAndAFlagNeedsNoTable() {
    var batch = tags("batch: {state: Running, started: Inoculated}").batch().orElseThrow();
    assertThat(batch.id()).isEmpty();
    assertThat(batch.time()).isEmpty();
    assertThat(batch.started()).isPresent();
    assertThat(batch.states())
        .containsEntry("true", BatchState.RUNNING)
        .containsEntry("false", BatchState.IDLE);
  }

  @Test
  void aDoseHasTagsOnlyIfItHasAPumpRate() {
    Bioprocess dosed = ProcessFile.read(Path.of("config/antibody-daily.yaml"));
    Action dose = dosed.actions().get(0);
    Map<String, Node> rates = Map.of(dose.name(), yaml("rate: 0.5").get("rate"));
    Node tags =
        yaml(
            "{prefix: A, read_backs: {"
                + dose.name()
                + ": {node: T, kind: cumulative, unit: mL}}}");
    ReactorTags pumped =
        new OpcUaTags(new ReactorConnection("a", dosed, tags, rates), "urn:plc", new HashMap<>())
            .read();
    assertThat(pumped.setpoints())
        .singleElement()
        .extracting(it -> it.tag().unit(), it -> it.max())
        .containsExactly("L/h", 0.5);
    assertThat(pumped.readBacks().get(0).tag().scale()).isCloseTo(0.001, within(1e-12));

    assertThat(
            new OpcUaTags(
                    new ReactorConnection("a", dosed, yaml("prefix: A")),
                    "urn:plc",
                    new HashMap<>())
                .read()
                .setpoints())
        .isEmpty();
    assertThatThrownBy(
            new OpcUaTags(new ReactorConnection("a", dosed, tags), "urn:plc", new HashMap<>())
                ::read)
        .hasMessageContaining("dose_rates: {" + dose.name() + ": RATE}, in L/h");
  }

  @Test
  void stateCodesJoinTheStatesOwnNames() {
    var batch =
        tags("batch: {id: A, state: B, time: C, states: {held: [3, Paused], idle: 0}}").batch();
    assertThat(batch.orElseThrow().states())
        .containsEntry("3", BatchState.HELD)
        .containsEntry("paused", BatchState.HELD)
        .containsEntry("0", BatchState.IDLE)
        .containsEntry("running", BatchState.RUNNING);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          readings: {oli: A}                                            | oil
          readings: {oil: ns=2;s=A}                                     | by its URI
          readings: {oil: i=seven}                                      | no node id
          readings: {oil: {node: A, unit: mL}}                          | does not convert
          readings: {oil: {node: A, scale: 0}}                          | scale of 0
          setpoints: {feed: {node: A, sampled_at: B}}                   | unknown key
          {setpoints: {feed: A}, heartbeat: {agent: A}}                 | its own tag
          readings: {oil: {node: A, index: -1}}                         | 0 or more
          read_backs: {feed: {node: A, unit: mL}}                       | add kind: cumulative
          read_backs: {feed: {node: A, unit: g, kind: cumulative}}      | density
          read_backs: {feed: {node: A, unit: mL/h, density: 1}}         | such as g
          setpoints: {feed: {node: A, apply: A}}                        | its own tag
          batch: {started: {node: A, zone: Berlin}}                     | Europe/Berlin
          batch: {time: A, states: {idle: 0}}                           | under state
          batch: {time: A, started: B}                                  | Keep one
          batch: {id: A, state: B, time: C, states: {idle: 1, held: 1}} | twice
          """)
  void aBadTagIsRefusedWithItsPlaceAndRemedy(String yaml, String remedy) {
    assertThatThrownBy(() -> tags(yaml))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("agent.yaml line 1", remedy);
  }

  @Test
  void twoReactorsCannotWriteOnePump() {
    Node section = yaml("{endpoint: \"opc.tcp://plc\", namespace: \"urn:plc\"}");
    var reactors =
        List.of(
            new ReactorConnection("br1", PROCESS, yaml("prefix: BR1")),
            new ReactorConnection("br2", PROCESS, yaml("prefix: BR1")));
    assertThatThrownBy(() -> OpcUaSection.read(config(section, reactors)))
        .hasMessageContaining("both br1's feed setpoint and br2's feed setpoint");
  }

  @Test
  void unitsAreTheSameWhateverTheirSpelling() {
    assertThat(OpcUaSection.sameUnit("g l-1", "g/L")).isTrue();
    assertThat(OpcUaSection.sameUnit("mL/h", "L/h")).isFalse();
    assertThat(OpcUaSection.sameUnit("K", "°C")).isFalse();
  }

  private static ServerSettings server(String text) {
    return OpcUaSection.server(config(yaml(text), List.of()), Map.of("SECRET", "hunter2")::get);
  }

  private static ReactorTags tags(String text) {
    return new OpcUaTags(
            new ReactorConnection("br1", PROCESS, yaml(text)), "urn:plc", new HashMap<>())
        .read();
  }

  private static ConnectionConfig config(Node section, List<ReactorConnection> reactors) {
    return new ConnectionConfig("plant", section, reactors, Path.of(""), Path.of("store"));
  }

  private static Node yaml(String text) {
    return Node.parse(text, "agent.yaml");
  }
}
