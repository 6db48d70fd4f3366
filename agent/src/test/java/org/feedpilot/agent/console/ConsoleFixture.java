package org.feedpilot.agent.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.feedpilot.agent.access.Tokens;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.refit.Isolation;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Node;

/**
 * A real agent and console on the {@link TankProcess}. The test is the plant, and speaks plain
 * HTTP.
 */
final class ConsoleFixture implements AutoCloseable {
  static final String OPERATOR = Tokens.create();
  static final String VIEWER = Tokens.create();
  static final String REACTOR = "/api/v1/reactors/r0";

  final Agent agent;
  final RefitService refits;
  final Console console;
  final Queue<Command.Setpoint> setpoints = new ConcurrentLinkedQueue<>();
  private final InMemoryLink link = new InMemoryLink(this::receive);

  record Reply(int status, String head, String body) {
    Node json() {
      return Node.parseJson(body, "reply");
    }
  }

  /** The keys are more lines of the console's section. */
  ConsoleFixture(Path store, Mode mode, String keys) {
    this(store, tank(mode), keys);
  }

  ConsoleFixture(Path store, ReactorConfig reactor, String keys) {
    String section =
        "port: 0\nusers:\n  ana: {role: operator, token_sha256: '%s'}\n  wall: {role: viewer, token_env: WALL}\n%s"
            .formatted(Tokens.hash(OPERATOR), keys);
    Optional<Node> node = Optional.of(Node.parse(section, "console"));
    agent =
        Agent.open(
            new AgentFile(
                store,
                store,
                Map.of("plant", link),
                List.of(reactor),
                node,
                Optional.empty(),
                "c0"));
    refits = RefitService.attach(agent, Isolation.NONE);
    console = Console.start(agent, refits, Map.of("WALL", VIEWER, "SECRET", "changeit"));
    agent.connect();
  }

  private static ReactorConfig tank(Mode mode) {
    var settings =
        ControllerSettings.parse(
            "{sensors: {silence_seconds: 3600}, alarms: {delay_seconds: 0}}", TankProcess.PROCESS);
    return new ReactorConfig(
        "r0",
        TankProcess.PROCESS,
        Optional.of(TankProcess.POLICY),
        mode,
        false,
        settings,
        List.of("plant"),
        Optional.empty());
  }

  private void receive(Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      setpoints.add(setpoint);
    }
  }

  void deliver(List<Signal> frame) {
    link.deliver("r0", frame);
  }

  /** Sends these hours of a batch, and waits until the journal has the last. */
  void sendFrames(String batch, BatchState state, double... hours) {
    for (double hour : hours) {
      deliver(TankProcess.frame(batch, state, hour));
    }
    until(
        () ->
            agent.history().latest("r0").filter(it -> it.batch().equals(batch)).stream()
                .flatMap(it -> agent.history().decisionTrend(it).points().stream())
                .anyMatch(point -> point.hours() == hours[hours.length - 1]));
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(10)).until(condition);
  }

  Node read(String path) {
    Reply reply = get(path);
    assertThat(reply.status()).as(reply.body()).isEqualTo(200);
    return reply.json();
  }

  Reply get(String path, String... headers) {
    return send("GET " + path, "", headers);
  }

  /** A well-formed change by the operator, with these fields. */
  Reply change(String route, String fields) {
    String body =
        "{" + fields + (fields.isEmpty() ? "" : ",") + "\"reason\":\"as agreed\",\"confirm\":true}";
    return post(route, body, bearer(OPERATOR));
  }

  Reply post(String route, String body, String... headers) {
    String more =
        "Content-Type: application/json\r\nContent-Length: " + body.getBytes(UTF_8).length;
    return send(
        "POST " + REACTOR + route,
        body,
        more + (headers.length == 0 ? "" : "\r\n") + String.join("\r\n", headers));
  }

  static String bearer(String token) {
    return "Authorization: Bearer " + token;
  }

  /** By hand, because Java's clients refuse to set Host. HTTP/1.0 keeps the reply unchunked. */
  Reply send(String request, String body, String... headers) {
    String head = headers.length == 0 ? "" : String.join("\r\n", headers) + "\r\n";
    String host = head.contains("Host: ") ? "" : "Host: " + address() + "\r\n";
    String version =
        head.contains("chunked") ? " HTTP/1.1\r\nConnection: close\r\n" : " HTTP/1.0\r\n";
    try (Socket socket = connect()) {
      socket
          .getOutputStream()
          .write((request + version + host + head + "\r\n" + body).getBytes(UTF_8));
      String[] reply =
          new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
      return new Reply(Integer.parseInt(reply[0].substring(9, 12)), reply[0], reply[1]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Socket connect() throws IOException {
    var socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(console.url()).getPort());
    socket.setSoTimeout(60_000);
    return socket;
  }

  String address() {
    return URI.create(console.url()).getAuthority();
  }

  @Override
  public void close() {
    console.close();
    refits.close();
    agent.close();
  }
}
