package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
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

  /** Clear of the 75.4 that the lab's recipe earns on either plant. */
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
  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void stopAll() throws InterruptedException {
    for (Process process : started) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void theAgentIsCommissionedAndControlsABatchOnANodeOpcUaServer() throws Exception {
    Path pki = folder.resolve("store/pki");
    Pki.open(pki, "Feedpilot");
    String port = freePort();
    Program plant = node("plant.js", folder + "/plc", port, pki + "/own/certificate.der");
    String config =
        Files.writeString(folder.resolve("agent.yaml"), AGENT.replace("PORT", port)).toString();
    Files.copy(Path.of(PROCESS), folder.resolve("yarrowia.yaml"));
    feedpilot("train", "--process", PROCESS, "--out", folder + "/policy.json").exits(0);
    plant.line("ready");

    assertThat(feedpilot("check", "--config", config).exits(1)).contains("It is not trusted");
    try (Stream<Path> rejected = Files.list(pki.resolve("rejected"))) {
      Files.move(rejected.findFirst().orElseThrow(), pki.resolve("trusted/plc.der"));
    }
    assertThat(feedpilot("check", "--config", config).exits(0))
        .contains(
            "SignAndEncrypt",
            "(Float, ml) reads 600, which converts to 0.6",
            "Faults: 0. Warnings: 0.");
    assertThat(feedpilot("check", "--config", config, "--list").exits(0))
        .containsPattern("nsu=urn:example:plc;i=5020 +Int16 +read, write +0 +/Fermenter/PumpSP");

    feedpilot("run", "--config", config);
    Node harvest = Node.parseJson(plant.line("harvest"), "plant.js");
    System.out.println("On node-opcua: " + harvest.plain());
    assertThat(harvest.get("profit").number()).isGreaterThan(GOOD_PROFIT);
    assertThat(harvest.get("security").items())
        .extracting(Node::text)
        .containsOnly("SignAndEncrypt");
  }

  @Test
  void aNodeOpcUaServerThatDoesNotTrustTheAgentIsNamedAsTheOneThatRefused() throws Exception {
    String port = freePort();
    Path certificate = Path.of(node("plant.js", folder + "/plc", port).line("ready"));
    Files.copy(
        certificate,
        Files.createDirectories(folder.resolve("store/pki/trusted")).resolve("plc.pem"));
    Files.copy(Path.of(PROCESS), folder.resolve("yarrowia.yaml"));
    String agent = AGENT.replace("PORT", port).replace("    policy: policy.json\n", "");
    String config = Files.writeString(folder.resolve("agent.yaml"), agent).toString();
    assertThat(feedpilot("check", "--config", config).exits(1))
        .contains("The server refused Feedpilot's certificate", "certificate.der");
  }

  @Test
  void aNodeOpcUaClientDrivesTheSandbox() throws Exception {
    String pki = folder + "/sandbox";
    Program sandbox =
        feedpilot(
            "sandbox",
            "--process",
            PROCESS,
            "--port",
            "0",
            "--lock-step",
            "--pause",
            "600",
            "--pki",
            pki);
    String endpoint = sandbox.line("Serving yarrowia at");

    Node harvest =
        Node.parseJson(
            node("client.js", folder + "/client", endpoint, pki).line("harvest"), "client.js");

    assertThat(harvest.get("security").text()).isEqualTo("SignAndEncrypt");
    assertThat(harvest.get("decisions").integer()).isEqualTo(35);
    assertThat(harvest.get("refusal").text()).isEqualTo("BadOutOfRange");
    double expected =
        1.29 * harvest.get("citrate").number() - 133.63 * harvest.get("fed").number() - 15;
    assertThat(Double.parseDouble(sandbox.line("profit")))
        .as("the sandbox's profit, beside the client's sums from a noisy sensor")
        .isGreaterThan(GOOD_PROFIT)
        .isBetween(expected - 25, expected + 25);
  }

  private record Program(Process process, Path log) {
    /** Waits for a whole line with these words, and returns what follows them. */
    String line(String words) throws IOException {
      patiently(() -> find(words).isPresent() || !process.isAlive());
      assertThat(find(words)).as("'%s' in:%n%s", words, output()).isPresent();
      return find(words).orElseThrow();
    }

    String exits(int code) throws IOException {
      patiently(() -> !process.isAlive());
      assertThat(process.exitValue()).as("the exit code after:%n%s", output()).isEqualTo(code);
      return output();
    }

    private Optional<String> find(String words) throws IOException {
      String output = output();
      int start = output.indexOf(words + " ");
      int end = start < 0 ? -1 : output.indexOf('\n', start);
      return end < 0
          ? Optional.empty()
          : Optional.of(output.substring(start + words.length(), end).strip());
    }

    private String output() throws IOException {
      return new String(Files.readAllBytes(log), UTF_8);
    }

    private static void patiently(Callable<Boolean> condition) {
      await().atMost(Duration.ofMinutes(3)).until(condition);
    }
  }

  private Program node(String script, String... arguments) throws IOException {
    return start(List.of("node", ".ci/interop/" + script), arguments);
  }

  private Program feedpilot(String... arguments) throws IOException {
    String java = ProcessHandle.current().info().command().orElseThrow();
    String classes = System.getProperty("java.class.path");
    return start(
        List.of(java, "-XX:+UseSerialGC", "-cp", classes, Feedpilot.class.getName()), arguments);
  }

  private Program start(List<String> program, String... arguments) throws IOException {
    Path log = folder.resolve(started.size() + ".log");
    var builder =
        new ProcessBuilder(Stream.concat(program.stream(), Stream.of(arguments)).toList());
    builder.environment().put("PLANT_PASSWORD", "only for this test");
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    started.add(process);
    return new Program(process, log);
  }

  private static String freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return String.valueOf(socket.getLocalPort());
    }
  }
}
