package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The release archives, outside the checkout. This runs after the package phase. */
@Tag("slow")
@EnabledOnOs(OS.LINUX)
class ReleaseIT {
  /** The property in which -Pruntime names its archive. */
  private static final String RUNTIME_ARCHIVE = "runtime.archive";

  private static final Path TANK =
      Path.of("agent/src/test/resources/org/feedpilot/agent/control/tank.yaml");
  private static final String SECRET = "a-secret-for-this-test-alone";

  @TempDir private static Path unpacked;
  private static UnpackedRelease zip;

  /** The archive with its own runtime if this build made it, or else the zip. */
  private static UnpackedRelease release;

  @TempDir private Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    try (Stream<Path> built = Files.list(Path.of("cli/target"))) {
      Path archive =
          built
              .filter(it -> it.toString().endsWith(".zip"))
              .max(Comparator.naturalOrder())
              .orElseThrow();
      zip = UnpackedRelease.ofZip(archive, unpacked);
    }
    String tar = System.getProperty(RUNTIME_ARCHIVE);
    release = tar == null ? zip : UnpackedRelease.ofTar(Path.of(tar), unpacked);
  }

  static Stream<UnpackedRelease> archives() {
    return Stream.of(zip, release).distinct();
  }

  /** The release, and the zip on any Java 25 where Linux distributions put it. */
  static List<UnpackedRelease> runtimes() throws IOException {
    var all = new ArrayList<>(List.of(release));
    if (Files.isDirectory(Path.of("/usr/lib/jvm"))) {
      try (Stream<Path> installed = Files.list(Path.of("/usr/lib/jvm"))) {
        installed
            .filter(it -> it.toString().contains("-25-"))
            .limit(1)
            .map(zip::on)
            .forEach(all::add);
      }
    }
    return all;
  }

  @ParameterizedTest
  @MethodSource("archives")
  void holdsWhatASiteNeedsAndKeepsTheBrokerApart(UnpackedRelease archive) {
    Path home = archive.home();
    for (String file :
        List.of(
            "bin/feedpilot.cmd",
            "bin/inner-loops.json",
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

  @Test
  @EnabledIfSystemProperty(named = RUNTIME_ARCHIVE, matches = ".+")
  void theRuntimeNeedsOnlyTheLibrariesThatTheManualNames() throws Exception {
    Path runtime = release.home().resolve("runtime").toRealPath();
    var ldd = new ProcessBuilder("ldd");
    try (Stream<Path> files = Files.walk(runtime)) {
      for (Path file : files.toList()) {
        assertThat(file.toRealPath()).startsWith(runtime);
        if (file.toString().endsWith(".so")) {
          ldd.command().add(file.toString());
        }
      }
    }
    ldd.environment().put("LD_LIBRARY_PATH", runtime + "/lib/server");
    try (var needed = new CliProcess(folder, ldd)) {
      assertThat(
              needed
                  .result()
                  .lines()
                  .filter(it -> it.contains("=>") && !it.contains(runtime.toString())))
          .isNotEmpty()
          .allMatch(it -> it.matches("\\s*lib(c|m|dl|rt|pthread|z|stdc\\+\\+|gcc_s)\\.so.*"));
    }
    assertThat(Files.size(runtime.resolve("lib/security/cacerts"))).isGreaterThan(50_000);
    assertThat(runtime.resolve("lib/server/classes.jsa")).isNotEmptyFile();
  }

  @Test
  @EnabledIfSystemProperty(named = RUNTIME_ARCHIVE, matches = ".+")
  void theRuntimeHasEveryModuleThatJdepsFinds() throws Exception {
    String tool = Path.of(System.getProperty("java.home"), "bin", "jdeps").toString();
    var jdeps =
        new ProcessBuilder(
            tool,
            "-J-XX:TieredStopAtLevel=1",
            "-summary",
            "--multi-release",
            "17",
            "--ignore-missing-deps");
    try (Stream<Path> jars = Files.list(release.home().resolve("lib"))) {
      jars.forEach(jar -> jdeps.command().add(jar.toString()));
    }
    jdeps.command().add(release.home().resolve("feedpilot.jar").toString());
    try (var found = new CliProcess(folder, jdeps)) {
      assertThat(modulesIn(Files.readString(release.home().resolve("runtime/release"))))
          .containsAll(modulesIn(found.result()));
    }
  }

  private static List<String> modulesIn(String text) {
    return Pattern.compile("(?<=[ \"])(java|jdk)\\.[a-z.]+")
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .distinct()
        .toList();
  }

  @ParameterizedTest
  @MethodSource("runtimes")
  void runsTheDemoWithoutAWarning(UnpackedRelease runtime) throws Exception {
    var environment = Map.of("JAVA_OPTS", "-Xmx256m");
    String process = runtime.home().resolve("config/park-ramirez.yaml").toString();
    for (String transport : List.of("opcua", "kafka")) {
      try (CliProcess demo =
          runtime.start(
              folder,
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

  /** Elliptic curves and this character set are in modules that no class names. */
  @Test
  void anAgentOnTlsRefitsOnAFileFromAnOldMac() throws Exception {
    Files.writeString(
        folder.resolve("tank.yaml"), Files.readString(TANK) + "data: {encoding: x-MacRoman}\n");
    Files.writeString(
        folder.resolve("past.csv"),
        IntStream.rangeClosed(0, 20)
            .mapToObj(t -> "März," + t + ",10," + (1 + t) + "," + (1 + t / 50.0) + ",0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")),
        Charset.forName("x-MacRoman"));
    Files.writeString(
        folder.resolve("agent.yaml"),
        """
        format: 1
        store: store
        reactors: {BR1: {process: tank.yaml}}
        refit: {past: past.csv, draws: 20}
        console:
          port: 0
          tls: {keystore: console.p12, password_env: SECRET}
          users: {ana: {role: operator, token_env: SECRET}}
        """);
    HttpClient http = HttpClient.newBuilder().sslContext(trustANewKey("console.p12")).build();
    try (CliProcess agent =
        release.start(folder, Map.of("SECRET", SECRET), List.of("run", "--config", "agent.yaml"))) {
      var api = new ApiClient(http, agent.awaitOutput("https://[\\d.:]+/"), SECRET);
      api.post("reactors/BR1/refit", "{\"reason\": \"a test\", \"confirm\": true}");
      await()
          .atMost(CliProcess.TIMEOUT)
          .pollInterval(Duration.ofMillis(500))
          .untilAsserted(
              () ->
                  assertThat(api.get("reactors/BR1/policies").toString())
                      .contains("Expected gain"));
      assertThat(folder.resolve("store/policies/BR1/1/batches.json"))
          .content(UTF_8)
          .contains("März");
      assertThat(agent.err()).doesNotContain("WARN", "SLF4J", "Exception");
    }
  }

  private SSLContext trustANewKey(String keystore) throws Exception {
    var keytool =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    String flags =
        "-genkeypair -keyalg EC -dname CN=console -ext san=ip:127.0.0.1 -storepass %s -keystore %s";
    keytool.command().addAll(List.of(flags.formatted(SECRET, keystore).split(" ", -1)));
    try (var made = new CliProcess(folder, keytool.directory(folder.toFile()))) {
      made.result();
    }
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(KeyStore.getInstance(folder.resolve(keystore).toFile(), SECRET.toCharArray()));
    var context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }

  @Test
  void theWorkbenchServesItsPagesReadsAWorkbookAndTrains() throws Exception {
    try (CliProcess workbench =
        release.start(folder, Map.of(), List.of("workbench", "--port=0", "lab"))) {
      String[] link = workbench.awaitOutput("http://\\S+#token=\\S{29}").split("#token=", 2);
      for (String page : List.of("", "uplot/uPlot.esm.js")) {
        try (InputStream served = URI.create(link[0] + page).toURL().openStream()) {
          assertThat(served).isNotEmpty();
        }
      }
      var api = new ApiClient(HttpClient.newHttpClient(), link[0], link[1]);
      api.upload("files?name=trial.xlsx", UntidyLab.workbook());
      api.post("columns", Json.line(Map.of("part:" + UntidyLab.DOSE, "dose")));
      assertThat(api.get("workbench").at("/batches").asInt()).isEqualTo(4);

      // With equations and no batches, it trains in moments.
      api.post("files/remove?name=batches/trial.xlsx", "{}");
      Files.copy(TANK, folder.resolve("lab/process.yaml"), REPLACE_EXISTING);
      api.post("train", "{}");
      await()
          .atMost(CliProcess.TIMEOUT)
          .pollInterval(Duration.ofMillis(500))
          .until(() -> !api.get("job").at("/state").asString().equals("running"));
      assertThat(api.get("job").at("/state").asString()).as("%s", api.get("job")).isEqualTo("done");
      assertThat(folder.resolve("lab/policy.json")).isNotEmptyFile();
      assertThat(workbench.err()).doesNotContain("WARN", "SLF4J", "Exception");
    }
  }

  /** There may be no Docker here, so the stack's commands and files run as plain processes. */
  @Test
  void theComposeStackFeedsItsReactorsAndSurvivesAnAgent() throws Exception {
    Map<String, Node> services =
        Node.read(Path.of("docker/compose.yaml")).get("services").entries();
    String port = Integer.toString(CliProcess.freePort());
    String secondPort = Integer.toString(CliProcess.freePort());
    try (var broker = new LocalBroker(0)) {
      String servers = broker.await();
      UnaryOperator<String> local =
          text ->
              Pattern.compile("808[01]")
                  .matcher(text)
                  .replaceAll(it -> it.group().equals("8080") ? port : secondPort)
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
        try (CliProcess second = start(services.get("agent-2"), local)) {
          second.awaitOutput("sets feed");
          sandbox.awaitOutput("running");
          await().atMost(CliProcess.TIMEOUT).until(() -> healthy(port) && healthy(secondPort));
          await()
              .atMost(CliProcess.TIMEOUT)
              .until(() -> metrics(port).contains("feedpilot_fleet_members 2"));
        }
        await()
            .atMost(CliProcess.TIMEOUT)
            .until(
                () ->
                    metrics(port)
                            .lines()
                            .filter(it -> it.startsWith("feedpilot_action_setpoint{"))
                            .count()
                        == 4);
        agent.awaitOutput("sets feed");
        assertThat(metrics(port)).contains("feedpilot_", "BR1");
        agent.terminate();
        assertThat(healthy(port)).isFalse();
      }
    }
  }

  private static String metrics(String port) throws IOException {
    try (InputStream body =
        URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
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
    return zip.start(
        folder,
        Map.of("JAVA_OPTS", "-Xmx512m", "FEEDPILOT_TOKEN", "a-token-for-this-test-alone"),
        texts(service, "command").stream().map(local).toList());
  }

  private boolean healthy(String port) throws Exception {
    try (var check = new CliProcess(folder, new ProcessBuilder("docker/healthcheck", port))) {
      return check.awaitExit() == 0;
    }
  }
}
