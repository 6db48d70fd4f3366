package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped agent file, and mistakes in it, against the sandbox. */
class CheckCommandTest {
  @TempDir static Path folder;
  private static Plant plant;
  private static OpcUaPlantServer server;

  private final StringWriter output = new StringWriter();

  @BeforeAll
  static void serve() throws IOException {
    Path process = Files.copy(Path.of("config/yarrowia.yaml"), folder.resolve("yarrowia.yaml"));
    var lockStep = new Pace(3600, true, 1, Duration.ZERO);
    plant =
        new Plant(
            new PlantSettings(
                ProcessFile.read(process),
                Variation.NONE,
                1,
                "test",
                1,
                1,
                lockStep,
                Watchdog.DEFAULT,
                List.of()));
    server = new OpcUaPlantServer(plant, 0, new ServerSecurity.Open());
    plant.start();
  }

  @AfterAll
  static void stop() {
    server.close();
    plant.close();
  }

  @Test
  void theShippedFilePassesAndTheWaitingPlantDoesNotMove() throws IOException {
    assertThat(check(text -> text)).as(output::toString).isZero();
    assertThat(output.toString())
        .contains("BR1.Sensors.oil (Double, g/L) reads 30.", "Faults: 0. Warnings: 0.");
    assertThat(plant.reactors().get(0).snapshot().hours()).isZero();
  }

  @Test
  void aWrongUnitIsAFaultWithItsCure() throws IOException {
    String tags = "{prefix: BR1, setpoints: {feed: {node: BR1.Setpoints.feed, unit: mL/h}}}";
    assertThat(check(text -> text.replace("{prefix: BR1}", tags))).isEqualTo(1);
    assertThat(output.toString()).containsPattern("FAULT +BR1 feed setpoint .* Set unit: L/h");
  }

  @Test
  void tagsAreTestedBeforeAMissingPolicyIsRefused() throws IOException {
    assertThat(check(text -> text.replace("mode:", "policy: absent.json\n    mode:"))).isEqualTo(2);
    assertThat(output.toString()).containsSubsequence("BR1.Sensors.oil", "absent.json");
  }

  @Test
  void aTestNotificationIsSentOnlyWhenAskedAndItsRefusalIsAFault() throws IOException {
    var hook = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    var posts = new AtomicInteger();
    hook.createContext(
        "/",
        post -> {
          post.sendResponseHeaders(posts.incrementAndGet() == 1 ? 204 : 404, -1);
          post.close();
        });
    hook.start();
    String section =
        "notify: [{webhook: 'http://127.0.0.1:" + hook.getAddress().getPort() + "/'}]\n";
    try {
      assertThat(check(text -> text + section)).isZero();
      assertThat(posts).hasValue(0);
      assertThat(check(text -> text + section, "--notify")).isZero();
      assertThat(check(text -> text + section, "--notify")).isEqualTo(1);
      assertThat(output.toString())
          .containsSubsequence("not tried", "took the test", "FAULT", "status 404");
    } finally {
      hook.stop(0);
    }
  }

  @Test
  void theListNeedsNoRightTag() throws IOException {
    assertThat(check(text -> text.replace("prefix: BR1", "prefix: Guess"), "--list")).isZero();
    assertThat(output.toString())
        .containsPattern("nsu=urn:feedpilot:sandbox;s=BR1.Setpoints.feed +Double +read, write");
  }

  @Test
  void theSuggestedLinesPassTheCheckOncePasted() throws IOException {
    String links = "    links:\n      plant: {prefix: BR1}\n";
    assertThat(check(text -> text.replace(links, ""), "--list")).isZero();
    String suggested = output.toString().substring(output.toString().indexOf("    links:"));
    assertThat(suggested)
        .contains("oil: BR1.Sensors.oil", "feed: BR1.ReadBacks.feed", "decided_at: BR1.DecidedAt");
    assertThat(check(text -> text.replace(links, suggested))).isZero();
    assertThat(output.toString()).contains("Faults: 0. Warnings: 0.");
  }

  @Test
  void aBenchControllerIsToldWhatIsUnprotectedAndLeftToPeople() throws IOException {
    assertThat(check(text -> text.replace("prefix: BR1", "prefix: BR1, batch: {}, heartbeat: {}")))
        .isZero();
    assertThat(output.toString())
        .contains("no watchdog", "the vessel can overflow", "An operator starts and ends each");
  }

  private int check(UnaryOperator<String> edit, String... flags) throws IOException {
    String shipped =
        Files.readString(Path.of("config/agent.yaml"))
            .replaceFirst("endpoint: .*", "endpoint: " + server.endpoint() + "\n      timeout: 60s")
            .replaceFirst("store: \\S+", "store: store");
    Path file = Files.writeString(folder.resolve("agent.yaml"), edit.apply(shipped));
    var arguments = Stream.concat(Stream.of("check", "--config=" + file), Stream.of(flags));
    var writer = new PrintWriter(output);
    return Feedpilot.run(writer, writer, arguments.toArray(String[]::new));
  }
}
