package org.feedpilot.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.opcua.VariableList;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;

class TagSuggestionsTest {
  private static final Bioprocess PROCESS =
      ProcessFile.parse(
          """
      format: 1
      name: tank
      time: {step: 4, end: 48}
      states:
        cells: {unit: g/L, start: 0.5}
        glucose: {unit: g/L, start: 5}
        volume: {unit: L, start: 1}
      actions:
        feed: {unit: L/h, max: 0.1, recipe: 0.05}
        air: {unit: L/min, max: 2, recipe: 1}
      measurements:
        co2: {unit: "%"}
      vessel: {volume: volume, capacity: 5, feeds: [feed]}
      reward: cells * volume
      """,
          "tank.yaml");

  /**
   * The suggested lines without comments, once the reader has taken them. Each row is name, type,
   * access, value and unit.
   */
  private static List<String> suggest(String table, String... reactors) {
    var entries =
        table
            .lines()
            .map(row -> row.split(" *\\| *", -1))
            .map(
                cells ->
                    new VariableList.Entry(
                        "/" + cells[0],
                        "nsu=urn:plc;s=" + cells[0],
                        cells[1],
                        cells[2].equals("rw") ? "read, write" : "read",
                        cells[3],
                        cells[4]))
            .toList();
    Node settings = Node.parse("namespace: urn:plc", "agent.yaml");
    var attached =
        Stream.of(reactors).map(name -> new ReactorConnection(name, PROCESS, settings)).toList();
    List<String> lines =
        new ServerConfig(new ConnectionConfig("plc", settings, attached, Path.of(""), Path.of("")))
            .suggestions(new VariableList(entries, true));
    for (String block : String.join("\n", lines).strip().split("\n\n", -1)) {
      Node tags = Node.parse(block, "pasted").get("links").get("plc");
      new OpcUaTags(new ReactorConnection("any", PROCESS, tags), "urn:plc", new HashMap<>()).read();
    }
    return lines.stream()
        .map(line -> line.replaceFirst("(^ *|  )# .*", "").strip())
        .filter(line -> !line.isEmpty())
        .toList();
  }

  @Test
  void aBenchControllerWithArraysTextATotalAndAnApplyBit() {
    assertThat(
            suggest(
                """
        AgentBeat  | Int32     | rw | 0    |
        AirSP      | Double    | rw | 1    |
        Apply      | Boolean   | rw | false |
        Beat       | Int32     | r  | 17   |
        FeedSP     | Double    | rw | 0    |
        FeedTotal  | Double    | r  | 0    | mL
        Inoculated | DateTime  | r  | 2026-01-05T10:00:00Z |
        Inputs     | Double[2] | r  | 99; 1.02 |
        Running    | Boolean   | r  | false |
        Sugar      | String    | r  | 5.00 |
        """,
                "R1"))
        .containsExactly(
            "links:",
            "plc:",
            "batch:",
            "state: Running",
            "started: Inoculated",
            "readings:",
            "glucose: Sugar",
            "volume: {node: Inputs, index: 1}",
            "setpoints:",
            "feed: {node: FeedSP, apply: Apply}",
            "air: {node: AirSP, apply: Apply}",
            "read_backs:",
            "feed: {node: FeedTotal, unit: mL, kind: cumulative}",
            "heartbeat:",
            "plant: Beat",
            "agent: AgentBeat");
  }

  @Test
  void abbreviationsUnitsAndWeightsAreUnderstoodAndLookalikesAreNot() {
    assertThat(
            suggest(
                """
        AIR.SP             | Float  | rw | 60   | L/h
        BATCH_NO           | Int32  | r  | 12   |
        FEED_BOTTLE_WEIGHT | Float  | r  | 812  | g
        GLC_ALARM_HIGH     | Float  | rw | 20   | g/L
        GLUC.PV            | Float  | r  | 4.8  | g/L
        GLUC.SP            | Float  | rw | 5    | g/L
        OD600              | Float  | r  | 0.4  |
        PROCESS_TIME       | Int32  | r  | 90   | min
        PUMP_STATUS        | Int16  | r  | 1    |
        PUMP.SP            | Float  | rw | 0    | mL/min
        VESSEL_WEIGHT      | Float  | r  | 1.01 | kg
        """,
                "F1"))
        .containsSubsequence(
            "id: BATCH_NO",
            "time: {node: PROCESS_TIME, unit: min}",
            "cells: OD600",
            "glucose: GLUC.PV",
            "volume: {node: VESSEL_WEIGHT, unit: kg, density: 1}",
            "feed: {node: PUMP.SP, unit: mL/min}",
            "air: {node: AIR.SP, unit: L/h}",
            "feed: {node: FEED_BOTTLE_WEIGHT, unit: g, density: 1, kind: cumulative, scale: -1}")
        .noneMatch(line -> line.contains("PUMP_STATUS"));
  }

  @Test
  void eachReactorGetsItsOwnTagsAndNeverASiblings() {
    assertThat(
            suggest(
                """
        Unit1.Volume | Double | r | 1 | L
        Unit2.Volume | Double | r | 1 | L
        BR3.Glucose  | Double | r | 5 | g/L
        """,
                "BR2",
                "BR1"))
        .containsSubsequence("volume: Unit2.Volume", "volume: Unit1.Volume")
        .noneMatch(line -> line.contains("BR3"));
  }

  @Test
  void aSharedDigitDoesNotMakeOneGasAnother() {
    String others = "Offgas.O2 | Double | r | 20.9 | %\nValve2 | Double | r | 40 | %\n";
    assertThat(suggest(others, "R")).noneMatch(line -> line.startsWith("co2"));
    assertThat(suggest(others + "Offgas.CO2 | Double | r | 0.04 | %", "R"))
        .contains("co2: Offgas.CO2");
  }

  @Test
  void aServersNamesStayText() {
    assertThat(suggest("\"DB 1\": {Volume} #1 | Double | r | 1 | L", "R"))
        .anyMatch(line -> line.startsWith("volume: \"\\\"DB 1"));
  }
}
