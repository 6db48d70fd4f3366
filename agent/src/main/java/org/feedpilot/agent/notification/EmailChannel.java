package org.feedpilot.agent.notification;

import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.PasswordAuthentication;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.StringJoiner;
import org.feedpilot.engine.document.Documents;

/**
 * Sends plain text by SMTP. It has one recipient, so that an address that is refused neither holds
 * up nor repeats anyone else's mail.
 */
record EmailChannel(SmtpServer server, InternetAddress from, InternetAddress to)
    implements Channel {
  private static final String TIMEOUT_MILLIS = "20000";

  /** How the connection is encrypted. */
  enum Encryption {
    STARTTLS,
    TLS,
    NONE
  }

  record SmtpServer(
      String host, int port, Encryption encryption, Optional<PasswordAuthentication> login) {}

  @Override
  public String name() {
    return "e-mail to " + to.getAddress();
  }

  @Override
  public void send(Digest digest) throws IOException {
    try {
      MimeMessage message = message(digest);
      if (server.login().isPresent()) {
        PasswordAuthentication login = server.login().get();
        Transport.send(message, login.getUserName(), login.getPassword());
      } else {
        Transport.send(message);
      }
    } catch (AuthenticationFailedException e) {
      throw new IOException(server.host() + " refused the user or the password", e);
    } catch (MessagingException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      String why = String.valueOf(cause.getMessage()).strip();
      throw new IOException(server.host() + ": " + Documents.printable(why), e);
    }
  }

  private MimeMessage message(Digest digest) throws MessagingException {
    var message = new MimeMessage(Session.getInstance(properties()));
    message.setFrom(from);
    message.setRecipient(Message.RecipientType.TO, to);
    message.setHeader("Auto-Submitted", "auto-generated");
    // A mail reader would decode "=?…?=" in a batch's name as an encoded word.
    message.setSubject("[Feedpilot] " + digest.headline().replace("=?", "= ?"), "UTF-8");
    var text = new StringJoiner("\n", "", "\n");
    digest.notifications().forEach(it -> text.add(it.time() + "  " + it.line()));
    if (digest.dropped() > 0) {
      text.add(digest.dropped() + " more were dropped. The console's events list them.");
    }
    message.setText(text.toString(), "UTF-8");
    return message;
  }

  private Properties properties() {
    String starttls = String.valueOf(server.encryption() == Encryption.STARTTLS);
    var properties = new Properties();
    Map.of(
            "host",
            server.host(),
            "port",
            String.valueOf(server.port()),
            "connectiontimeout",
            TIMEOUT_MILLIS,
            "timeout",
            TIMEOUT_MILLIS,
            "writetimeout",
            TIMEOUT_MILLIS,
            "starttls.enable",
            starttls,
            "starttls.required",
            starttls,
            "ssl.enable",
            String.valueOf(server.encryption() == Encryption.TLS),
            "ssl.checkserveridentity",
            "true",
            // Once the mail is accepted, a failure to say goodbye must not send it again.
            "quitwait",
            "false")
        .forEach((key, value) -> properties.setProperty("mail.smtp." + key, value));
    // The Message-ID is made from this, and would otherwise name the machine and its user.
    properties.setProperty("mail.from", from.getAddress());
    return properties;
  }
}
