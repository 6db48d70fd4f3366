package org.feedpilot.agent.notification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.feedpilot.agent.notification.Notification.Topic;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.server.SMTPServer;

/** Against a real SMTP server on loopback. */
@Tag("slow")
class EmailChannelTest {
  private static final String PASSWORD = "hunter2-secret";
  private static final Digest DIGEST =
      new Digest(List.of(Notification.of(Topic.ALARM, "BR1", "link", "Unplugged.")), 0);

  private record Mail(String recipient, byte[] data) {}

  private final Queue<Mail> received = new ConcurrentLinkedQueue<>();
  private SMTPServer server;

  @AfterEach
  void stop() {
    server.stop();
  }

  private void serve(UnaryOperator<SMTPServer.Builder> options) {
    SMTPServer.Builder builder =
        SMTPServer.port(0)
            .bindAddress(InetAddress.getLoopbackAddress())
            .hostName("localhost")
            .messageHandler(
                (context, from, to, data) -> {
                  if (to.startsWith("gone@")) {
                    throw new RejectException(550, "No such mailbox");
                  }
                  received.add(new Mail(to, data));
                })
            .authenticationHandlerFactory(
                new EasyAuthenticationHandlerFactory(
                    (user, password, context) -> {
                      if (!password.equals(PASSWORD)) {
                        throw new LoginFailedException();
                      }
                    }));
    server = options.apply(builder).build();
    server.start();
  }

  private List<Channel> channels(String host, String keys) {
    String section =
        "[{email: {server: '%s:%d', from: Zellkultur Süd <agent@lab.example>, %s}}]"
            .formatted(host, server.getPortAllocated(), keys);
    return new NotifySection(Map.of("RIGHT", PASSWORD, "WRONG", "not-the-secret"))
        .read(Optional.of(Node.parse(section, "notify"))).stream()
            .map(Subscription::channel)
            .toList();
  }

  @Test
  void aBatchsNameStaysTextInTheHeaderAndTheBody() throws Exception {
    serve(plain -> plain);
    String text = "Batch Müller\r\nBcc: x@lab.example\r\n.\r\n<b> ended.";
    var digest =
        new Digest(
            List.of(
                Notification.of(Topic.BATCH, "BR1", "b", text),
                Notification.of(Topic.BATCH, "BR2", "c", "Ended.")),
            3);
    channels("127.0.0.1", "to: ana@lab.example").get(0).send(digest);

    assertThat(received).map(Mail::recipient).containsExactly("ana@lab.example");
    var mail = new MimeMessage((Session) null, new ByteArrayInputStream(received.element().data()));
    String line = "BR1: Batch Müller  Bcc: x@lab.example  .  <b> ended.";
    assertThat(mail.getSubject()).isEqualTo("[Feedpilot] " + line + " (and 4 more)");
    assertThat(mail.getHeader("Bcc")).isNull();
    assertThat(mail.getFrom()[0]).hasFieldOrPropertyWithValue("personal", "Zellkultur Süd");
    assertThat(mail.getContentType()).startsWith("text/plain");
    assertThat((String) mail.getContent()).contains(line, "BR2: Ended.", "3 more were dropped");
  }

  @Test
  void aRefusedAddressFailsAloneAndSaysWhy() throws Exception {
    serve(plain -> plain);
    List<Channel> both = channels("127.0.0.1", "to: [gone@lab.example, ana@lab.example]");
    assertThatThrownBy(() -> both.get(0).send(DIGEST)).hasMessageContaining("550 No such mailbox");
    both.get(1).send(DIGEST);
    assertThat(received).map(Mail::recipient).containsExactly("ana@lab.example");
  }

  @Test
  void nothingIsSentInClearToAServerThatOffersNoStartTls() {
    serve(plain -> plain);
    Channel channel = channels("127.0.0.1", "to: ana@lab.example, encryption: starttls").get(0);
    assertThatThrownBy(() -> channel.send(DIGEST)).hasMessageContaining("STARTTLS");
    assertThat(received).isEmpty();
  }

  @Test
  void aLoginNeedsATrustedCertificateOfTheRightNameAndTheRightPassword(@TempDir Path folder)
      throws Exception {
    SSLContext tls = selfSigned(folder);
    serve(plain -> plain.requireTLS().requireAuth().startTlsSocketFactory(tls));
    String keys = "to: ana@lab.example, encryption: starttls, user: agent, password_env: ";
    assertThatThrownBy(() -> channels("localhost", keys + "RIGHT").get(0).send(DIGEST))
        .hasMessageContaining("certification path");

    SSLContext usual = SSLContext.getDefault();
    SSLContext.setDefault(tls);
    try {
      assertThatThrownBy(() -> channels("127.0.0.1", keys + "RIGHT").get(0).send(DIGEST))
          .hasMessageContaining("subject alternative name");
      assertThatThrownBy(() -> channels("localhost", keys + "WRONG").get(0).send(DIGEST))
          .hasMessage("localhost refused the user or the password");
      assertThat(received).isEmpty();
      channels("localhost", keys + "RIGHT").get(0).send(DIGEST);
      assertThat(received).hasSize(1);
    } finally {
      SSLContext.setDefault(usual);
    }
  }

  private static SSLContext selfSigned(Path folder) throws Exception {
    var command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
    command.addAll(
        List.of(
            ("-genkeypair -keyalg EC -dname CN=localhost -keystore smtp.p12 -storepass " + PASSWORD)
                .split(" ", -1)));
    assertThat(new ProcessBuilder(command).directory(folder.toFile()).start().waitFor()).isZero();
    var store = KeyStore.getInstance(folder.resolve("smtp.p12").toFile(), PASSWORD.toCharArray());
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, PASSWORD.toCharArray());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }
}
