package org.feedpilot.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.engine.document.InputException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgentFileTest {
  /** A sample of format 1 with every key. It must always read: add to it, and change nothing. */
  private static final String FORMAT_1 =
      """
      format: 1
      store: store
      connections:
        plant:
          opcua: {endpoint: "opc.tcp://127.0.0.1:4840", namespace: "urn:plant"}
      reactors:
        A:
          process: tank.yaml
          policy: tank.json
          mode: automatic
          resume: true
          links: {plant: {prefix: A}}
          guard:
            max_volume: 1.8
            max_total: {feed: 0.6}
            ramp_up: {feed: 0.01}
            ramp_down: {feed: 0.02}
            interlocks:
              - {reading: sugar, below: 1, above: 40, stop: [feed]}
          fallback: hold
          sensors: {stale_hours: 2, coast_hours: 3, optional: [product], silence_seconds: 20}
          alarms: {delay_seconds: 5, pump_tolerance: 20%}
        B:
          process: tank.yaml
          policy: ./tank.json
          links: {plant: {prefix: B}}
      """;

  @TempDir Path folder;

  @BeforeEach
  void writeProcessAndPolicy() throws IOException {
    Files.writeString(folder.resolve("tank.yaml"), TankProcess.TEXT);
    Files.writeString(folder.resolve("tank.json"), TankProcess.POLICY.text());
  }

  @Test
  void formatOneReads() throws IOException {
    String fromWindows = "\uFEFF" + FORMAT_1.replace("\n", "\r\n");
    AgentFile file = AgentFile.read(Files.writeString(folder.resolve("agent.yaml"), fromWindows));

    ReactorConfig a = file.reactors().get(0);
    assertThat(a.mode()).isEqualTo(Mode.AUTOMATIC);
    assertThat(a.settings().limits().maxTotal()).containsExactly(0.6);
    assertThat(a.settings().fallback()).isEqualTo(ControllerSettings.FallbackFeed.HOLD);
    assertThat(ControllerSettings.parse(a.settings().text(), a.process()))
        .usingRecursiveComparison()
        .withEqualsForType(Arrays::equals, double[].class)
        .isEqualTo(a.settings());
    assertThat(file.store()).isEqualTo(folder.resolve("store")).doesNotExist();
  }

  @Test
  void theDefaultIsToAdviseAndReactorsShareTheirPolicy() {
    var reactors = AgentFile.parse(FORMAT_1, "agent.yaml", folder).reactors();

    assertThat(reactors.get(1).mode()).isEqualTo(Mode.ADVISORY);
    assertThat(reactors.get(1).resume()).isFalse();
    assertThat(reactors.get(1).policy().get()).isSameAs(reactors.get(0).policy().get());
  }

  @Test
  void aReactorThatIsRunByHandNeedsNoLinksOrConnections() {
    AgentFile file =
        AgentFile.parse(
            "{format: 1, store: s, reactors: {A: {process: tank.yaml}}}", "agent.yaml", folder);
    assertThat(file.links()).isEmpty();
    assertThat(file.reactors().get(0).links()).isEmpty();
    assertThat(file.reactors().get(0).plant()).isEqualTo(PlantFeatures.NONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    plc: {prefix: A}, bus: {setpoints: false}                                | true  | true  | true
    plc: {setpoints: {feed: F}}, bus: {setpoints: false}                     | false | true  | false
    plc: {batch: {state: On}}, bus: {batch: false}                           | true  | true  | true
    plc: {readings: {sugar: S}}, bus: {batch: false}                         | false | true  | true
    plc: {readings: {sugar: S}}, bus: {}                                     | true  | true  | true
    plc: {batch: {time: T}}, bus: {setpoints: false}                         | true  | false | false
    """)
  void aPlantsFeaturesAreThoseOfAllItsLinks(
      String links, boolean batch, boolean setpoints, boolean watchdog) {
    String text =
        """
    format: 1
    store: store
    connections:
      plc: {opcua: {endpoint: "opc.tcp://127.0.0.1:4840", namespace: "urn:plant"}}
      bus: {kafka: {servers: "127.0.0.1:9092"}}
    reactors: {A: {process: tank.yaml, links: {LINKS}}}
    """;
    PlantFeatures plant =
        AgentFile.parse(text.replace("LINKS", links), "agent.yaml", folder)
            .reactors()
            .get(0)
            .plant();
    assertThat(plant).isEqualTo(new PlantFeatures(batch, setpoints, watchdog));
    assertThat(plant.unprotected().isPresent()).isEqualTo(setpoints && !watchdog);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    mode: automatic             | can only be advised
    dose_rates: {feed: 1}       | Leave this out
    links: {plc: {prefix: A}}   | no connections
    """)
  void whatNeedsALinkIsRefusedWithoutOne(String key, String remedy) {
    String text = "{format: 1, store: s, reactors: {A: {process: tank.yaml, " + key + "}}}";
    assertThatThrownBy(() -> AgentFile.parse(text, "agent.yaml", folder))
        .hasMessageContaining(remedy);
  }

  @Test
  void theShippedFileReads() {
    assertThat(AgentFile.read(Path.of("config/agent.yaml")).links()).containsOnlyKeys("plant");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          format: 1           | format: 2          | 1  | Upgrade
          store: store        | store: tank.yaml   | 2  | Name a folder
          opcua:              | opcau:             | 5  | Did you mean "opcua"?
          policy: tank.json   | policy: none.json  | 9  | counts from the agent file's folder
          mode: automatic     | mode: automatik    | 10 | Did you mean "automatic"?
          resume:             | resum:             | 11 | Did you mean "resume"?
          {plant: {prefix: A  | {plan: {prefix: A  | 12 | Did you mean "plant"?
          max_volume: 1.8     | max_volume: 1800   | 14 | holds only 2
          {feed: 0.6}         | {fed: 0.6}         | 15 | Did you mean "feed"?
          {feed: 0.01}        | {feed: -1}         | 16 | above 0
          below: 1,           | below: 50,         | 19 | would always trip
          reading: sugar      | reading: suger     | 19 | Did you mean "sugar"?
          stop: [feed]        | stop: []           | 19 | stops nothing
          coast_hours: 3      | coast_hours: -3    | 21 | Write 0 or more
          """)
  void aMistakeIsRefusedWithItsLineAndRemedy(String right, String wrong, int line, String remedy) {
    assertThatThrownBy(() -> AgentFile.parse(FORMAT_1.replace(right, wrong), "agent.yaml", folder))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("agent.yaml line " + line + ",")
        .hasMessageContaining(remedy);
  }
}
