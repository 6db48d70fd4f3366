package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.connectors.opcua.Pki;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Feedpilot against an OPC UA stack that shares no code with it. Needs npm ci in .ci/interop. */
@Tag("interop")
class NodeOpcUaTest {
  private static final String PROCESS = Path.of("config/yarrowia.yaml").toAbsolutePath().toString();

  /** Well above the 75.4 that the lab's recipe earns on either plant. */
  private static final double GOOD_PROFIT = 80;

  private static final String AGENT =
      """
      format: 1
      store: store
      connections:
        plc:
          opcua:
            endpoint: opc.tcp://127.0.0.1:PORT
            namespace: urn:example:plc
            security: encrypt
            login: {user: feedpilot, password_env: PLANT_PASSWORD}
            timeout: 30s
            heartbeat_timeout: 30s
      reactors:
        br1:
          process: yarrowia.yaml
          policy: policy.json
          mode: automatic
          links:
            plc:
              batch:
                id: i=5001
                state: i=5002
                states: {running: 2, complete: 5}
                time: {node: i=5003, unit: min}
              readings:
                biomass: i=5010
                citrate: i=5011
                oil: i=5012
                nitrogen: i=5013
                volume: {node: i=5014, unit: mL}
              setpoints:
                feed: {node: i=5020, unit: mL/h, scale: 0.001}
              read_backs:
                feed: {node: i=5021, unit: mL/h}
              decided_at: i=5022
              heartbeat: {plant: i=5030, agent: i=5031}
      """;

  @TempDir Path folder;
  private final List<CliProcess> started = new ArrayList<>();

  @AfterEach
  void stopAll() {
    started.forEach(CliProcess::close);
  }

  @Test
  void theAgentIsCommissionedAndControlsABatchOnANodeOpcUaServer() throws Exception {
    Path pki = folder.resolve("store/pki");
    Pki.open(pki, "Feedpilot");
    String port = String.valueOf(CliProcess.freePort());
    CliProcess plant = node("plant.js", folder + "/plc", port, pki + "/own/certificate.der");
    String config = agentFile(AGENT.replace("PORT", port));
    feedpilot("train", "--process", PROCESS, "--out", folder + "/policy.json").result();
    after("ready", plant);

    assertThat(faults(config)).contains("It is not trusted");
    try (Stream<Path> rejected = Files.list(pki.resolve("rejected"))) {
      Files.move(rejected.findFirst().orElseThrow(), pki.resolve("trusted/plc.der"));
    }
    assertThat(feedpilot("check", "--config", config).result())
        .contains("SignAndEncrypt", "(Float, ml) reads 600, which converts to 0.6", "Warnings: 0.");
    assertThat(feedpilot("check", "--config", config, "--list").result())
        .containsPattern("nsu=urn:example:plc;i=5020 +Int16 +read, write +0 +/Fermenter/PumpSP");

    feedpilot("run", "--config", config);
    Node harvest = Node.parseJson(after("harvest", plant), "plant.js");
    System.out.println("On node-opcua: " + harvest.plain());
    assertThat(harvest.get("profit").number()).isGreaterThan(GOOD_PROFIT);
    assertThat(harvest.get("security").items())
        .extracting(Node::text)
        .containsOnly("SignAndEncrypt");
  }

  @Test
  void aNodeOpcUaServerThatDoesNotTrustTheAgentIsNamedAsTheOneThatRefused() throws Exception {
    String port = String.valueOf(CliProcess.freePort());
    Path certificate = Path.of(after("ready", node("plant.js", folder + "/plc", port)));
    Path trusted = Files.createDirectories(folder.resolve("store/pki/trusted"));
    Files.copy(certificate, trusted.resolve("plc.pem"));
    String config = agentFile(AGENT.replace("PORT", port).replace("    policy: policy.json\n", ""));
    assertThat(faults(config))
        .contains("The server refused Feedpilot's certificate", "certificate.der");
  }

  @Test
  void aNodeOpcUaClientDrivesTheSandbox() throws Exception {
    String pki = folder + "/sandbox";
    CliProcess sandbox =
        feedpilot(
            "sandbox",
            "--process=" + PROCESS,
            "--port=0",
            "--lock-step",
            "--pause=600",
            "--pki=" + pki);
    String endpoint = after("Serving yarrowia at", sandbox);

    CliProcess client = node("client.js", folder + "/client", endpoint, pki);

    Node harvest = Node.parseJson(after("harvest", client), "client.js");
    assertThat(harvest.get("security").text()).isEqualTo("SignAndEncrypt");
    assertThat(harvest.get("decisions").integer()).isEqualTo(35);
    assertThat(harvest.get("refusal").text()).isEqualTo("BadOutOfRange");
    assertThat(Double.parseDouble(after("profit", sandbox))).isGreaterThan(GOOD_PROFIT);
  }

  private String agentFile(String text) throws IOException {
    Files.copy(Path.of(PROCESS), folder.resolve("yarrowia.yaml"));
    return Files.writeString(folder.resolve("agent.yaml"), text).toString();
  }

  private String faults(String config) throws Exception {
    CliProcess check = feedpilot("check", "--config", config);
    assertThat(check.awaitExit()).as(check::err).isEqualTo(1);
    return check.out();
  }

  /** Waits for a whole line with these words, and returns what follows them. */
  private static String after(String words, CliProcess program) {
    return program.awaitOutput("(?<=" + words + " ).+(?=\\R)");
  }

  private CliProcess node(String script, String... arguments) throws IOException {
    var builder = new ProcessBuilder("node", ".ci/interop/" + script);
    builder.command().addAll(List.of(arguments));
    return start(builder);
  }

  private CliProcess feedpilot(String... arguments) throws IOException {
    return start(CliProcess.command(List.of(), arguments));
  }

  private CliProcess start(ProcessBuilder builder) throws IOException {
    builder.environment().put("PLANT_PASSWORD", "only for this test");
    var child = new CliProcess(folder, builder);
    started.add(child);
    return child;
  }
}
