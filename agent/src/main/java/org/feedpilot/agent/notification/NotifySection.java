package org.feedpilot.agent.notification;

import jakarta.mail.PasswordAuthentication;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.io.UnsupportedEncodingException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.agent.access.Tokens;
import org.feedpilot.agent.notification.EmailChannel.Encryption;
import org.feedpilot.agent.notification.Notification.Topic;
import org.feedpilot.engine.document.Node;

/** Reads the agent file's {@code notify} section. It connects to nothing. */
record NotifySection(Map<String, String> environment) {
  private static final List<String> CHANNELS = List.of("webhook", "webhook_env", "email");
  private static final List<String> EVENTS =
      List.of("alarm", "advice", "cleared", "batch", "candidate");
  private static final double DEFAULT_ADVICE_HOURS = 0.5;
  private static final Pattern SERVER = Pattern.compile("([\\w.-]+|\\[[\\w:.]+]):(\\d{1,5})");
  private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d+){3}|\\[::1]");
  private static final int MAX_PORT = 0xFFFF;
  private static final int IMPLICIT_TLS_PORT = 465;

  List<Subscription> read(Optional<Node> section) {
    return section.map(Node::items).orElse(List.of()).stream()
        .flatMap(this::subscriptions)
        .toList();
  }

  private Stream<Subscription> subscriptions(Node entry) {
    entry.allow("webhook", "webhook_env", "token_env", "email", "events", "advice_hours");
    if (CHANNELS.stream().filter(entry.entries()::containsKey).count() != 1) {
      throw entry.error(
          "an entry is one channel. Write one of " + String.join(", ", CHANNELS) + ".");
    }
    Set<Topic> topics =
        entry.find("events").map(NotifySection::events).orElse(EVENTS).stream()
            .map(name -> Topic.valueOf(name.toUpperCase(Locale.ROOT)))
            .collect(Collectors.toUnmodifiableSet());
    double hours = entry.find("advice_hours").map(Node::notNegative).orElse(DEFAULT_ADVICE_HOURS);
    Stream<Channel> channels =
        entry.find("email").isPresent() ? email(entry) : Stream.of(webhook(entry));
    return channels.map(channel -> new Subscription(channel, topics, hours));
  }

  private static List<String> events(Node list) {
    return oneOrMore(list).stream().map(event -> event.oneOf(EVENTS)).toList();
  }

  private Channel webhook(Node entry) {
    Optional<Node> variable = entry.find("webhook_env");
    Node node = variable.orElseGet(() -> entry.get("webhook"));
    URI address =
        address(variable.isPresent() ? Tokens.secret(node, environment) : node.text())
            .orElseThrow(() -> node.error("expected an address, as in https://chat.example/hook."));
    if (address.getRawUserInfo() != null) {
      throw node.error("a user and password in the address are not sent. Use token_env.");
    }
    return new WebhookChannel(address, entry.find("token_env").map(name -> token(name, address)));
  }

  private static Optional<URI> address(String text) {
    try {
      return Optional.of(new URI(text.strip()))
          .filter(it -> it.getHost() != null && it.getPort() <= MAX_PORT)
          .filter(it -> String.valueOf(it.getScheme()).matches("(?i)https?"));
    } catch (URISyntaxException e) {
      return Optional.empty(); // its message would show the address
    }
  }

  private String token(Node variable, URI address) {
    if (!address.getScheme().equalsIgnoreCase("https") && !isLoopback(address.getHost())) {
      throw variable.error("the token would cross the network in clear. Use an https address.");
    }
    String token = Tokens.secret(variable, environment).strip();
    if (!token.matches("[!-~]+")) {
      throw variable.error("a token is printable ASCII, with no spaces. Correct the variable.");
    }
    return token;
  }

  private Stream<Channel> email(Node entry) {
    if (entry.find("token_env").isPresent()) {
      throw entry
          .get("token_env")
          .error("this is for a webhook. Use user and password_env under email.");
    }
    Node email =
        entry.get("email").allow("to", "from", "server", "encryption", "user", "password_env");
    EmailChannel.SmtpServer server = server(email);
    InternetAddress from = mailbox(email.get("from"));
    return oneOrMore(email.get("to")).stream()
        .map(to -> new EmailChannel(server, from, mailbox(to)));
  }

  private EmailChannel.SmtpServer server(Node email) {
    Matcher parts = SERVER.matcher(email.get("server").text().strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
    if (port < 1 || port > MAX_PORT) {
      throw email.get("server").error("expected a host and its port, as in smtp.example:587.");
    }
    String host = parts.group(1);
    Encryption usual =
        port == IMPLICIT_TLS_PORT
            ? Encryption.TLS
            : isLoopback(host) ? Encryption.NONE : Encryption.STARTTLS;
    Encryption encryption =
        email.find("encryption").map(it -> it.choice(Encryption.class)).orElse(usual);
    Optional<PasswordAuthentication> login = login(email);
    if (login.isPresent() && encryption == Encryption.NONE && !isLoopback(host)) {
      throw email
          .get("encryption")
          .error("the password would cross the network in clear. Write starttls or tls.");
    }
    return new EmailChannel.SmtpServer(host, port, encryption, login);
  }

  private Optional<PasswordAuthentication> login(Node email) {
    if (email.find("user").isEmpty() && email.find("password_env").isEmpty()) {
      return Optional.empty();
    }
    String password = Tokens.secret(email.get("password_env"), environment);
    return Optional.of(new PasswordAuthentication(email.get("user").text(), password));
  }

  private static InternetAddress mailbox(Node node) {
    try {
      var parsed = new InternetAddress(node.text(), /* strict= */ true);
      if (!parsed.isGroup() && node.text().strip().chars().noneMatch(Character::isISOControl)) {
        return new InternetAddress(parsed.getAddress(), parsed.getPersonal(), "UTF-8");
      }
    } catch (AddressException | UnsupportedEncodingException e) {
      // refused below
    }
    throw node.error("expected one address, as in shift@lab.example. For several, write a list.");
  }

  private static List<Node> oneOrMore(Node node) {
    List<Node> items = node.isList() ? node.items() : List.of(node);
    if (items.isEmpty()) {
      throw node.error("this list is empty. Add an item.");
    }
    return items;
  }

  private static boolean isLoopback(String host) {
    return LOOPBACK.matcher(host.toLowerCase(Locale.ROOT)).matches();
  }
}
