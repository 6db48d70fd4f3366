package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The release archive, unpacked under a path with a space. It runs after the package phase. */
@Tag("slow")
@EnabledOnOs(OS.LINUX)
class ReleaseIT {
  @TempDir private static Path unpacked;
  private static Path home;

  @TempDir private Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    try (Stream<Path> built = Files.list(Path.of("cli/target"))) {
      Path archive =
          built
              .filter(it -> it.toString().endsWith(".zip"))
              .max(Comparator.naturalOrder())
              .orElseThrow();
      Path place = unpacked.resolve("pilot plant");
      try (var unzip =
          new CliProcess(
              unpacked,
              new ProcessBuilder("unzip", "-q", archive.toString(), "-d", place.toString()))) {
        unzip.result();
      }
      home = place.resolve(archive.getFileName().toString().replace(".zip", ""));
    }
  }

  /** This runtime, and any Java 25 where Linux distributions put it. */
  static List<Path> runtimes() throws IOException {
    var homes = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
    if (Files.isDirectory(Path.of("/usr/lib/jvm"))) {
      try (Stream<Path> installed = Files.list(Path.of("/usr/lib/jvm"))) {
        installed.filter(it -> it.toString().contains("-25-")).limit(1).forEach(homes::add);
      }
    }
    return homes;
  }

  private CliProcess feedpilot(Map<String, String> environment, List<String> arguments)
      throws IOException {
    var command = new ArrayList<>(List.of(home.resolve("bin/feedpilot").toString()));
    command.addAll(arguments);
    var program = new ProcessBuilder(command).directory(folder.toFile());
    program.environment().putAll(environment);
    return new CliProcess(folder, program);
  }

  @Test
  void holdsWhatASiteNeedsAndKeepsTheBrokerApart() {
    for (String file :
        List.of(
            "bin/feedpilot.cmd",
            "config/agent.yaml",
            "docs/install.md",
            "examples/yeast-runs/run1.csv",
            "LICENSE",
            "systemd/feedpilot.service")) {
      assertThat(home.resolve(file)).isNotEmptyFile();
    }
    assertThat(home.resolve("completion/feedpilot.bash")).content().contains("--lock-step");
    assertThat(home.resolve("lib"))
        .isDirectoryNotContaining("glob:**/{kafka_,kafka-server,scala,junit}*");
    assertThat(home.resolve("broker")).isDirectoryContaining("glob:**/kafka_*");
  }

  @ParameterizedTest
  @MethodSource("runtimes")
  void runsTheDemoWithoutAWarning(Path runtime) throws Exception {
    var environment = Map.of("JAVA_HOME", runtime.toString(), "JAVA_OPTS", "-Xmx256m");
    String process = home.resolve("config/park-ramirez.yaml").toString();
    for (String transport : List.of("opcua", "kafka")) {
      try (CliProcess demo =
          feedpilot(
              environment,
              List.of(
                  "demo", "--once", "--json", "--process", process, "--transport", transport))) {
        Node result = Node.parseJson(demo.result(), "demo");
        assertThat(result.get("profit").number())
            .isGreaterThan(result.get("recipe").get("profit").number());
        assertThat(demo.err()).doesNotContain("WARN", "warning", "SLF4J", "Exception");
      }
    }
  }

  /** There may be no Docker here, so the stack's commands and files run as plain processes. */
  @Test
  void theComposeStackFeedsItsReactor() throws Exception {
    Map<String, Node> services =
        Node.read(Path.of("docker/compose.yaml")).get("services").entries();
    String port = Integer.toString(CliProcess.freePort());
    try (var broker = new LocalBroker(0)) {
      String servers = broker.await();
      UnaryOperator<String> local =
          text ->
              text.replace("8080", port)
                  .replace("kafka:9092", servers)
                  .replace("0.0.0.0", "127.0.0.1");
      for (Node service : services.values()) {
        assertThat(texts(service, "ports")).allMatch(it -> it.startsWith("127.0.0.1:"));
        for (String volume : texts(service, "volumes")) {
          mount(volume.split(":", -1), local);
        }
      }
      try (CliProcess train = start(services.get("train"), local)) {
        train.result();
      }
      try (CliProcess sandbox = start(services.get("sandbox"), local);
          CliProcess agent = start(services.get("agent"), local)) {
        agent.awaitOutput("sets feed");
        sandbox.awaitOutput("running");
        await().atMost(CliProcess.TIMEOUT).until(() -> healthy(port));
        try (InputStream metrics =
            URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
          assertThat(new String(metrics.readAllBytes(), UTF_8)).contains("feedpilot_", "BR1");
        }
        agent.terminate();
        assertThat(healthy(port)).isFalse();
      }
    }
  }

  private static List<String> texts(Node service, String key) {
    return service.find(key).stream().flatMap(it -> it.items().stream()).map(Node::text).toList();
  }

  private void mount(String[] volume, UnaryOperator<String> local) throws IOException {
    if (volume[0].startsWith(".")) {
      Path source = Path.of("docker", volume[0]);
      assertThat(source).exists();
      if (volume[1].startsWith("/data/")) {
        Files.writeString(
            folder.resolve(Path.of(volume[1]).getFileName()),
            local.apply(Files.readString(source)));
      }
    }
  }

  private CliProcess start(Node service, UnaryOperator<String> local) throws IOException {
    return feedpilot(
        Map.of("JAVA_OPTS", "-Xmx512m", "FEEDPILOT_TOKEN", "a-token-for-this-test-alone"),
        texts(service, "command").stream().map(local).toList());
  }

  private boolean healthy(String port) throws Exception {
    try (var check = new CliProcess(folder, new ProcessBuilder("docker/healthcheck", port))) {
      return check.awaitExit() == 0;
    }
  }
}
