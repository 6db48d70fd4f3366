package org.feedpilot.agent.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.web.RequestLimit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Signed-in clients that send their requests, or read their answers, slowly. */
@Tag("slow")
class SlowClientTest {
  private static final String BODY = "{\"mode\":\"automatic\",\"reason\":\"x\",\"confirm\":true}";
  private static final String CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n";

  private final List<Socket> clients = new ArrayList<>();
  private ConsoleFixture fixture;

  @BeforeEach
  void serve(@TempDir Path store) {
    fixture = new ConsoleFixture(store, Mode.ADVISORY, "");
  }

  @AfterEach
  void stop() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
    fixture.close();
  }

  @Test
  void healthAndOrdersAreAnsweredWhileBodiesAreStillComing() throws IOException {
    assertThat(fixture.get("/health/live").status()).isEqualTo(200);
    for (int i = 0; i < 60; i++) {
      beginPost(BODY.length());
    }
    assertThat(fixture.get("/health/live").status()).isEqualTo(200);
    assertThat(fixture.change("/mode", "\"mode\":\"fallback\"").status()).isEqualTo(200);

    // The first was not cut off to make room, and its body still counts.
    send(clients.get(0), BODY.substring(1));
    assertThat(reply(clients.get(0))).contains(" 200 ", "recorded");
  }

  @Test
  void excessSlowClientsAreDisconnectedOldestFirst() throws IOException {
    for (int i = 0; i < 300; i++) {
      beginPost(BODY.length());
    }
    assertThat(fixture.get("/health/live").status()).isEqualTo(200);
    assertThat(reply(clients.get(0))).contains(" 408 ");

    send(clients.get(299), BODY.substring(1));
    assertThat(reply(clients.get(299))).contains(" 200 ");
  }

  @Test
  void aSlowBodyTimesOutAndChangesNothing() throws Exception {
    Socket client = beginPost(16_000);
    send(client, BODY.substring(1));
    while (client.getInputStream().available() == 0) {
      send(client, " ");
      Thread.sleep(300);
    }
    var input = client.getInputStream();
    assertThat(new String(input.readNBytes(input.available()), UTF_8))
        .contains(" 408 ", "Nothing was changed");
    assertThat(fixture.read(ConsoleFixture.REACTOR).get("mode").text()).isEqualTo("advisory");
  }

  @Test
  void healthIsAnsweredWhileEveryOtherThreadWaitsForAReader() throws IOException {
    String request = "GET /uplot/uPlot.esm.js HTTP/1.1\r\nHost: localhost\r\n\r\n";
    for (int i = 0; i < 60; i++) {
      clients.add(fixture.connect());
      send(clients.get(i), request.repeat(100));
    }
    ConsoleFixture.until(() -> StalledBrowserTest.blockedWriters() == RequestLimit.MAX_ACTIVE);

    assertThat(fixture.get("/health/live").status()).isEqualTo(200);
    assertThat(fixture.get("/health/ready").body()).contains("journal_writable");
    ConsoleFixture.Reply queued = fixture.get(ConsoleFixture.REACTOR);
    assertThat(queued.status()).isIn(200, 503);
    assertThat(queued.body()).containsAnyOf("advisory", "The console is busy");
  }

  /** Returns once the server waits for the body, so that it knows the clients in their order. */
  private Socket beginPost(int length) throws IOException {
    Socket client = fixture.connect();
    clients.add(client);
    send(
        client,
        String.join(
            "\r\n",
            "POST " + ConsoleFixture.REACTOR + "/mode HTTP/1.1",
            "Connection: close",
            "Expect: 100-continue",
            "Host: localhost",
            ConsoleFixture.bearer(ConsoleFixture.OPERATOR),
            "Content-Type: application/json",
            "Content-Length: " + length,
            "",
            ""));
    byte[] interim = client.getInputStream().readNBytes(CONTINUE.length());
    assertThat(new String(interim, UTF_8)).isEqualTo(CONTINUE);
    send(client, "{");
    return client;
  }

  private static void send(Socket client, String text) throws IOException {
    client.getOutputStream().write(text.getBytes(UTF_8));
  }

  private static String reply(Socket client) throws IOException {
    return new String(client.getInputStream().readAllBytes(), UTF_8);
  }
}
