package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.feedpilot.sandbox.kafka.LocalBroker;

/** The one broker of a test run, with an open port and one for SASL over TLS. It ends with us. */
final class SharedBroker {
  static final String USER = "agent";
  static final String PASSWORD = "correct horse; battery";

  private static SharedBroker instance;

  final LocalBroker broker;
  final String secureServers;

  /** The broker's own, in PEM. */
  final String certificate;

  private SharedBroker() throws Exception {
    Path folder = Files.createTempDirectory("feedpilot-keys");
    Path keys = folder.resolve("broker.p12");
    folder.toFile().deleteOnExit();
    keys.toFile().deleteOnExit();
    var keytool = new ArrayList<String>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    String flags =
        "-genkeypair -alias b -keyalg EC -dname CN=b -ext san=ip:127.0.0.1 -storepass secret";
    keytool.addAll(List.of(flags.split(" ", -1)));
    keytool.addAll(List.of("-keystore", keys.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    byte[] encoded =
        KeyStore.getInstance(keys.toFile(), "secret".toCharArray())
            .getCertificate("b")
            .getEncoded();
    certificate =
        "-----BEGIN CERTIFICATE-----\n"
            + Base64.getMimeEncoder().encodeToString(encoded)
            + "\n-----END CERTIFICATE-----\n";

    int port = freePort();
    secureServers = "127.0.0.1:" + port;
    String accounts = " required user_" + USER + "=\"" + PASSWORD + "\";";
    broker =
        new LocalBroker(
            0,
            port,
            Map.of(
                "ssl.keystore.location",
                keys.toString(),
                "ssl.keystore.password",
                "secret",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "listener.name.sasl_ssl.plain.sasl.jaas.config",
                "org.apache.kafka.common.security.plain.PlainLoginModule" + accounts));
  }

  static synchronized SharedBroker get() throws Exception {
    if (instance == null) {
      instance = new SharedBroker();
    }
    return instance;
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
