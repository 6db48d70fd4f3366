package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.web.ConsoleSocket;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsoleSocketTest {
  @TempDir Path folder;

  @Test
  void byDefaultOnlyThisMachineCanConnect() throws Exception {
    ConsoleSettings settings =
        ConsoleSettings.read(Optional.of(Node.parse("port: 0", "agent.yaml")), folder, Map.of());
    try (var channel = ConsoleSocket.bind(settings).channel()) {
      assertThat(channel.socket().getInetAddress().isLoopbackAddress()).isTrue();
    }
  }

  @Test
  void aTakenPortIsAClearError() throws Exception {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      ConsoleSettings settings =
          ConsoleSettings.read(
              Optional.of(Node.parse("port: " + taken.getLocalPort(), "agent.yaml")),
              folder,
              Map.of());
      assertThatThrownBy(() -> ConsoleSocket.bind(settings))
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContainingAll("port " + taken.getLocalPort(), "Choose another");
    }
  }

  @Test
  void withAKeystoreItServesTls() throws Exception {
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    Process made =
        new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=console",
                "-ext",
                "san=ip:127.0.0.1",
                "-alias",
                "console",
                "-keystore",
                "console.p12",
                "-storepass",
                "changeit")
            .directory(folder.toFile())
            .start();
    assertThat(made.waitFor()).isZero();
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(
        KeyStore.getInstance(folder.resolve("console.p12").toFile(), "changeit".toCharArray()));
    var context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);

    String tls = "tls: {keystore: console.p12, password_env: SECRET}";
    try (var fixture = new ConsoleFixture(folder, Mode.ADVISORY, tls)) {
      assertThat(fixture.console.url()).startsWith("https://127.0.0.1:");
      var request =
          HttpRequest.newBuilder(URI.create(fixture.console.url() + "health/live")).build();
      assertThat(
              HttpClient.newBuilder()
                  .sslContext(context)
                  .build()
                  .send(request, BodyHandlers.ofString())
                  .body())
          .contains("live");
    }
  }
}
